package io.sapwood.engine.spread;

import io.sapwood.engine.plan.Plan;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** A part of a query that every shard computes for its own documents. */
sealed interface PlanFragment {
    /** What a shard evaluates. It has no free variables. */
    Plan plan();

    /**
     * Stored nodes. A shard answers with a row of positions for each document.
     *
     * @param wanted so many of the first suffice, of each shard and, if {@code isOrdered}, of all
     * @param isOrdered whether the plan gives them in document order
     * @param merge makes the fragment's replacement of all the nodes, in document order
     */
    record Nodes(Plan plan, long wanted, boolean isOrdered, UnaryOperator<Plan> merge) implements PlanFragment {}

    /**
     * Rows of atomic values. For each row the plan gives a node if it {@code isPlaced}, and then each cell after its length.
     *
     * @param merge makes the fragment's replacement of all the rows
     */
    record Table(Plan plan, int columns, boolean isPlaced, Function<List<ShardRow>, Plan> merge)
            implements PlanFragment {}
}
