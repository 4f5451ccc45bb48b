package io.sapwood.mirror.write;

import io.sapwood.mirror.table.NumberSyntax;
import io.sapwood.mirror.table.Table;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.node.NodeKind;
import org.jspecify.annotations.Nullable;

/**
 * A row of the table of nodes or of attributes. Ids are those that callers see.
 *
 * @param content the value; for an element its text, or null if it has any other child
 */
record NodeRow(
        NodeKind kind,
        long id,
        long parent,
        int path,
        String prefix,
        @Nullable String content,
        SortKeys.Span span) {

    Batches.Addition addition(long document) {
        boolean untyped = kind == NodeKind.ELEMENT || kind == NodeKind.TEXT || kind == NodeKind.ATTRIBUTE;
        Double number = untyped && content != null ? NumberSyntax.parse(content) : null;
        byte[] start = span.start().toByteArray();
        return new Batches.Addition(
                Table.of(kind),
                kind.inStartTag()
                        ? new @Nullable Object[] {document, id, parent, path, prefix, start, content, number}
                        : new @Nullable Object[] {
                            document,
                            id,
                            parent,
                            path,
                            prefix,
                            start,
                            content,
                            number,
                            span.end().toByteArray()
                        });
    }

    /** Writes all that {@link #addition} depends on but the key. */
    void describe(ByteWriter out) {
        out.writeVarint(parent).writeVarint(path).writeString(prefix);
        out.writeVarint(span.start().size()).writeBytes(span.start().toByteArray());
        out.writeVarint(span.end().size()).writeBytes(span.end().toByteArray());
        if (content != null) {
            out.writeString(content);
        }
    }
}
