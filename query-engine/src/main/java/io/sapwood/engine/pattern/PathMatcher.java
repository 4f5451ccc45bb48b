package io.sapwood.engine.pattern;

import io.sapwood.engine.pattern.PathPattern.Step;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.signature.Signature;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Takes a set of paths through the steps of one pattern.
 *
 * <p>Whatever a step reaches has every name that the pattern has asked for so far, so the bit-sliced signatures give its
 * candidates. A signature says nothing of order and may be a false drop, so each candidate's real path is then checked.
 * A step is linear in its candidates and their ancestors, however deep they lie.
 */
final class PathMatcher {
    private static final Step ANY_DEPTH = new Step(Axis.DESCENDANT_OR_SELF, NodeTest.ANY);

    private final PathDictionary dictionary;
    private final long[] signature = Signature.empty();

    PathMatcher(PathDictionary dictionary) {
        this.dictionary = dictionary;
    }

    BitSet match(List<Step> steps, BitSet context) {
        BitSet reached = context;
        int next = 0;
        while (next < steps.size() && !reached.isEmpty()) {
            Step step = steps.get(next++);
            // The two steps of "//name" are taken as one, which spares listing every path in between.
            if (step.equals(ANY_DEPTH)
                    && next < steps.size()
                    && isOneLevel(steps.get(next).axis())) {
                reached = take(steps.get(next++), reached, true);
            } else {
                reached = take(step, reached, !isOneLevel(step.axis()));
            }
        }
        return reached;
    }

    private BitSet take(Step step, BitSet context, boolean atAnyDepth) {
        NodeKind kind = step.test().kind();
        Name name = step.test().onlyName();
        int nameId = name == null ? PathDictionary.ABSENT : dictionary.findName(name.uri(), name.local());
        if (kind != null && name != null) {
            if (nameId == PathDictionary.ABSENT) {
                return new BitSet();
            }
            Signature.add(signature, kind, name.uri(), name.local());
            if (!atAnyDepth) {
                return leadsTo(step.axis(), kind) ? children(context, kind, nameId) : new BitSet();
            }
        }
        boolean keepsSelf = step.axis() == Axis.SELF || step.axis() == Axis.DESCENDANT_OR_SELF;
        BitSet candidates = step.axis() == Axis.SELF ? context : dictionary.candidates(signature);
        IntPredicate isParent = atAnyDepth ? new Subtrees(context)::contain : context::get;
        BitSet reached = new BitSet();
        for (int path = candidates.nextSetBit(0); path >= 0; path = candidates.nextSetBit(path + 1)) {
            if (passes(path, step.test(), nameId)
                    && ((keepsSelf && context.get(path))
                            || (path != PathDictionary.ROOT
                                    && leadsTo(step.axis(), dictionary.kind(path))
                                    && isParent.test(dictionary.parent(path))))) {
                reached.set(path);
            }
        }
        return reached;
    }

    private BitSet children(BitSet parents, NodeKind kind, int nameId) {
        BitSet children = new BitSet();
        for (int parent = parents.nextSetBit(0); parent >= 0; parent = parents.nextSetBit(parent + 1)) {
            int child = dictionary.child(parent, kind, nameId);
            if (child != PathDictionary.ABSENT) {
                children.set(child);
            }
        }
        return children;
    }

    /** {@code nameId} is that of the test's only name, if it has one. */
    private boolean passes(int path, NodeTest test, int nameId) {
        if (test.kind() == null) {
            return dictionary.kind(path) != NodeKind.NAMESPACE;
        }
        if (path == PathDictionary.ROOT || dictionary.kind(path) != test.kind() || test.kind() == NodeKind.NAMESPACE) {
            return false;
        }
        if (nameId != PathDictionary.ABSENT) {
            return dictionary.nameId(path) == nameId;
        }
        return (test.uri() == null && test.local() == null) || test.allows(dictionary.name(dictionary.nameId(path)));
    }

    private static boolean isOneLevel(Axis axis) {
        return axis == Axis.CHILD || axis == Axis.ATTRIBUTE;
    }

    /** Whether the axis goes down to nodes of this kind. */
    private static boolean leadsTo(Axis axis, NodeKind kind) {
        return switch (axis) {
            case SELF -> false;
            case ATTRIBUTE -> kind == NodeKind.ATTRIBUTE;
            case CHILD, DESCENDANT, DESCENDANT_OR_SELF -> !kind.inStartTag();
        };
    }

    /** The paths at or below some roots. A walk upward ends at the first path that an earlier walk has decided. */
    private final class Subtrees {
        private final BitSet inside;
        private final BitSet decided;

        Subtrees(BitSet roots) {
            inside = (BitSet) roots.clone();
            decided = (BitSet) roots.clone();
            decided.set(PathDictionary.ROOT);
        }

        boolean contain(int path) {
            int known = path;
            while (!decided.get(known)) {
                known = dictionary.parent(known);
            }
            boolean contained = inside.get(known);
            for (int step = path; step != known; step = dictionary.parent(step)) {
                decided.set(step);
                if (contained) {
                    inside.set(step);
                }
            }
            return contained;
        }
    }
}
