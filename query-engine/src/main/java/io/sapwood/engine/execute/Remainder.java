package io.sapwood.engine.execute;

import io.sapwood.engine.plan.Clause.For;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.ByDocument;
import io.sapwood.engine.plan.Plan.Combine;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.InOrder;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import io.sapwood.engine.tree.Boundary;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.NodeSet;
import io.sapwood.engine.vector.Vector;
import io.sapwood.store.column.Columns;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Writes what a plan in document order gives from a boundary on. The boundary is pushed down through the operators that treat
 * each node of their input by itself, so steps, conditions and loops never see the nodes that earlier pages came from.
 */
final class Remainder {
    /** Stands for an operator's input, once that has been computed. No plan has a variable of this id. */
    private static final Variable INPUT = new Variable(-1, "remainder", false);

    private final Execution execution;
    private final Executor executor;
    private final Emitter emitter;
    private final Boundary boundary;

    Remainder(Execution execution, Sink sink, Boundary boundary) {
        this.execution = execution;
        this.boundary = boundary;
        executor = execution.executor;
        emitter = new Emitter(execution, sink);
    }

    /** As {@link Emitter#emit}. */
    void emit(Plan plan, Scope scope, long wanted) {
        if (plan instanceof Flwor flwor && Flwors.isOnlyLets(flwor)) {
            emit(flwor.result(), executor.flwors.hold(flwor.clauses(), scope, Executor.ALL), wanted);
        } else if (plan instanceof Flwor && descends(plan)) {
            // Only the node that the boundary lies in gives items on both sides. The loop over the others can stop
            // early.
            Vector input = narrowed(inputOf(plan), scope, true);
            emitter.emit(
                    INPUT,
                    with(
                            scope,
                            rest(over(plan, scope, lastPassed(input)).dense().items())),
                    wanted);
            emitter.emit(overInput(plan), with(scope, rest(input)), wanted);
        } else {
            emitter.emit(INPUT, with(scope, rest(narrowed(plan, scope, false))), wanted);
        }
    }

    /**
     * The plan's value, which is right from the boundary on. Before that, nodes may be missing or too many.
     *
     * @param withAncestors whether it must also be right for the nodes that the boundary lies in
     */
    private Vector narrowed(Plan plan, Scope scope, boolean withAncestors) {
        Batch pushed = execution.trees == null ? null : pushDown(plan, scope, withAncestors);
        Vector value = (pushed == null ? executor.evaluate(plan, scope) : pushed)
                .dense()
                .items();
        // On each path, only the last node before the boundary can hold it.
        Vector kept = value instanceof NodeSet set ? from(set, withAncestors ? 1 : 0) : value;
        if (pushed != null) {
            execution.profile.gave(plan, kept.size());
        }
        return kept;
    }

    /** The value of an operator on its narrowed inputs, or null if it needs them whole. */
    private @Nullable Batch pushDown(Plan plan, Scope scope, boolean withAncestors) {
        if (plan instanceof Combine combine) {
            return executor.paths.combine(
                    combine.operator(),
                    Batch.constant(1, narrowed(combine.left(), scope, withAncestors)),
                    Batch.constant(1, narrowed(combine.right(), scope, withAncestors)));
        } else if (plan instanceof Filter || plan instanceof InOrder || (!withAncestors && recedes(plan))) {
            return over(plan, scope, narrowed(inputOf(plan), scope, withAncestors));
        }
        return descends(plan) ? over(plan, scope, narrowed(inputOf(plan), scope, true)) : null;
    }

    /** Whether each node of the input gives, by itself, only nodes of its own subtree. */
    private static boolean descends(Plan plan) {
        if (plan instanceof Flwor flwor) {
            return flwor.clauses().get(0) instanceof For each
                    && each.position() == null
                    && Plans.staysBelow(overInput(flwor), INPUT);
        } else if (plan instanceof ByDocument each) {
            return each.body() instanceof Filter || descends(each.body());
        }
        return plan instanceof Step step && step.axis().downward() != null;
    }

    /** Whether no node of the input gives one that comes after it. */
    private static boolean recedes(Plan plan) {
        return plan instanceof Step step && step.axis().isReverse();
    }

    private static Plan inputOf(Plan operator) {
        return Plans.children(operator).get(0);
    }

    private static Plan overInput(Plan operator) {
        Iterator<Plan> replacement = List.<Plan>of(INPUT).iterator();
        return Plans.map(operator, child -> replacement.hasNext() ? replacement.next() : child);
    }

    /** The value of an operator with another input. */
    private Batch over(Plan operator, Scope scope, Vector input) {
        return executor.evaluate(overInput(operator), with(scope, input));
    }

    private static Scope with(Scope scope, Vector input) {
        return scope.bind(INPUT, Batch.constant(1, input));
    }

    /** The nodes from the boundary on, and on each path up to so many before it. */
    private NodeSet from(NodeSet set, int earlier) {
        long place = boundary.placeIn(set.trees());
        Columns columns = set.trees().columns();
        return set.keep((path, nodes) ->
                nodes.slice(nodes.rank(columns.column(path).firstFrom(place) - earlier), nodes.size()));
    }

    private Vector rest(Vector ordered) {
        return ordered instanceof NodeSet set
                ? from(set, 0)
                : ordered.gather(Indexes.range(countPassed(ordered), ordered.size()));
    }

    /** Nothing if no item has been passed. */
    private Vector lastPassed(Vector ordered) {
        Vector start = ordered instanceof NodeSet set ? set.limited(1) : ordered;
        int passed = countPassed(start);
        return start.gather(Indexes.range(Math.max(passed - 1, 0), passed));
    }

    private int countPassed(Vector ordered) {
        return Indexes.first(ordered.size(), at -> !boundary.hasPassed(ordered.item(at)));
    }
}
