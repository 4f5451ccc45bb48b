package io.sapwood.engine.navigate;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.plan.Direction;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.column.Columns;
import io.sapwood.store.path.PathDictionary;
import java.util.BitSet;

/** A step's node test as a test of paths. Immutable. */
final class PathTest {
    private static final int ANY_NAME = -2;

    private final PathDictionary paths;
    private final Direction axis;
    private final NodeTest test;
    private final int nameId;

    PathTest(PathDictionary paths, Direction axis, NodeTest test) {
        this.paths = paths;
        this.axis = axis;
        this.test = test;
        nameId = test.uri() == null || test.local() == null ? ANY_NAME : paths.findName(test.uri(), test.local());
    }

    /** For the context node itself, or one above it. */
    boolean passes(int path) {
        if (test.kind() == null) {
            return true;
        } else if (path == PathDictionary.ROOT || paths.kind(path) != test.kind()) {
            return false;
        }
        return nameId != ANY_NAME
                ? paths.nameId(path) == nameId
                : (test.uri() == null && test.local() == null) || test.allows(paths.name(paths.nameId(path)));
    }

    /** For a node that the step reaches downward or sideways. */
    boolean reaches(int path) {
        return (axis == Direction.ATTRIBUTE
                        ? paths.kind(path) == NodeKind.ATTRIBUTE
                        : !paths.kind(path).inStartTag())
                && passes(path);
    }

    /** The paths one level below a path that the step reaches, and that have nodes. */
    int[] children(Columns columns, int path) {
        IntArrayList reached = new IntArrayList(1);
        for (int child : columns.childPaths(path)) {
            if (reaches(child) && columns.column(child).size() > 0) {
                reached.add(child);
            }
        }
        return reached.toArray();
    }

    /** The paths that a step up or down reaches from any of these. */
    BitSet from(Columns columns, BitSet context) {
        if (axis == Direction.DESCENDANT || axis == Direction.DESCENDANT_OR_SELF) {
            return PathPattern.EMPTY.then(requireNonNull(axis.downward()), test).match(paths, context);
        }
        BitSet reached = new BitSet();
        for (int path = context.nextSetBit(0); path >= 0; path = context.nextSetBit(path + 1)) {
            if (axis.includesSelf() && passes(path)) {
                reached.set(path);
            }
            if (axis == Direction.CHILD || axis == Direction.ATTRIBUTE) {
                for (int child : children(columns, path)) {
                    reached.set(child);
                }
            }
            for (int above = path;
                    axis.isUpward() && above != PathDictionary.ROOT && (above == path || axis.isDeep()); ) {
                above = paths.parent(above);
                if (passes(above)) {
                    reached.set(above);
                }
            }
        }
        return reached;
    }
}
