package io.sapwood.engine.execute;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.compute.SortColumn;
import io.sapwood.engine.plan.Clause;
import io.sapwood.engine.plan.Clause.For;
import io.sapwood.engine.plan.Clause.GroupBy;
import io.sapwood.engine.plan.Clause.Let;
import io.sapwood.engine.plan.Clause.Numbering;
import io.sapwood.engine.plan.Clause.OrderBy;
import io.sapwood.engine.plan.Clause.SortKey;
import io.sapwood.engine.plan.Clause.Where;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.Longs;
import io.sapwood.engine.vector.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates FLWOR expressions. A stream of tuples is a {@link Scope}. Up to the last clause that needs them all, the tuples
 * are held whole, as a few integers each; from there on they flow in chunks.
 */
final class Flwors {
    /** What is done with the tuples that reach the return clause. */
    interface Ending {
        /** May run on any core. */
        Batch compute(Scope tuples);

        /** Gets the chunks in order, and says whether more are wanted. */
        boolean accept(Scope tuples, Batch computed);
    }

    /** Tuples on their way, with the input of the next {@code for}, or else what the ending has computed. */
    private record Stage(Scope tuples, int next, Batch value) {}

    private final Execution execution;
    private final Executor executor;

    Flwors(Execution execution, Executor executor) {
        this.execution = execution;
        this.executor = executor;
    }

    Batch evaluate(Flwor flwor, Scope scope, int limit) {
        if (isOnlyLets(flwor)) {
            return executor.evaluate(flwor.result(), hold(flwor.clauses(), scope, Executor.ALL), limit);
        }
        int wanted = scope.size == 1 && limit > 0 ? limit : Executor.ALL;
        Batch found = collect(flwor, scope, wanted, wanted);
        // The best few tuples need not give an item each.
        return wanted != Executor.ALL && found.count(0) < wanted && lastBlocking(flwor) instanceof OrderBy
                ? collect(flwor, scope, wanted, Executor.ALL)
                : found;
    }

    private Batch collect(Flwor flwor, Scope scope, int wanted, int best) {
        List<Batch> parts = new ArrayList<>();
        IntArrayList owners = new IntArrayList();
        long[] total = {0};
        run(
                flwor,
                scope,
                best,
                () -> wanted == Executor.ALL ? Chunks.Pace.of(flwor) : Chunks.Pace.HESITANT,
                new Ending() {
                    @Override
                    public Batch compute(Scope tuples) {
                        return executor.evaluate(flwor.result(), tuples).dense();
                    }

                    @Override
                    public boolean accept(Scope tuples, Batch computed) {
                        parts.add(computed);
                        total[0] = Declined.unlessWithin(total[0] + computed.total(), Declined.MAX_ITEMS);
                        if (scope.size > 1) {
                            owners.add(tuples.iterationsIn(scope));
                            Declined.unlessWithin(owners.size(), Declined.MAX_ITEMS);
                        }
                        return total[0] < wanted;
                    }
                });
        if (scope.size == 1 || parts.isEmpty()) {
            return Batch.constant(
                    scope.size, Vectors.concat(parts.stream().map(Batch::items).toList()));
        }
        return Batch.append(parts).grouped(Indexes.starts(owners.toArray(), scope.size));
    }

    long[] count(Flwor flwor, Scope scope) {
        long[] counts = new long[scope.size];
        run(flwor, scope, Executor.ALL, () -> Chunks.Pace.PARALLEL, new Ending() {
            @Override
            public Batch compute(Scope tuples) {
                return Batch.singles(
                        new Longs(tuples.size == 0 ? new long[0] : executor.count(flwor.result(), tuples)));
            }

            @Override
            public boolean accept(Scope tuples, Batch computed) {
                int[] owners = tuples.iterationsIn(scope);
                for (int i = 0; i < owners.length; i++) {
                    counts[owners[i]] += ((Longs) computed.items()).values[i];
                }
                return true;
            }
        });
        return counts;
    }

    static boolean isOnlyLets(Flwor flwor) {
        return flwor.clauses().stream().allMatch(Let.class::isInstance);
    }

