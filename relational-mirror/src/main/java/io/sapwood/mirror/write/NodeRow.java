package io.sapwood.mirror.write;

import io.sapwood.mirror.table.Doubles;
import io.sapwood.mirror.table.Session;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.node.NodeKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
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

    /** The columns {@code parent} to {@code number}, then {@code bucket_end} where there is one, then the key. */
    List<Object> values(long document) {
        boolean untyped = kind == NodeKind.ELEMENT || kind == NodeKind.TEXT || kind == NodeKind.ATTRIBUTE;
        Double number = untyped && content != null ? Doubles.parse(content) : null;
        List<Object> values = new ArrayList<>(List.of(
                parent,
                path,
                prefix,
                span.start().toByteArray(),
                Objects.requireNonNullElse(content, Session.Null.STRING),
                Objects.requireNonNullElse(number, Session.Null.DOUBLE)));
        if (!kind.inStartTag()) {
            values.add(span.end().toByteArray());
        }
        values.add(document);
        values.add(id);
        return values;
    }

    /** Writes all that {@link #values} depends on but the key. */
    void describe(ByteWriter out) {
        out.writeVarint(parent).writeVarint(path).writeString(prefix);
        out.writeVarint(span.start().size()).writeBytes(span.start().toByteArray());
        out.writeVarint(span.end().size()).writeBytes(span.end().toByteArray());
        if (content != null) {
            out.writeString(content);
        }
    }
}
