package io.sapwood.ingest.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeBatchReader;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import io.sapwood.model.wire.NodeBatch;
import java.util.List;
import java.util.StringJoiner;

/** Writes nodes down in a short form for tests to compare: {@code <a{urn:x} @id=1 'text' >}. */
public final class Transcript implements NodeSink {
    private final StringJoiner text = new StringJoiner(" ");

    public static String of(List<NodeBatch> batches) {
        Transcript transcript = new Transcript();
        NodeBatchReader reader = new NodeBatchReader(transcript);
        batches.forEach(reader::read);
        reader.finish();
        return transcript.toString();
    }

    @Override
    public void startElement(Name name) {
        text.add("<" + spell(name));
    }

    @Override
    public void endElement() {
        text.add(">");
    }

    @Override
    public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
        String value = new String(utf8, offset, length, UTF_8);
        text.add(
                switch (kind) {
                    case TEXT -> "'" + value + "'";
                    case ATTRIBUTE -> "@" + spell(name) + "=" + value;
                    case NAMESPACE -> "ns:" + name.local() + "=" + value;
                    case COMMENT -> "!" + value;
                    case INSTRUCTION -> "?" + name + "=" + value;
                    case ELEMENT -> throw new AssertionError("An element is no leaf");
                });
    }

    private static String spell(Name name) {
        return name.uri().isEmpty() ? name.toString() : name + "{" + name.uri() + "}";
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
