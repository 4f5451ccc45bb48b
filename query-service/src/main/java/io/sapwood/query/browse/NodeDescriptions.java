package io.sapwood.query.browse;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.xml.Utf8Buffer;
import io.sapwood.engine.xml.XmlWriter;
import io.sapwood.model.block.Block;
import io.sapwood.model.json.Json;
import io.sapwood.model.node.NodeKind;
import io.sapwood.query.label.Labels;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.BufferOverflowException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Describes nodes of one document to a reader. Each takes a bounded look into its subtree. */
public final class NodeDescriptions {
    private static final int VALUE_BYTES = 10_000;
    private static final int TEXT_BYTES = 400;
    private static final int NODES_LOOKED_AT = 64;
    private static final int MAX_XML_BYTES = 4 << 20;

    private final StoredDocument document;

    public NodeDescriptions(StoredDocument document) {
        this.document = document;
    }

    public ObjectNode of(long node) {
        Block block = document.blockAt(node);
        int row = Position.row(node);
        ObjectNode json = ofRow(node).put("depth", block.depth(row)).put("block", block.number());
        if (block.is(row, NodeKind.ELEMENT)) {
            ArrayNode attributes = json.putArray("attributes");
            for (long at = node + 1; at < document.contentStart(node) && Position.row(at) < block.size(); at++) {
                attributes.add(ofRow(at));
            }
            describeContent(node, json);
        }
        return json;
    }

    /** The steps from the top of the document to a node, each with its position among the siblings of its kind and name. */
    public List<ObjectNode> pathTo(long node) {
        Deque<ObjectNode> steps = new ArrayDeque<>();
        for (long at = node; at != Position.ROOT; at = document.parent(at)) {
            PathSet alike = PathSet.of(
                    document.paths(), document.block(Position.ordinal(at)).path(Position.row(at)));
            steps.push(of(at).put("position", document.count(alike, document.parent(at), at) + 1));
        }
        return List.copyOf(steps);
    }

    /** The XML of a node or of the document, or null if that is too long to hand over in one piece. */
    public @Nullable String xml(long node) throws IOException {
        long storedBytes = 0;
        int last = Position.ordinal(document.previous(document.subtreeEnd(node)));
        for (int ordinal = Position.ordinal(Math.max(node, 0)); ordinal <= last; ordinal++) {
            storedBytes += document.summary(ordinal).bytes();
        }
        if (storedBytes > MAX_XML_BYTES) {
            return null;
        }
        ShortXml xml = new ShortXml();
        try {
            if (node == Position.ROOT) {
                XmlWriter.writeDocument(document, xml);
            } else {
                Utf8Buffer buffer = new Utf8Buffer(xml, 4 << 10);
                new XmlWriter(buffer).stored(document, node);
                buffer.drain();
            }
        } catch (BufferOverflowException tooLong) {
            return null;
        }
        return xml.toString(UTF_8);
    }

    /** A block holds each name once, so XML can be many times as long as its blocks. */
    private static final class ShortXml extends ByteArrayOutputStream {
        @Override
        public synchronized void write(byte[] bytes, int offset, int length) {
            if (size() + length > MAX_XML_BYTES) {
                throw new BufferOverflowException();
            }
            super.write(bytes, offset, length);
        }
    }

    private ObjectNode ofRow(long node) {
        Block block = document.blockAt(node);
        int row = Position.row(node);
        NodeKind kind = block.kind(row);
        ObjectNode json =
                Json.object().put("node", document.publicId(block.id(row))).put("kind", Labels.kindName(kind));
        if (kind.hasName()) {
            json.put("name", block.name(row).toString());
            if (!block.name(row).uri().isEmpty()) {
                json.put("uri", block.name(row).uri());
            }
        }
        if (kind != NodeKind.ELEMENT) {
            json.put("value", Excerpts.of(block, row, VALUE_BYTES));
            if (block.valueLength(row) > VALUE_BYTES) {
                json.put("cut", true);
            }
        }
        return json;
    }

    private void describeContent(long element, ObjectNode json) {
        long first = document.contentStart(element);
        long end = document.subtreeEnd(element);
        if (first == end) {
            json.put("content", "empty");
        } else if (document.next(first) == end && document.kind(first) == NodeKind.TEXT) {
            json.put("content", "text").put("text", startOfText(first, end, ""));
        } else if (hasWords(first, end)) {
            json.put("content", "mixed").put("text", startOfText(first, end, ""));
        } else {
            json.put("content", "elements").put("text", startOfText(first, end, " "));
        }
    }

    /** Whether one of the first children is a text with more than whitespace. */
    private boolean hasWords(long first, long end) {
        long child = first;
        for (int seen = 0; seen < NODES_LOOKED_AT && child < end; seen++, child = document.subtreeEnd(child)) {
            if (!Excerpts.normalized(textOf(child)).isEmpty()) {
                return true;
            }
        }
        return false;
    }

    private String startOfText(long first, long end, String separator) {
        StringBuilder text = new StringBuilder();
        long node = first;
        for (int seen = 0; seen < NODES_LOOKED_AT && node < end && text.length() < TEXT_BYTES; seen++) {
            text.append(textOf(node)).append(document.kind(node) == NodeKind.TEXT ? separator : "");
            if (document.kind(node) == NodeKind.TEXT
                    && document.blockAt(node).valueLength(Position.row(node)) > TEXT_BYTES) {
                break;
            }
            node = document.next(node);
        }
        return Excerpts.normalized(text) + (node < end ? "…" : "");
    }

    private String textOf(long node) {
        return document.kind(node) == NodeKind.TEXT
                ? Excerpts.of(document.blockAt(node), Position.row(node), TEXT_BYTES)
                : "";
    }
}
