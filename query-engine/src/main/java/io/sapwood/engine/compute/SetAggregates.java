package io.sapwood.engine.compute;

import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.vector.Doubles;
import io.sapwood.engine.vector.NodeSet;
import io.sapwood.engine.vector.Selection;
import io.sapwood.engine.vector.Vector;
import io.sapwood.store.column.Column;
import io.sapwood.store.column.Totals;
import org.jspecify.annotations.Nullable;

/** Aggregates of the values of a set of nodes, from what segments know of their columns, where that gives the same. */
public final class SetAggregates {
    private SetAggregates() {}

    /** Null unless the set is ranges of columns that are all numbers, and their order cannot change the result. */
    public static @Nullable Vector ofNumbers(Builtin function, NodeSet nodes) {
        boolean adds = function == Builtin.SUM || function == Builtin.AVG;
        if (nodes.size() == 0 || !(adds || function == Builtin.MIN || function == Builtin.MAX)) {
            return null;
        }
        Totals totals = new Totals();
        for (int at = 0; at < nodes.pathCount(); at++) {
            Column column = nodes.trees().ownValues(nodes.pathAt(at));
            Selection selection = nodes.selectionAt(at);
            if (column == null || !selection.isRange() || !column.isNumbers() || (adds && !column.isRound())) {
                return null;
            }
            column.addTo(totals, selection.from(), selection.to());
        }
        double result = adds
                ? totals.sum() / (function == Builtin.AVG ? nodes.size() : 1)
                : function == Builtin.MIN ? totals.least() : totals.greatest();
        // Of two zeros, the first is the least and the greatest.
        boolean same = adds ? totals.isSumExact() : result != 0 || totals.isSumExact();
        return same ? new Doubles(new double[] {result}) : null;
    }

    /** A part of the set that has the first node with each of its values. */
    public static NodeSet firsts(NodeSet nodes) {
        return nodes.keep((path, selection) -> {
            Column column = nodes.trees().ownValues(path);
            return column == null || !selection.isRange() || column.codeCount() > column.size() / 2
                    ? selection
                    : Selection.ofUnsorted(column.firsts(selection.from(), selection.to()));
        });
    }
}
