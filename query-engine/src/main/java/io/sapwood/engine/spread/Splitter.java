package io.sapwood.engine.spread;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.optimise.Optimiser;
import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Clause;
import io.sapwood.engine.plan.Clause.For;
import io.sapwood.engine.plan.Clause.GroupBy;
import io.sapwood.engine.plan.Clause.Let;
import io.sapwood.engine.plan.Clause.OrderBy;
import io.sapwood.engine.plan.Clause.Where;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Atomise;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Concat;
import io.sapwood.engine.plan.Plan.Constant;
import io.sapwood.engine.plan.Plan.Count;
import io.sapwood.engine.plan.Plan.Exists;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.NewElement;
import io.sapwood.engine.plan.Plan.Slice;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.Int64Value;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.SequenceExtent;
import org.jspecify.annotations.Nullable;

/**
 * Finds the fragments of a simplified plan, from the top down. It finds the same on every replica.
 *
 * <pre>{@code
 * sum(A)                                        =>  sum(each shard's sum(A))
 * for $x in A group by $k return count($x)      =>  group each shard's groups again, and add their counts
 * (for $x in A order by k return r)[1 to 10]    =>  the same over each shard's first ten $x
 * A[p]                                          =>  the nodes that the shards select
 * }</pre>
 */
final class Splitter {
    static final long ALL = Long.MAX_VALUE;

    private static final Locality DOCUMENTS = Locality.OF_DOCUMENTS;

    private final Optimiser optimiser;
    private final Function<PlanFragment, @Nullable Plan> replacement;

    /** @param replacement gives null to leave a fragment as it is */
    Splitter(Optimiser optimiser, Function<PlanFragment, @Nullable Plan> replacement) {
        this.optimiser = optimiser;
        this.replacement = replacement;
    }

    /** @param wanted only so many of the plan's first items matter */
    Plan split(Plan plan, long wanted) {
        Guard.check();
        PlanFragment fragment = fragment(plan, wanted);
        if (fragment != null && Plans.variables(fragment.plan()).isEmpty()) {
            return Objects.requireNonNullElse(replacement.apply(fragment), plan);
        } else if (plan instanceof Slice slice) {
            return new Slice(split(slice.input(), endOf(slice)), slice.start(), slice.length());
        } else if (plan instanceof Atomise atomise && selectsNodes(atomise.input())) {
            return new Atomise(split(atomise.input(), wanted));
        }
        return Plans.map(plan, part -> split(part, ALL));
    }

    /** Whether the plan is one fragment of nodes in document order, whatever is wanted of it. */
    static boolean selectsNodes(Plan plan) {
        return Plans.isOrdered(plan) && DOCUMENTS.splits(plan);
    }

    private @Nullable PlanFragment fragment(Plan plan, long wanted) {
        PartialAggregate aggregate = PartialAggregate.of(plan, DOCUMENTS);
        if (aggregate != null) {
            int columns = aggregate.cells().size();
            return new PlanFragment.Table(
                    row(List.of(), aggregate.cells()),
                    columns,
                    false,
                    rows -> aggregate
                            .merge()
                            .apply(IntStream.range(0, columns)
                                    .mapToObj(column -> column(rows, column))
                                    .toList()));
        } else if (plan instanceof Call call && PartialAggregate.isOf(call, Builtin.DISTINCT_VALUES, DOCUMENTS)) {
            return distinct(call);
        } else if (plan instanceof Flwor flwor) {
            return flwor.clauses().stream().anyMatch(GroupBy.class::isInstance)
                    ? groups(flwor)
                    : wanted == ALL ? null : firstTuples(flwor, wanted);
        }
        // Nodes that no condition thins out are found as quickly in the summaries of their blocks.
        boolean isSelective = wanted < ALL || Plans.any(plan, Filter.class::isInstance);
        return isSelective && selectsNodes(plan) ? new PlanFragment.Nodes(plan, wanted, true, nodes -> nodes) : null;
    }

    /** Values keep the order of their first occurrences, so each comes with the node that it first came of. */
    private @Nullable PlanFragment distinct(Call call) {
        Flwor loop = asLoop(call.arguments().get(0));
        if (loop == null) {
            return null;
        }
        Variable value = optimiser.variable("value", true);
        Variable key = optimiser.variable("key", false);
        List<Clause> tuples = with(loop.clauses(), new For(value, null, loop.result()));
        return new PlanFragment.Table(
                groupRows(tuples, new GroupBy(List.of(new Let(key, value)), List.of()), List.of(key)),
                1,
                true,
                rows -> PartialAggregate.over(call, column(rows, 0)));
    }

    private @Nullable Flwor asLoop(Plan plan) {
        if (plan instanceof Flwor flwor) {
            return flwor;
        } else if (Plans.isOrdered(plan)) {
            Variable node = optimiser.variable(".", true);
            return new Flwor(List.of(new For(node, null, plan)), node);
        }
        Flwor inner = plan instanceof Atomise
                        || (plan instanceof Call call && call.builtin().isConversion())
                ? asLoop(Plans.children(plan).get(0))
                : null;
        return inner == null ? null : new Flwor(inner.clauses(), Plans.map(plan, input -> inner.result()));
    }