    /** @param best how many tuples are wanted of a last {@code order by} */
    void run(Flwor flwor, Scope scope, int best, Supplier<Chunks.Pace> pace, Ending ending) {
        List<Clause> clauses = flwor.clauses();
        int first = clauses.size();
        while (first > 0 && !clauses.get(first - 1).isBlocking()) {
            first--;
        }
        Scope tuples = hold(clauses.subList(0, first), scope, best);
        List<Clause> flowing = clauses.subList(first, clauses.size());
        Chunks.run(
                tuples.size,
                pace,
                (from, to) -> advance(flowing, 0, tuples.slice(from, to), ending),
                stage -> flow(flowing, stage, pace, ending));
    }

    private static @Nullable Clause lastBlocking(Flwor flwor) {
        return flwor.clauses().stream()
                .filter(Clause::isBlocking)
                .reduce((earlier, later) -> later)
                .orElse(null);
    }

    private boolean flow(List<Clause> clauses, Stage stage, Supplier<Chunks.Pace> pace, Ending ending) {
        if (stage.next() == clauses.size()) {
            return ending.accept(stage.tuples(), stage.value());
        }
        For each = (For) clauses.get(stage.next());
        ItemLoop loop = new ItemLoop(stage.value());
        execution.profile.gave(each, loop.total());
        return Chunks.run(
                loop.total(),
                pace,
                (from, to) -> advance(
                        clauses,
                        stage.next() + 1,
                        loop.enter(stage.tuples(), loop.chunk(from, to), each.item(), each.position()),
                        ending),
                next -> flow(clauses, next, pace, ending));
    }

    private Stage advance(List<Clause> clauses, int from, Scope start, Ending ending) {
        int next = from;
        while (next < clauses.size() && !(clauses.get(next) instanceof For)) {
            next++;
        }
        Scope tuples = hold(clauses.subList(from, next), start, Executor.ALL);
        return new Stage(
                tuples,
                next,
                next < clauses.size()
                        ? executor.evaluate(((For) clauses.get(next)).input(), tuples)
                        : ending.compute(tuples));
    }

    /** All tuples that come out of the clauses. */
    Scope hold(List<Clause> clauses, Scope start, int best) {
        Scope tuples = start;
        for (int at = 0; at < clauses.size(); at++) {
            Clause clause = clauses.get(at);
            Scope before = tuples;
            if (clause instanceof Let let) {
                tuples = before.bindLazily(
                        let.variable(), let.value(), () -> executor.evaluateInChunks(let.value(), before));
            } else if (clause instanceof Where where) {
                tuples =
                        before.subset(Indexes.where(executor.conditions.testInChunks(where.condition(), before), true));
            } else if (clause instanceof For each) {
                ItemLoop loop = new ItemLoop(executor.evaluateInChunks(each.input(), before));
                tuples = loop.enter(before, loop.chunk(0, loop.total()), each.item(), each.position());
            } else if (clause instanceof OrderBy order) {
                tuples = before.select(sort(order, before, start, at == clauses.size() - 1 ? best : Executor.ALL));
            } else if (clause instanceof GroupBy group) {
                tuples = new Grouping(execution, before, before.iterationsIn(start)).groups(group, start);
            } else {
                tuples = before.bind(((Numbering) clause).variable(), numbers(before.iterationsIn(start)));
            }
            execution.profile.gave(clause, tuples.size);
        }
        return tuples;
    }

    private int[] sort(OrderBy order, Scope tuples, Scope start, int best) {
        List<SortColumn> keys = new ArrayList<>();
        for (SortKey key : order.keys()) {
            keys.add(new SortColumn(key, executor.evaluateInChunks(key.value(), tuples), execution.controller));
        }
        if (best < tuples.size / 8) {
            execution.profile.ran(order, Profile.TOP_K);
            return SortColumn.top(keys, best);
        }
        int[] sorted = SortColumn.sort(keys);
        int[] owners = Indexes.gather(tuples.iterationsIn(start), sorted);
        return start.size == 1
                ? sorted
                : Indexes.gather(sorted, Indexes.byGroup(owners, Indexes.starts(owners, start.size)));
    }

    private static Batch numbers(int[] owners) {
        long[] numbers = new long[owners.length];
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = i > 0 && owners[i] == owners[i - 1] ? numbers[i - 1] + 1 : 1;
        }
        return Batch.singles(new Longs(numbers));
    }
}
