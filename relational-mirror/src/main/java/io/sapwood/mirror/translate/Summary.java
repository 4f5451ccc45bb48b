package io.sapwood.mirror.translate;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.plan.Direction;
import io.sapwood.mirror.table.PathTable;
import io.sapwood.mirror.table.PathTable.Kind;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import java.util.Collections;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Takes steps on the collection's paths instead of on its nodes. So a run of steps costs one condition on a path's id and
 * no join, and much is known of a query's nodes before any is read.
 */
final class Summary {
    private final PathTable paths;

    Summary(PathTable paths) {
        this.paths = paths;
    }

    Set<Integer> roots() {
        return where(path -> paths.kind(path) == Kind.DOCUMENT);
    }

    Set<Integer> step(Set<Integer> from, Direction axis, NodeTest test) {
        Set<Integer> reached = new TreeSet<>(
                switch (axis) {
                    case SELF -> from;
                    case PARENT -> parents(from);
                    case ATTRIBUTE -> only(children(from), kind -> kind == Kind.ATTRIBUTE);
                    case CHILD -> only(children(from), Summary::isChild);
                    case DESCENDANT, DESCENDANT_OR_SELF -> only(below(from), Summary::isChild);
                    case ANCESTOR, ANCESTOR_OR_SELF -> above(from);
                    case FOLLOWING_SIBLING, PRECEDING_SIBLING ->
                        only(children(parents(only(from, Summary::isChild))), Summary::isChild);
                    case FOLLOWING, PRECEDING -> only(paths.ids(), Summary::isChild);
                });
        if (axis.includesSelf()) {
            reached.addAll(from);
        }
        return where(path -> reached.contains(path) && passes(test, paths.step(path)));
    }

    /** Everything in the subtrees, attributes and namespace declarations included. */
    Set<Integer> below(Set<Integer> from) {
        Set<Integer> below = new TreeSet<>();
        for (int path : paths.ids()) {
            if (from.contains(parent(path)) || below.contains(parent(path))) {
                below.add(path);
            }
        }
        return below;
    }

    Set<Integer> parents(Set<Integer> of) {
        return of.stream()
                .map(this::parent)
                .filter(parent -> parent != 0)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    Set<Integer> only(Set<Integer> among, Predicate<Kind> wanted) {
        return among.stream()
                .filter(path -> wanted.test(paths.kind(path)))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    boolean any(Set<Integer> among, Predicate<Kind> wanted) {
        return among.stream().anyMatch(path -> wanted.test(paths.kind(path)));
    }

    /** Whether a node on one of the paths may lie inside another. */
    boolean nest(Set<Integer> among) {
        return !Collections.disjoint(among, below(among));
    }

    /** Whether every node on the paths has its string value in its own row. */
    boolean areSimple(Set<Integer> among) {
        return !any(below(among), kind -> kind != Kind.TEXT && !kind.inStartTag());
    }

    Set<Integer> elements(int leastDepth) {
        return where(path -> paths.kind(path) == Kind.ELEMENT && paths.depth(path) >= leastDepth);
    }

    private Set<Integer> children(Set<Integer> of) {
        return where(path -> of.contains(parent(path)));
    }

    private Set<Integer> above(Set<Integer> from) {
        Set<Integer> above = new TreeSet<>();
        for (Set<Integer> level = parents(from); above.addAll(level); ) {
            level = parents(level);
        }
        return above;
    }

    private static boolean isChild(Kind kind) {
        return kind != Kind.DOCUMENT && !kind.inStartTag();
    }

    private int parent(int path) {
        return paths.step(path).parent();
    }

    private Set<Integer> where(Predicate<Integer> wanted) {
        Guard.check();
        return paths.ids().stream().filter(wanted).collect(Collectors.toCollection(TreeSet::new));
    }

    private static boolean passes(NodeTest test, PathTable.Step step) {
        NodeKind kind = test.kind();
        return kind == null || (Kind.of(kind) == step.kind() && test.allows(new Name("", step.uri(), step.name())));
    }
}
