package io.sapwood.engine.plan;

import io.sapwood.engine.join.Cursor;
import io.sapwood.engine.join.SemiJoins;
import io.sapwood.engine.pattern.Axis;
import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** What one pattern reaches from stored nodes. Remembers the paths that it has resolved. Safe for any thread. */
final class Reach {
    /** Resolving takes time and memory in proportion to the dictionary, so this bounds contexts times paths. */
    private static final int RESOLVING_BUDGET = 1 << 22;

    private record Resolved(int context, PathSet paths) {}

    private final PathPattern pattern;
    private final PathDictionary dictionary;
    private final Map<Integer, Resolved> byContext = new ConcurrentHashMap<>();
    private @Nullable Resolved latest;
    private @Nullable List<PathSet> fromAnywhere;

    Reach(PathPattern pattern, PathDictionary dictionary) {
        this.pattern = pattern;
        this.dictionary = dictionary;
    }

    /** From one node: exactly those of its subtree that lie on the paths which the pattern reaches from its own. */
    Run from(StoredTree tree, long node) {
        PathSet paths = pathsFrom(tree.path(node));
        return paths == null ? fromNested(tree, new long[] {node}) : new Span(tree, paths, node, tree.subtreeEnd(node));
    }

    /** From the first of some nodes and the others, which lie inside it: one structural join for each step. */
    Run fromNested(StoredTree tree, long[] nodes) {
        StoredDocument document = tree.document();
        long end = tree.subtreeEnd(nodes[0]);
        List<PathSet> stepPaths = fromAnywhere();
        Cursor reached = Cursor.of(nodes);
        for (int i = 0; i < stepPaths.size(); i++) {
            Cursor candidates = Cursor.scan(document, stepPaths.get(i), nodes[0], end);
            reached = switch (pattern.steps().get(i).axis()) {
                case CHILD, ATTRIBUTE -> SemiJoins.children(document, reached, candidates);
                case DESCENDANT -> SemiJoins.descendants(document, reached, candidates);
                case DESCENDANT_OR_SELF -> SemiJoins.descendantsOrSelf(document, reached, candidates);
                case SELF -> throw new IllegalStateException("The planner makes no self steps");
            };
        }
        return Run.Listed.of(tree, reached);
    }

    /** Null once there have been too many distinct contexts. The document node's are always given. */
    @Nullable
    PathSet pathsFrom(int context) {
        Resolved known = latest;
        if (known == null || known.context() != context) {
            known = byContext.get(context);
            if (known == null) {
                if (context != PathDictionary.ROOT && (long) byContext.size() * dictionary.size() > RESOLVING_BUDGET) {
                    return null;
                }
                BitSet only = new BitSet();
                only.set(context);
                known = new Resolved(context, pattern.resolve(dictionary, new PathSet(dictionary, only)));
                byContext.put(context, known);
            }
            latest = known;
        }
        return known.paths();
    }

    /** For each step, the paths that it may reach whatever the context. */
    private List<PathSet> fromAnywhere() {
        List<PathSet> known = fromAnywhere;
        if (known == null) {
            List<PathSet> paths = new ArrayList<>();
            PathPattern prefix = PathPattern.EMPTY.then(Axis.DESCENDANT_OR_SELF, NodeTest.ANY);
            for (PathPattern.Step step : pattern.steps()) {
                prefix = prefix.then(step.axis(), step.test());
                paths.add(prefix.resolve(dictionary));
            }
            known = List.copyOf(paths);
            fromAnywhere = known;
        }
        return known;
    }
}
