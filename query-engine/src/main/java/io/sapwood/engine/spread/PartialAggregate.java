package io.sapwood.engine.spread;

import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Compare;
import io.sapwood.engine.plan.Plan.Constant;
import io.sapwood.engine.plan.Plan.Count;
import io.sapwood.engine.plan.Plan.Exists;
import java.util.List;
import java.util.function.Function;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.Int64Value;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate in two steps.
 *
 * @param cells what each shard computes
 * @param merge makes the aggregate of the values that each cell has in all shards
 */
record PartialAggregate(List<Plan> cells, Function<List<Plan>, Plan> merge) {
    /** Null unless the plan is an aggregate, for which order does not matter, of something that splits. */
    static @Nullable PartialAggregate of(Plan plan, Locality locality) {
        if (plan instanceof Count count) {
            if (count.input() instanceof Call distinct && isOf(distinct, Builtin.DISTINCT_VALUES, locality)) {
                return new PartialAggregate(List.of(distinct), all -> new Count(over(distinct, all.get(0))));
            }
            return locality.splits(count.input())
                    ? new PartialAggregate(List.of(count), all -> MergeLeaf.sum(all.get(0)))
                    : null;
        } else if (plan instanceof Exists exists && locality.splits(exists.input())) {
            return new PartialAggregate(
                    List.of(exists),
                    all -> new Compare(Comparison.EQ, true, all.get(0), new Constant(BooleanValue.TRUE)));
        } else if (plan instanceof Call call) {
            return ofFunction(call, locality);
        }
        return null;
    }

    private static @Nullable PartialAggregate ofFunction(Call call, Locality locality) {
        if (isOf(call, Builtin.SUM, locality)) {
            return new PartialAggregate(List.of(call), all -> MergeLeaf.total(all.get(0)));
        } else if (isOf(call, Builtin.MIN, locality) || isOf(call, Builtin.MAX, locality)) {
            return new PartialAggregate(List.of(call), all -> over(call, all.get(0)));
        } else if (isOf(call, Builtin.AVG, locality)) {
            Plan values = call.arguments().get(0);
            return new PartialAggregate(
                    List.of(MergeLeaf.sum(values), new Count(values)), all -> MergeLeaf.mean(all.get(0), all.get(1)));
        }
        return null;
    }

    /** Saxon gives a sum its default, the integer 0, as a second argument. */
    static boolean isOf(Call call, Builtin function, Locality locality) {
        List<Plan> arguments = call.arguments();
        return call.builtin() == function
                && locality.splits(arguments.get(0))
                && (arguments.size() == 1
                        || (arguments.get(1) instanceof Constant given
                                && given.value() instanceof Int64Value zero
                                && zero.longValue() == 0));
    }

    static Plan over(Call call, Plan values) {
        return new Call(call.builtin(), List.of(values), call.leaf());
    }
}
