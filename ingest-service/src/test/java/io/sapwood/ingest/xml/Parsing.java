package io.sapwood.ingest.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.protobuf.ByteString;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.node.NodeBatchWriter;
import io.sapwood.model.node.NodeSink;
import io.sapwood.model.wire.Doctype;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One parser and what it is given besides a document. Each setter changes and returns this object. */
final class Parsing {
    private final XmlParser parser;
    private final Map<String, ByteString> resources = new HashMap<>();
    private String name = "doc.xml";
    private @Nullable Charset charset;
    private Notation notation = Notation.UNSTATED;
    private boolean strip;

    Parsing() {
        parser = new XmlParser(Limits.DEFAULTS);
    }

    Parsing(Limit limit, long value) {
        parser = new XmlParser(Limits.DEFAULTS.with(limit, value));
    }

    Parsing resource(String resource, String content) {
        return resource(resource, content.getBytes(UTF_8));
    }

    Parsing resource(String resource, byte[] content) {

        resources.put(resource, ByteString.copyFrom(content));
        return this;
    }

    Parsing named(String document) {
        name = document;
        return this;
    }

    Parsing charset(String requested) {
        charset = Charset.forName(requested);
        return this;
    }

    Parsing written(Map<String, String> parameters, String contentType) {
        notation = Notation.of(parameters, contentType);
        return this;
    }

    Parsing stripping() {
        strip = true;
        return this;
    }

    Optional<Doctype> into(NodeSink sink, InputStream xml) {
        try {
            return parser.parse(new XmlSource(name, xml, charset, notation), resources, strip, sink);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    String nodes(byte[] xml) {
        Transcript transcript = new Transcript();
        into(transcript, new ByteArrayInputStream(xml));
        return transcript.toString();
    }

    String nodes(String xml) {
        return nodes(xml.getBytes(UTF_8));
    }

    SapwoodException refusal(byte[] xml) {
        NodeSink discard = new NodeBatchWriter(1 << 16, batch -> {});
        SapwoodException error =
                catchThrowableOfType(SapwoodException.class, () -> into(discard, new ByteArrayInputStream(xml)));
        assertThat(error).as("the refusal").isNotNull();
        return error;
    }

    SapwoodException refusal(String xml) {
        return refusal(xml.getBytes(UTF_8));
    }
}
