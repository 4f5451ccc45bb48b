package io.sapwood.engine.spread;

import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Clause;
import io.sapwood.engine.plan.Clause.For;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Atomise;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Combine;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.InOrder;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plans;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Tells what a shard can compute without the documents of the others. */
final class Locality {
    private static final Set<Builtin> CHECKS_OF_EACH_ITEM = EnumSet.of(
            Builtin.ALL_NODES, Builtin.ALL_ELEMENTS, Builtin.ALL_STRINGS, Builtin.ALL_NUMBERS, Builtin.PATH_RESULT);

    /** For plans that start from the collection's documents. */
    static final Locality OF_DOCUMENTS = new Locality(Documents.class::isInstance);

    private final Predicate<Plan> isSource;

    /** @param isSource tells the plans whose items are divided among the shards */
    Locality(Predicate<Plan> isSource) {
        this.isSource = isSource;
    }

    /** Whether the plan's value is that for each document of its source in turn. */
    boolean splits(Plan plan) {
        if (plan instanceof Filter filter) {
            return splits(filter.input()) && isLocal(filter.condition());
        } else if (plan instanceof Flwor flwor) {
            return splits(flwor.clauses()) && isLocal(flwor.result());
        } else if (plan instanceof Step || plan instanceof InOrder || plan instanceof Combine || mapsEachItem(plan)) {
            return Plans.children(plan).stream().allMatch(this::splits);
        }
        return isSource.test(plan);
    }

    /** The same for the tuples of some clauses. */
    boolean splits(List<Clause> clauses) {
        List<Clause> rest = clauses.subList(Math.min(1, clauses.size()), clauses.size());
        return !clauses.isEmpty()
                && clauses.get(0) instanceof For each
                && each.position() == null
                && splits(each.input())
                && rest.stream().noneMatch(Clause::isBlocking)
                && isLocal(new Flwor(rest, Plan.EMPTY));
    }

    /** Whether the plan reads only the documents of the nodes that it is given. */
    boolean isLocal(Plan plan) {
        return !Plans.any(
                plan,
                part -> isSource.test(part)
                        || part instanceof Documents
                        || (part instanceof Call call && call.leaf().roams()));
    }

    static boolean mapsEachItem(Plan plan) {
        return plan instanceof Atomise
                || (plan instanceof Call call
                        && call.arguments().size() == 1
                        && (call.builtin().isConversion() || CHECKS_OF_EACH_ITEM.contains(call.builtin())));
    }
}
