package io.sapwood.engine.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.column.Columns;
import io.sapwood.store.column.NodeCursor;
import io.sapwood.store.path.PathDictionary;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** Writes stored nodes from their columns, as {@link XmlWriter#stored} does from their blocks. For one thread. */
public final class SubtreeWriter {
    private final Columns columns;
    private final XmlWriter xml;
    private final NodeCursor cursor;
    private final ByteWriter value = new ByteWriter(256);

    public SubtreeWriter(Columns columns, XmlWriter xml) {
        this.columns = columns;
        this.xml = xml;
        cursor = new NodeCursor(columns);
    }

    /** The value of an attribute or a text, until the next call. */
    public ByteWriter value(int path, int index) {
        cursor.moveTo(path, index);
        return read();
    }

    /** The name of that node. */
    public Name name() {
        return cursor.name();
    }

    /** Writes a node other than an attribute. An element declares every namespace that is in scope at it. */
    public void write(int path, int index) throws IOException {
        Map<String, String> inScope = columns.paths().hasNamespaces() ? inScope(path, index) : Map.of();
        cursor.moveTo(path, index);
        int top = cursor.depth();
        int open = top < 0 ? 0 : row();
        for (Map.Entry<String, String> binding : inScope.entrySet()) {
            xml.namespace(binding.getKey(), binding.getValue());
        }
        while (cursor.nextBelow(top)) {
            for (; open > cursor.depth() - Math.max(top, 0); open--) {
                xml.endElement();
            }
            if (cursor.kind() != NodeKind.NAMESPACE || cursor.depth() > top + 1) {
                open += row();
            }
        }
        for (; open > 0; open--) {
            xml.endElement();
        }
    }

    /** Gives the number of elements that the row opens. */
    private int row() throws IOException {
        NodeKind kind = cursor.kind();
        if (kind == NodeKind.TEXT) {
            xml.text(read().array(), 0, value.size());
            return 0;
        }
        Name name = cursor.name();
        switch (kind) {
            case ELEMENT -> xml.startElement(name.prefix(), name.local());
            case ATTRIBUTE -> xml.attribute(name.prefix(), name.local(), read().array(), 0, value.size());
            case NAMESPACE -> xml.namespace(name.local(), string());
            case COMMENT -> xml.comment(string());
            default -> xml.instruction(name.local(), string());
        }
        return kind == NodeKind.ELEMENT ? 1 : 0;
    }

    /** Innermost first. */
    private Map<String, String> inScope(int path, int index) {
        PathDictionary paths = columns.paths();
        Map<String, String> bindings = new LinkedHashMap<>();
        int[] node = {index};
        for (int at = path; at != PathDictionary.ROOT && paths.kind(at) == NodeKind.ELEMENT; at = paths.parent(at)) {
            cursor.moveTo(at, node[0]);
            while (cursor.nextBelow(paths.depth(at)) && cursor.kind().inStartTag()) {
                if (cursor.kind() == NodeKind.NAMESPACE) {
                    bindings.putIfAbsent(cursor.name().local(), string());
                }
            }
            node = columns.column(at).parents(node);
        }
        bindings.values().removeIf(String::isEmpty);
        return bindings;
    }

    private ByteWriter read() {
        value.clear();
        cursor.appendValue(value);
        return value;
    }

    private String string() {
        return new String(read().array(), 0, value.size(), UTF_8);
    }
}
