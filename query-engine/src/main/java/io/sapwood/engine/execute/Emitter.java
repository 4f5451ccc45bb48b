package io.sapwood.engine.execute;

import io.sapwood.engine.plan.Clause.OrderBy;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Concat;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.If;
import io.sapwood.engine.plan.Plan.NewElement;
import io.sapwood.engine.vector.Batch;

/** Writes the value of a plan as it is computed, so that a result of any length takes the memory of one chunk. */
final class Emitter {
    /** Up to so many items are computed as a whole, which lets a sort keep only the best. */
    private static final int SHORT_PAGE = 10_000;

    private static final int ITEMS_AT_A_TIME = 4_096;

    private final Execution execution;
    private final Executor executor;
    private final Sink sink;
    private final ItemWriter writer;

    Emitter(Execution execution, Sink sink) {
        this.execution = execution;
        this.sink = sink;
        executor = execution.executor;
        writer = new ItemWriter(sink);
    }

    /** The scope has one iteration. The sink ends the evaluation once it has the {@code wanted} items. */
    void emit(Plan plan, Scope scope, long wanted) {
        if (plan instanceof NewElement element) {
            sink.startElement(element);
            element.content().forEach(part -> emit(part, scope, Long.MAX_VALUE));
            sink.endElement();
            execution.profile.gave(plan, 1);
        } else if (plan instanceof Concat concat) {
            concat.parts().forEach(part -> emit(part, scope, wanted));
        } else if (plan instanceof If choice) {
            emit(
                    executor.conditions.test(choice.condition(), scope)[0] ? choice.then() : choice.otherwise(),
                    scope,
                    wanted);
        } else if (plan instanceof Flwor flwor
                && (wanted > SHORT_PAGE || flwor.clauses().stream().noneMatch(OrderBy.class::isInstance))) {
            loop(flwor, scope, wanted);
        } else {
            int limit = wanted > SHORT_PAGE ? Executor.ALL : (int) wanted;
            Batch value = executor.evaluate(plan, scope, limit);
            write(limit == Executor.ALL ? value : Sequences.cut(value, limit));
        }
    }

    private void loop(Flwor flwor, Scope scope, long wanted) {
        // Nodes that are only written have no document order, so they may be made on any core.
        Chunks.Pace pace = wanted > SHORT_PAGE ? Chunks.Pace.PARALLEL : Chunks.Pace.HESITANT;
        executor.flwors.run(flwor, scope, Executor.ALL, () -> pace, new Flwors.Ending() {
            @Override
            public Batch compute(Scope tuples) {
                return tuples.size == 1 ? Batch.empty(0) : executor.evaluate(flwor.result(), tuples);
            }

            @Override
            public boolean accept(Scope tuples, Batch computed) {
                if (tuples.size == 1) {
                    emit(flwor.result(), tuples, wanted);
                } else {
                    execution.profile.gave(flwor, computed);
                    write(computed);
                }
                return true;
            }
        });
    }

    /** Stored values are read a few at a time, as there may be more than fit in memory. */
    private void write(Batch batch) {
        ItemLoop loop = new ItemLoop(batch);
        for (long start = 0; start < loop.total(); start += ITEMS_AT_A_TIME) {
            long first = start;
            Chunks.run(
                    Math.min(ITEMS_AT_A_TIME, loop.total() - start),
                    () -> Chunks.Pace.SERIAL,
                    (from, to) -> batch.items()
                            .gather(loop.chunk(first + from, first + to).indexes())
                            .plain(),
                    items -> {
                        writer.write(Batch.constant(1, items), 0);
                        return true;
                    });
        }
    }
}
