package io.sapwood.mirror.translate;

import io.sapwood.engine.guard.Guard;
import io.sapwood.mirror.table.Paths;
import io.sapwood.mirror.table.Paths.Kind;
import io.sapwood.mirror.table.Sql;
import java.util.Collections;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.pattern.NodeTest;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.SchemaType;
import net.sf.saxon.type.UType;
import net.sf.saxon.type.Untyped;

/**
 * Takes steps on the collection's paths instead of on its nodes. So a run of steps costs one condition on a path's id and
 * no join, and much is known of a query's nodes before any is read.
 */
final class Summary {
    private final Paths paths;

    Summary(Paths paths) {
        this.paths = paths;
    }

    Set<Integer> roots() {
        return where(path -> paths.kind(path) == Kind.DOCUMENT);
    }

    Set<Integer> step(Set<Integer> from, AxisExpression step) {
        Set<Integer> reached = switch (step.getAxis()) {
            case AxisInfo.SELF -> from;
            case AxisInfo.PARENT -> parents(from);
            case AxisInfo.ATTRIBUTE -> where(path -> from.contains(parent(path)) && paths.kind(path) == Kind.ATTRIBUTE);
            case AxisInfo.CHILD ->
                where(path -> from.contains(parent(path)) && !paths.kind(path).inStartTag());
            case AxisInfo.DESCENDANT -> only(below(from), kind -> !kind.inStartTag());
            default -> {
                Set<Integer> all = only(below(from), kind -> !kind.inStartTag());
                all.addAll(from);
                yield all;
            }
        };
        NodeTest test = step.getNodeTest();
        return where(path -> reached.contains(path) && (test == null || passes(test, paths.step(path))));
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

    /** That a column of path ids has one of these. */
    static Sql among(Sql column, Set<Integer> ids) {
        Sql list = Sql.join(", ", ids.stream().map(Sql::number).toList());
        return ids.isEmpty()
                ? Sql.FALSE
                : ids.size() == 1 ? Sql.of("%s = %s", column, list) : Sql.of("%s in (%s)", column, list);
    }

    private int parent(int path) {
        return paths.step(path).parent();
    }

    private Set<Integer> where(Predicate<Integer> wanted) {
        Guard.check();
        return paths.ids().stream().filter(wanted).collect(Collectors.toCollection(TreeSet::new));
    }

    private boolean passes(NodeTest test, Paths.Step step) {
        NodeName name =
                step.name().isEmpty() ? null : new FingerprintedQName("", NamespaceUri.of(step.uri()), step.name());
        SchemaType type = step.kind() == Kind.ATTRIBUTE ? BuiltInAtomicType.UNTYPED_ATOMIC : Untyped.getInstance();
        // A test with a wildcard looks at the name alone.
        return test.getUType().overlaps(UType.fromTypeCode(step.kind().saxonType()))
                && test.matches(step.kind().saxonType(), name, type);
    }
}
