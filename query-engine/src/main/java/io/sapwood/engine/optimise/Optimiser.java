package io.sapwood.engine.optimise;

import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Variable;
import java.util.HashMap;
import java.util.Map;

/** Optimises the plans of one query. No rule looks at the data, so a plan holds for every snapshot. For one thread. */
public final class Optimiser {
    private final Map<Plan, Integer> invariants = new HashMap<>();
    private final int firstId;
    private int variables;
    private int joins;

    public Optimiser() {
        this(0);
    }

    private Optimiser(int firstId) {
        this.firstId = firstId;
    }

    /** For rewriting a plan that another has made. No query has as many parts as its ids start at. */
    public static Optimiser afterAllOthers() {
        return new Optimiser(1 << 30);
    }

    /** A variable that differs from all others of the query. */
    public Variable variable(String name, boolean single) {
        return new Variable(firstId + variables++, name, single);
    }

    /** Gives one form to the many phrasings of a question. */
    public Plan simplify(Plan plan) {
        return new Simplifier(this).simplify(plan);
    }

    /**
     * Takes out of the loops of a simplified plan what does not vary with them, and finds the joins.
     *
     * @param repeated whether the plan as a whole may be in a loop
     */
    public Plan hoist(Plan plan, boolean repeated) {
        return new Hoister(this).hoist(plan, repeated);
    }

    int idOfInvariant(Plan plan) {
        return invariants.computeIfAbsent(plan, unused -> firstId + invariants.size());
    }

    int nextJoin() {
        return firstId + joins++;
    }
}
