package io.sapwood.engine.execute;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.compute.DistinctKeys;
import io.sapwood.engine.compute.Domain;
import io.sapwood.engine.plan.Clause.GroupBy;
import io.sapwood.engine.plan.Clause.Let;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.Longs;
import java.util.ArrayList;
import java.util.List;

/** One evaluation of a {@code group by}. Each key refines the groups that those before it have made. */
final class Grouping {
    private final Execution execution;
    private final Scope tuples;
    private final int[] owners;

    /** @param owners for each tuple, the iteration of the whole FLWOR that it belongs to */
    Grouping(Execution execution, Scope tuples, int[] owners) {
        this.execution = execution;
        this.tuples = tuples;
        this.owners = owners;
    }

    /** A scope below {@code start}, with a tuple for each group. */
    Scope groups(GroupBy clause, Scope start) {
        List<Batch> keys = new ArrayList<>();
        int[] classes = start.size == 1 ? null : owners;
        for (Let key : clause.keys()) {
            Batch values =
                    execution.executor.evaluateInChunks(key.value(), tuples).dense();
            keys.add(values);
            classes = classes == null ? classesOf(values) : refine(classes, classesOf(values));
        }
        IntArrayList distinct = new IntArrayList();
        int[] groupOf = Indexes.renumber(requireNonNull(classes), distinct);
        int[] firsts = new int[distinct.size()];
        for (int tuple = groupOf.length - 1; tuple >= 0; tuple--) {
            firsts[groupOf[tuple]] = tuple;
        }

        Scope groups = start.select(Indexes.gather(owners, firsts));
        for (int key = 0; key < keys.size(); key++) {
            groups =
                    groups.bind(clause.keys().get(key).variable(), keys.get(key).pick(firsts));
        }
        for (Let kept : clause.kept()) {
            groups = groups.bindLazily(kept.variable(), null, () -> {
                int[] starts = Indexes.starts(groupOf, firsts.length);
                return execution
                        .executor
                        .evaluateInChunks(kept.value(), tuples)
                        .pick(Indexes.byGroup(groupOf, starts))
                        .grouped(starts);
            });
        }
        return groups;
    }

    /** 0 for a tuple without a value. */
    private int[] classesOf(Batch values) {
        if (!values.hasCounts(0, 1)) {
            throw new Declined("a grouping key has several values");
        }
        int[] ofValues = DistinctKeys.classes(values.items(), execution.controller);
        if (values.isSingles()) {
            return ofValues;
        }
        int[] classes = new int[values.size()];
        for (int i = 0; i < classes.length; i++) {
            classes[i] = values.count(i) == 0 ? 0 : ofValues[values.from(i)] + 1;
        }
        return classes;
    }

    private static int[] refine(int[] classes, int[] others) {
        long[] pairs = new long[classes.length];
        for (int i = 0; i < pairs.length; i++) {
            pairs[i] = (long) classes[i] << Integer.SIZE | others[i];
        }
        return new DistinctKeys(Domain.LONG).add(new Longs(pairs));
    }
}