    /** Null unless all that follows the grouping uses a group's tuples only in aggregates. */
    private @Nullable PlanFragment groups(Flwor flwor) {
        List<Clause> tuples = flwor.clauses().stream()
                .takeWhile(clause -> !(clause instanceof GroupBy))
                .toList();
        GroupBy group = (GroupBy) flwor.clauses().get(tuples.size());
        if (!DOCUMENTS.splits(tuples) || !DOCUMENTS.isLocal(new Flwor(List.of(group), Plan.EMPTY))) {
            return null;
        }
        List<Variable> keys = group.keys().stream().map(Let::variable).toList();
        List<Variable> kept = group.kept().stream().map(Let::variable).toList();
        List<Plan> cells = new ArrayList<>(keys);
        List<Variable> columns = new ArrayList<>(keys);
        Flwor rest = (Flwor) Plans.map(
                new Flwor(
                        flwor.clauses()
                                .subList(tuples.size() + 1, flwor.clauses().size()),
                        flwor.result()),
                part -> withColumns(part, group, cells, columns));
        if (!Collections.disjoint(Plans.variables(rest), kept)) {
            return null;
        }
        return new PlanFragment.Table(groupRows(tuples, group, cells), cells.size(), true, rows -> {
            Variable row = optimiser.variable("row", true);
            List<Let> lets = IntStream.range(0, columns.size())
                    .mapToObj(column -> new Let(columns.get(column), MergeLeaf.cell(rows, row, column)))
                    .toList();
            List<Clause> clauses = new ArrayList<>(List.of(
                    new For(
                            row,
                            null,
                            constant(IntStream.range(0, rows.size())
                                    .mapToObj(Int64Value::makeIntegerValue)
                                    .toList())),
                    new GroupBy(lets.subList(0, keys.size()), lets.subList(keys.size(), lets.size()))));
            clauses.addAll(rest.clauses());
            return new Flwor(clauses, rest.result());
        });
    }

    /** Replaces each aggregate of a group's tuples by the merge of new columns, which it adds with their cells. */
    private Plan withColumns(Plan plan, GroupBy group, List<Plan> cells, List<Variable> columns) {
        Locality kept = new Locality(
                part -> group.kept().stream().anyMatch(let -> let.variable().equals(part)));
        PartialAggregate aggregate = PartialAggregate.of(plan, kept);
        if (aggregate == null || !group.variables().containsAll(Plans.variables(plan))) {
            return Plans.map(plan, part -> withColumns(part, group, cells, columns));
        }
        List<Plan> merged = new ArrayList<>();
        for (Plan cell : aggregate.cells()) {
            if (!cells.contains(cell)) {
                cells.add(cell);
                columns.add(optimiser.variable("partial", false));
            }
            merged.add(columns.get(cells.indexOf(cell)));
        }
        return aggregate.merge().apply(merged);
    }

    private Plan groupRows(List<Clause> tuples, GroupBy group, List<Plan> cells) {
        Variable nodes = optimiser.variable("nodes", false);
        List<Let> kept = with(group.kept(), new Let(nodes, ((For) tuples.get(0)).item()));
        return new Flwor(
                with(tuples, new GroupBy(group.keys(), kept)),
                row(List.of(new Slice(nodes, Plan.ONE, Plan.ONE)), cells));
    }

    /** The first items of a loop over nodes come of the first nodes that give any, be the loop sorted or not. */
    private @Nullable PlanFragment firstTuples(Flwor flwor, long wanted) {
        List<Clause> rest = flwor.clauses().subList(1, flwor.clauses().size());
        if (!(flwor.clauses().get(0) instanceof For each)
                || each.position() != null
                || !selectsNodes(each.input())
                || !rest.stream()
                        .allMatch(
                                clause -> clause instanceof Let || clause instanceof Where || clause instanceof OrderBy)
                || !DOCUMENTS.isLocal(new Flwor(rest, flwor.result()))) {
            return null;
        }
        List<Clause> giving = new ArrayList<>(flwor.clauses());
        if (!(flwor.result() instanceof NewElement) && !Plans.isOne(flwor.result())) {
            int last = giving.size() - 1;
            giving.add(giving.get(last) instanceof OrderBy ? last : last + 1, new Where(new Exists(flwor.result())));
        }
        Plan first =
                new Slice(new Flwor(giving, each.item()), Plan.ONE, new Constant(Int64Value.makeIntegerValue(wanted)));
        return new PlanFragment.Nodes(first, wanted, false, nodes -> {
            List<Clause> clauses = new ArrayList<>(flwor.clauses());
            clauses.set(0, new For(each.item(), null, nodes));
            return new Flwor(clauses, flwor.result());
        });
    }

    private static long endOf(Slice slice) {
        return slice.start() instanceof Constant start
                        && slice.length() instanceof Constant length
                        && start.value() instanceof NumericValue first
                        && length.value() instanceof NumericValue count
                        && first.getDoubleValue() + count.getDoubleValue() < Integer.MAX_VALUE
                ? (long) Math.max(1, Math.ceil(first.getDoubleValue()) + Math.ceil(count.getDoubleValue()) - 1)
                : ALL;
    }

    private Plan row(List<Plan> start, List<Plan> cells) {
        List<Clause> lets = new ArrayList<>();
        List<Plan> items = new ArrayList<>(start);
        for (Plan cell : cells) {
            Variable value = optimiser.variable("cell", false);
            lets.add(new Let(value, cell));
            items.addAll(List.of(new Count(value), value));
        }
        return new Flwor(lets, new Concat(items));
    }

    private static Plan column(List<ShardRow> rows, int column) {
        return constant(
                rows.stream().flatMap(row -> row.cells().get(column).stream()).toList());
    }

    static Plan constant(List<? extends Item> items) {
        return new Constant(SequenceExtent.makeSequenceExtent(items));
    }

    private static <T> List<T> with(List<? extends T> first, T last) {
        return Stream.concat(first.stream(), Stream.of(last)).toList();
    }
}
