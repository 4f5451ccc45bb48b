package io.sapwood.engine.tree;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.guard.Allocations;
import io.sapwood.engine.guard.Guard;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.column.Column;
import io.sapwood.store.column.Columns;
import io.sapwood.store.column.NodeCursor;
import io.sapwood.store.path.PathDictionary;
import net.sf.saxon.type.Type;
import org.jspecify.annotations.Nullable;

/** The columns that one query runs on, and the bridge between their nodes and Saxon's. Safe for the threads of that query. */
public final class ColumnTrees {
    /** What {@link #valuePath} gives for nodes whose values have to be put together. */
    public static final int NO_VALUE_PATH = -1;

    private record Document(int index, long fromPlace, long toPlace, StoredTree tree) {}

    private final Forest forest;
    private final Columns columns;

    /** Nodes mostly come document by document. A race only repeats some work. */
    private @Nullable Document recent;

    ColumnTrees(Forest forest, Columns columns) {
        this.forest = forest;
        this.columns = columns;
    }

    public Columns columns() {
        return columns;
    }

    public PathDictionary paths() {
        return columns.paths();
    }

    /**
     * The path whose column has the string values of a path's nodes: itself; or for elements that have no child element and
     * at most one text, that of their texts.
     */
    public int valuePath(int path) {
        if (path == PathDictionary.ROOT || paths().kind(path) != NodeKind.ELEMENT) {
            return path == PathDictionary.ROOT ? NO_VALUE_PATH : path;
        }
        int texts = NO_VALUE_PATH;
        for (int child : columns.childPaths(path)) {
            if (paths().kind(child) == NodeKind.TEXT && columns.column(child).isSingle()) {
                texts = child;
            } else if (paths().kind(child) == NodeKind.ELEMENT
                    && columns.column(child).size() > 0) {
                return NO_VALUE_PATH;
            }
        }
        return texts;
    }

    /** The column in which each node of a path has its string value at its own index, if there is one. */
    public @Nullable Column ownValues(int path) {
        int values = valuePath(path);
        Column column = values == NO_VALUE_PATH ? null : columns.column(values);
        return column != null && (values == path || column.isOneEach()) ? column : null;
    }

    /** Appends the string value of a node. False if the writer then has more than so many bytes, and may lack the rest. */
    public static boolean appendText(NodeCursor cursor, long place, ByteWriter out, long maxBytes) {
        cursor.moveTo(place);
        int depth = cursor.depth();
        if (depth >= 0 && cursor.kind() != NodeKind.ELEMENT) {
            cursor.appendValue(out);
        } else {
            while (out.size() <= maxBytes && cursor.nextBelow(depth)) {
                if (cursor.kind() == NodeKind.TEXT) {
                    int capacity = out.array().length;
                    cursor.appendValue(out);
                    if (out.array().length > capacity) {
                        // It will want as much again the next time that it grows.
                        Allocations.bytes(out.array().length);
                    }
                }
            }
        }
        Guard.check();
        return out.size() <= maxBytes;
    }

    public StoredNode node(int path, int index) {
        long place = columns.column(path).place(index);
        Document document = recent;
        if (document == null || place < document.fromPlace() || place >= document.toPlace()) {
            document = open(columns.documentAt(place));
        }
        int kind = path == PathDictionary.ROOT ? Type.DOCUMENT : StoredNode.kindOf(paths().kind(path));
        return new StoredNode(document.tree(), columns.positionAt(document.index(), place), kind, place);
    }

    public long placeOf(StoredNode node) {
        if (node.place() != StoredNode.UNKNOWN_PLACE) {
            return node.place();
        }
        Document document = recent;
        if (document == null || document.tree().serial() != node.tree().serial()) {
            document = open(columns.document(node.getSystemId()));
        }
        return columns.placeOf(document.index(), node.position());
    }

    NodeCursor cursorAt(long place) {
        NodeCursor cursor = new NodeCursor(columns);
        cursor.moveTo(place);
        return cursor;
    }

    private Document open(int index) {

        Document document = new Document(
                index,
                columns.documentStart(index),
                columns.documentStart(index + 1),
                requireNonNull(forest.find(columns.documentName(index))));
        recent = document;
        return document;
    }
}
