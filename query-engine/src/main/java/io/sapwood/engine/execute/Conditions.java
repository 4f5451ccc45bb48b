package io.sapwood.engine.execute;

import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.And;
import io.sapwood.engine.plan.Plan.Compare;
import io.sapwood.engine.plan.Plan.Exists;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Join;
import io.sapwood.engine.plan.Plan.Not;
import io.sapwood.engine.plan.Plan.Or;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Truth;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Booleans;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.Vector;
import io.sapwood.engine.vector.Vectors;
import java.util.Arrays;
import java.util.List;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.trans.XPathException;

/** Evaluates a plan for its effective boolean value. */
final class Conditions {
    private final Execution execution;
    private final Executor executor;

    Conditions(Execution execution, Executor executor) {
        this.execution = execution;
        this.executor = executor;
    }

    /** The result is not to be changed. */
    boolean[] test(Plan condition, Scope scope) {
        if (scope.size == 0) {
            return new boolean[0];
        } else if (condition instanceof Compare compare) {
            return compare(
                    compare, executor.evaluate(compare.left(), scope), executor.evaluate(compare.right(), scope));
        } else if (condition instanceof And and) {
            return untilDecided(and.conditions(), false, scope);
        } else if (condition instanceof Or or) {
            return untilDecided(or.conditions(), true, scope);
        } else if (condition instanceof Truth truth) {
            return test(truth.input(), scope);
        }
        boolean[] result = new boolean[scope.size];
        if (condition instanceof Not not) {
            boolean[] opposite = test(not.condition(), scope);
            for (int i = 0; i < result.length; i++) {
                result[i] = !opposite[i];
            }
        } else if (condition instanceof Exists exists && exists.input() instanceof Join) {
            long[] counts = executor.count(exists.input(), scope);
            for (int i = 0; i < result.length; i++) {
                result[i] = counts[i] > 0;
            }
        } else if (condition instanceof Exists exists) {
            Batch items = executor.evaluate(exists.input(), scope, nearestEnd(exists.input()));
            for (int i = 0; i < result.length; i++) {
                result[i] = items.count(i) > 0;
            }
        } else {
            return truths(executor.evaluate(condition, scope), result);
        }
        return result;
    }

    boolean[] testInChunks(Plan condition, Scope scope) {
        return scope.size == 0
                ? new boolean[0]
                : ((Booleans) executor.evaluateInChunks(new Truth(condition), scope)
                                .items())
                        .values;
    }

    /** A value comparison gives nothing if a side does. */
    Batch valueComparison(Compare compare, Scope scope) {
        Batch left = executor.evaluate(compare.left(), scope);
        Batch right = executor.evaluate(compare.right(), scope);
        Booleans holds = new Booleans(compare(compare, left, right));
        int[] to = new int[scope.size];
        Arrays.setAll(to, i -> i + Math.min(left.count(i), right.count(i)));
        return Batch.ranges(holds, Indexes.range(0, scope.size), to).dense();
    }

    private boolean[] compare(Compare compare, Batch left, Batch right) {
        return execution.comparisons.any(compare.operator(), compare.general(), left, right);
    }

    /** The limit that finds some item soonest. */
    private static int nearestEnd(Plan plan) {
        return plan instanceof Filter filter
                ? nearestEnd(filter.input())
                : plan instanceof Step step && step.axis().isReverse() ? -1 : 1;
    }

    private boolean[] untilDecided(List<Plan> conditions, boolean decisive, Scope scope) {
        boolean[] result = test(conditions.get(0), scope).clone();
        for (Plan condition : conditions.subList(1, conditions.size())) {
            int[] open = Indexes.where(result, !decisive);
            boolean[] holds = test(condition, scope.subset(open));
            for (int i = 0; i < open.length; i++) {
                result[open[i]] = holds[i];
            }
        }
        return result;
    }

    private static boolean[] truths(Batch value, boolean[] result) {
        Vector items = value.items();
        if (value.isSingles() && items instanceof Booleans booleans) {
            return booleans.values;
        }
        for (int i = 0; i < result.length; i++) {
            if (value.count(i) > 0 && !Vectors.isNodes(items)) {
                Item first = items.item(value.from(i));
                if (value.count(i) > 1 && !(first instanceof NodeInfo)) {
                    throw new Declined("several values have no effective boolean value");
                }
                result[i] = truthOf(first);
            } else {
                result[i] = value.count(i) > 0;
            }
        }
        return result;
    }

    private static boolean truthOf(Item item) {
        try {
            return ExpressionTool.effectiveBooleanValue(item);
        } catch (XPathException e) {
            throw new Declined(e);
        }
    }
}
