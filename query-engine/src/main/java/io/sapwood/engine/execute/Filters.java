package io.sapwood.engine.execute;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.navigate.BranchLookup;
import io.sapwood.engine.navigate.IndexLookup;
import io.sapwood.engine.navigate.Spans;
import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.plan.Demand;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Exists;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.Items;
import io.sapwood.engine.vector.NodeSet;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Evaluates filters: on a whole set of nodes where it can, through the value index on blocks, and else item by item. */
final class Filters {
    /** A set of fewer nodes is tested node by node when many iterations each have it. */
    private static final int WORTH_A_SET = 1_024;

    /** How much further a search for the first few matches looks each time. */
    private static final int GROWTH = 16;

    private final Execution execution;
    private final Executor executor;

    Filters(Execution execution, Executor executor) {
        this.execution = execution;
        this.executor = executor;
    }

    Batch filter(Filter filter, Scope scope, int limit) {
        if (limit != Executor.ALL
                && filter.input() instanceof Step step
                && step.axis().isSideways()) {
            return nearest(filter, scope, limit, (long) GROWTH * limit);
        }
        return filter(executor.evaluate(filter.input(), scope), filter.item(), filter.condition(), scope);
    }

    Batch filter(Batch input, Variable item, Plan condition, Scope scope) {
        if (input.isConstant()
                && input.items() instanceof NodeSet set
                && (scope.size == 1 || set.size() >= WORTH_A_SET)) {
            List<Batch> each = new ArrayList<>();
            long held = 0;
            for (int i = 0; i < scope.size; i++) {
                NodeSet kept = new SetFilter(execution, scope.slice(i, i + 1L)).select(set, item, condition);
                held = scope.size == 1 ? 0 : Declined.unlessWithin(held + kept.size(), Declined.MAX_ITEMS);
                each.add(Batch.constant(1, kept));
            }
            return Batch.append(each);
        }
        return eachItem(
                scope.size == 1 && input.items() instanceof Spans spans && input.isConstant()
                        ? lookUp(spans, item, condition, scope)
                        : input,
                item,
                condition,
                scope);
    }

    /** Tests the condition in a loop over the items. */
    Batch eachItem(Batch input, Variable item, Plan condition, Scope scope) {
        ItemLoop loop = new ItemLoop(input);
        IntArrayList owners = new IntArrayList();
        IntArrayList indexes = new IntArrayList();
        Chunks.run(
                loop.total(),
                () -> Chunks.Pace.PARALLEL,
                (from, to) -> {
                    ItemLoop.Chunk chunk = loop.chunk(from, to);
                    return chunk.keep(Indexes.where(
                            executor.conditions.test(condition, loop.enter(scope, chunk, item, null)), true));
                },
                kept -> {
                    Declined.unlessWithin((long) indexes.size() + kept.indexes().length, Declined.MAX_ITEMS);
                    owners.add(kept.owners());
                    indexes.add(kept.indexes());
                    return true;
                });
        return Batch.owned(scope.size, input.items().gather(indexes.toArray()), owners.toArray());
    }

    /** From each of many siblings, testing all the others would be quadratic, when mostly a near one passes. */
    private Batch nearest(Filter filter, Scope scope, int limit, long reach) {
        if (Math.abs(reach) >= Declined.MAX_ITEMS) {
            return filter(filter, scope, Executor.ALL);
        }
        Batch near = Sequences.cut(executor.evaluate(filter.input(), scope, (int) reach), (int) reach);
        Batch found = eachItem(near, filter.item(), filter.condition(), scope);
        boolean[] done = new boolean[scope.size];
        for (int i = 0; i < done.length; i++) {
            done[i] = found.count(i) >= Math.abs(limit) || near.count(i) < Math.abs(reach);
        }
        int[] open = Indexes.where(done, false);
        if (open.length == 0) {
            return found;
        }
        int[] closed = Indexes.where(done, true);
        return Batch.scatter(
                scope.size,
                List.of(closed, open),
                List.of(found.pick(closed), nearest(filter, scope.subset(open), limit, GROWTH * reach)));
    }

    /** The candidates that are left by the first comparison which the value index can answer, or else by a branch. */
    private Batch lookUp(Spans nodes, Variable item, Plan condition, Scope scope) {
        List<Demand> demands = new ArrayList<>(Demand.of(condition, item));
        demands.sort(Comparator.comparing(demand -> demand.operator() != Comparison.EQ));
        for (Demand demand : demands) {
            IndexLookup lookup = IndexLookup.of(
                    execution.forest,
                    demand.pattern(),
                    demand.operator(),
                    executor.evaluate(demand.values(), scope).dense().items());
            List<StoredNode> candidates = lookup == null ? null : lookup.candidates(nodes);
            if (candidates != null) {
                execution.profile.ran(demand.source(), Profile.VALUE_INDEX, candidates.size());
                return Batch.constant(1, new Items(candidates));
            }
        }
        for (Plan part : Plans.conjuncts(condition)) {
            boolean below = part instanceof Exists exists
                    && Plans.startOfPattern(exists.input()).equals(item)
                    && Plans.any(
                            part,
                            inner -> inner instanceof Step step && !step.axis().includesSelf());
            List<StoredNode> candidates =
                    below ? BranchLookup.candidates(nodes, Plans.pattern(((Exists) part).input())) : null;
            if (candidates != null) {
                execution.profile.ran(part, Profile.BRANCH_JOIN, candidates.size());
                return Batch.constant(1, new Items(candidates));
            }
        }
        return Batch.constant(1, nodes);
    }
}
