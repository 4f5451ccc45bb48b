package io.sapwood.engine.diff;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.BitMixer;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import io.sapwood.store.tree.Position;
import java.util.Arrays;
import org.apache.lucene.util.StringHelper;
import org.jspecify.annotations.Nullable;

/** Stands at one node of a {@link Tape}, or at its end. */
public final class Walker {
    private final Tape tape;
    private Tape.@Nullable Rows rows;
    private int page = -1;
    private int row;
    private int depth;

    public Walker(Tape tape) {
        this.tape = tape;
        moveTo(0);
    }

    public long position() {
        return Position.of(page, row);
    }

    /** -1 at the end. */
    public int depth() {
        return depth;
    }

    public NodeKind kind() {
        return rows().kind(row);
    }

    public Name name() {
        return rows().name(row);
    }

    public String value() {
        return new String(rows().bytes(row), rows().offset(row), length(), UTF_8);
    }

    /** Of the value, in bytes. */
    public int length() {
        return rows().length(row);
    }

    /** Whether it stands at an attribute or a namespace declaration. */
    public boolean isInStartTag() {
        return depth >= 0 && kind().inStartTag();
    }

    public Walker moveTo(long position) {
        if (Position.ordinal(position) != page) {
            page = Position.ordinal(position);
            rows = tape.page(page);
        }
        row = Position.row(position);
        settle();
        return this;
    }

    public void next() {
        row++;
        settle();
    }

    /** Passes the node with all that is below it. */
    public void skip() {
        int own = depth;
        next();
        climbTo(own);
    }

    /** Passes the nodes that are deeper than this. */
    void climbTo(int wanted) {
        while (depth > wanted) {
            if (row + 1 < rows().size()) {
                next();
            } else {
                moveTo(Position.of(tape.nextAtOrAbove(page + 1, wanted), 0));
            }
        }
    }

    /** Plays the nodes from here up to a position, and ends the elements that it has started. */
    public void play(long end, NodeSink sink) {
        int top = depth;
        int open = 0;
        for (; position() < end; next()) {
            for (; open > depth - top; open--) {
                sink.endElement();
            }
            if (kind() == NodeKind.ELEMENT) {
                sink.startElement(name());
                open++;
            } else {
                sink.leaf(kind(), name(), rows().bytes(row), rows().offset(row), length());
            }
        }
        for (; open > 0; open--) {
            sink.endElement();
        }
    }

    /** Has both pass the siblings that their tapes know to be equal. False if there are none. */
    boolean passShared(Walker other) {
        int pages = row > 0 || other.row > 0 ? 0 : tape.pagesSharedWith(other.tape, page, other.page, depth);
        if (pages > 0) {
            moveTo(Position.of(page + pages, 0));
            other.moveTo(Position.of(other.page + pages, 0));
        }
        return pages > 0;
    }

    /** Whether the nodes have the same kind and name. */
    boolean hasLabelOf(Walker other) {
        return kind() == other.kind() && name().equals(other.name());
    }

    boolean hasValueOf(Walker other) {
        int from = rows().offset(row);
        int otherFrom = other.rows().offset(other.row);
        return Arrays.equals(
                rows().bytes(row),
                from,
                from + length(),
                other.rows().bytes(other.row),
                otherFrom,
                otherFrom + other.length());
    }

    /** Whether the node is a text of nothing but whitespace. */
    boolean isBlank() {
        byte[] bytes = rows().bytes(row);
        int at = rows().offset(row);
        int end = at + length();
        while (at < end && (bytes[at] & 0xFF) <= ' ') {
            at++;
        }
        return at == end && kind() == NodeKind.TEXT;
    }

    /** Of the node's kind, its name, and the start of its value. */
    long hash(int valueBytes) {
        int value = StringHelper.murmurhash3_x86_32(
                rows().bytes(row), rows().offset(row), Math.min(length(), valueBytes), kind().code());
        return BitMixer.mix64((long) name().hashCode() << Integer.SIZE ^ value);
    }

    private void settle() {
        while (rows != null && row >= rows.size()) {
            rows = tape.page(++page);
            row = 0;
        }
        depth = rows == null ? -1 : rows.depth(row);
    }

    private Tape.Rows rows() {
        return requireNonNull(rows, "a node");
    }
}
