package io.sapwood.engine.execute;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.compute.Domain;
import io.sapwood.engine.compute.JoinTable;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.navigate.Spans;
import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.plan.Plan.Compare;
import io.sapwood.engine.plan.Plan.Join;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.NodeSet;
import io.sapwood.engine.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates joins. A few probes each search the columns' dictionaries. Once there have been enough to pay for it, the keys
 * of all items are put in a table. Where the items vary after all, or their keys are of unusual types, it is a nested loop.
 */
final class Joins {
    /** Searching one segment for a probe costs about as much as putting this many keys in a table. */
    private static final int KEYS_PER_SEARCH = 64;

    /** What the evaluations of one join share while its items stay the same. */
    private static final class State {
        long probes;

        @Nullable
        Batch keys;

        @Nullable
        JoinTable table;

        /** The items in the order of the table's entries. */
        @Nullable
        Vector entries;
    }

    /** For each iteration, the ranges of a table's entries that its probes match. */
    @SuppressWarnings("ArrayRecordComponent") // It is only ever taken apart.
    private record Probed(JoinTable table, Vector entries, Batch probes, int[] from, int[] to) {
        boolean isOneRangeEach() {
            return table.hasOneKeyEach() && probes.hasCounts(0, 1);
        }

        Batch ranges() {
            return Batch.ranges(entries, from, to).grouped(probes);
        }
    }

    private final Execution execution;
    private final Executor executor;

    Joins(Execution execution, Executor executor) {
        this.execution = execution;
        this.executor = executor;
    }

    Batch matches(Join join, Scope scope) {
        Batch input = executor.evaluate(join.input(), scope);
        return matches(join, input, probe(join, input, scope), scope);
    }

    long[] count(Join join, Scope scope) {
        Batch input = executor.evaluate(join.input(), scope);
        Probed probed = probe(join, input, scope);
        return (probed != null && probed.isOneRangeEach() ? probed.ranges() : matches(join, input, probed, scope))
                .counts();
    }

    private Batch matches(Join join, Batch input, @Nullable Probed probed, Scope scope) {
        if (probed == null) {
            return executor.filters.filter(input, join.item(), join.match(), scope);
        } else if (probed.isOneRangeEach() && join.match().operator() == Comparison.EQ) {
            return probed.ranges();
        }
        IntArrayList found = new IntArrayList();
        int[] offsets = new int[scope.size + 1];
        for (int i = 0; i < scope.size; i++) {
            Guard.check();
            for (int probe = probed.probes().from(i); probe < probed.probes().to(i); probe++) {
                int count = probed.to()[probe] - probed.from()[probe];
                Declined.unlessWithin((long) found.size() + count, Declined.MAX_ITEMS);
                found.add(probed.table().items(), probed.from()[probe], count);
            }
            Arrays.sort(found.buffer, offsets[i], found.size());
            int end = offsets[i];
            for (int at = offsets[i]; at < found.size(); at++) {
                if (at == offsets[i] || found.buffer[at] != found.buffer[end - 1]) {
                    found.buffer[end++] = found.buffer[at];
                }
            }
            found.elementsCount = end;
            offsets[i + 1] = end;
        }
        return Batch.dense(input.items().gather(found.toArray()), offsets);
    }

    /** Null if the join is to be a filter. */
    private @Nullable Probed probe(Join join, Batch input, Scope scope) {
        Compare match = join.match();
        Set<Variable> others = Plans.variables(match.left());
        others.remove(join.item());
        List<Vector> inputs = input.isConstant() ? executor.constants(others, scope) : null;
        if (inputs == null) {
            execution.profile.ran(join, Profile.NESTED_LOOP);
            return null;
        }
        inputs.add(input.items());
        State state = execution.remember(List.of(Join.class, join.id()), inputs, State::new);
        JoinTable table;
        Vector entries;
        synchronized (state) {
            state.probes += scope.size;
            if (state.keys == null
                    && (state.probes == 1
                            || state.probes * searches(input.items()) * KEYS_PER_SEARCH
                                    < input.items().size()
                            || input.items().size() == 0)) {
                execution.profile.ran(join, Profile.INDEX_JOIN);
                return null;
            }
            if (state.keys == null) {
                Scope items = scope.select(
                                new int[Declined.unlessWithin(input.items().size(), Declined.MAX_ITEMS)])
                        .bind(join.item(), Batch.singles(input.items()));
                state.keys = executor.evaluateInChunks(match.left(), items).dense();
            }
        }
        Batch probes = executor.evaluate(match.right(), scope).dense();
        synchronized (state) {
            Batch keys = requireNonNull(state.keys);
            Domain domain = probes.items().size() == 0 && state.table != null
                    ? state.table.domain()
                    : Domain.of(keys.items(), probes.items(), match.general());
            if (domain == null || (!match.general() && !(keys.hasCounts(0, 1) && probes.hasCounts(0, 1)))) {
                execution.profile.ran(join, Profile.NESTED_LOOP);
                return null;
            }
            if (state.table == null || state.table.domain() != domain) {
                state.table = new JoinTable(domain, match.operator(), keys);
                state.entries = input.items().gather(state.table.items());
            }
            table = state.table;
            entries = requireNonNull(state.entries);
        }
        execution.profile.ran(join, match.operator() == Comparison.EQ ? Profile.HASH_JOIN : Profile.RANGE_JOIN);
        Probed probed = new Probed(
                table,
                entries,
                probes,
                new int[probes.items().size()],
                new int[probes.items().size()]);
        if (probes.items().size() > 0) {
            table.probe(probes.items(), probed.from(), probed.to());
        }
        return probed;
    }

    /** How many dictionaries one probe searches; or so many that it never pays, where there are none. */
    private static long searches(Vector items) {
        return items instanceof NodeSet set
                ? set.pathCount() + set.trees().columns().stretchCount()
                : items instanceof Spans ? KEYS_PER_SEARCH / 8 : Integer.MAX_VALUE;
    }
}
