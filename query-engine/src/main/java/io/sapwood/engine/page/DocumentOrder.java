package io.sapwood.engine.page;

import io.sapwood.engine.pattern.Axis;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.plan.Clause;
import io.sapwood.engine.plan.Clause.For;
import io.sapwood.engine.plan.Clause.GroupBy;
import io.sapwood.engine.plan.Clause.OrderBy;
import io.sapwood.engine.plan.Direction;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.If;
import io.sapwood.engine.plan.Plan.InOrder;
import io.sapwood.engine.plan.Plan.Slice;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether all of a plan's result is in document order. That a page of it is says nothing of the pages to come, so the
 * answer is taken from the plan and the collection's paths.
 */
public final class DocumentOrder {
    private final PathDictionary paths;

    /** Of the loops' variables. Null where it is not known. */
    private final Map<Variable, @Nullable PathPattern> patterns = new HashMap<>();

    private DocumentOrder(PathDictionary paths) {
        this.paths = paths;
    }

    /** Whether the stored nodes that a simplified plan gives are sure to come once each and in document order. */
    public static boolean holds(Plan plan, PathDictionary paths) {
        return new DocumentOrder(paths).isOrdered(plan);
    }

    private boolean isOrdered(Plan plan) {
        if (Plans.isOrdered(plan) || plan.equals(Plan.EMPTY)) {
            return true;
        } else if (plan instanceof Flwor flwor) {
            return isOrderedLoop(flwor);
        } else if (plan instanceof If choice) {
            return isOrdered(choice.then()) && isOrdered(choice.otherwise());
        }
        return (plan instanceof Filter || plan instanceof Slice)
                && isOrdered(Plans.children(plan).get(0));
    }

    /** Each {@code for} takes nodes in order, and what it makes of one comes before all that it makes of the next. */
    private boolean isOrderedLoop(Flwor flwor) {
        Variable outer = null;
        for (Clause clause : flwor.clauses()) {
            if (clause instanceof For each) {
                if (!isOrdered(each.input()) || (outer != null && !keepsApart(each.input(), outer))) {
                    return false;
                }
                outer = each.item();
                patterns.put(outer, pattern(each.input()));
            } else if (clause instanceof OrderBy || clause instanceof GroupBy) {
                return false;
            }
        }
        return isOrdered(flwor.result()) && (outer == null || keepsApart(flwor.result(), outer));
    }

    /** Whether what the plan gives for one node of a loop ends before the next node. */
    private boolean keepsApart(Plan plan, Variable node) {
        PathPattern pattern = patterns.get(node);
        return Plans.staysBelow(plan, node)
                && (staysInStartTag(plan) || (pattern != null && !nests(pattern.resolve(paths))));
    }

    private static boolean staysInStartTag(Plan plan) {
        if (plan instanceof Step step) {
            return (step.axis() == Direction.ATTRIBUTE || step.axis() == Direction.SELF)
                    && staysInStartTag(step.input());
        } else if (plan instanceof If choice) {
            return staysInStartTag(choice.then()) && staysInStartTag(choice.otherwise());
        }
        return plan instanceof Filter filter
                ? staysInStartTag(filter.input())
                : plan instanceof Variable || plan.equals(Plan.EMPTY);
    }

    /** One that reaches all of the plan's nodes, if there is such. */
    private @Nullable PathPattern pattern(Plan plan) {
        if (plan instanceof Step step) {
            PathPattern start = pattern(step.input());
            Axis axis = step.axis().downward();
            return start == null || axis == null ? null : start.then(axis, step.test());
        } else if (plan instanceof Filter || plan instanceof Slice || plan instanceof InOrder) {
            return pattern(Plans.children(plan).get(0));
        }
        return plan instanceof Documents ? PathPattern.EMPTY : patterns.get(plan);
    }

    /** Whether one of the paths leads on from another. */
    private boolean nests(PathSet set) {
        for (int path : set.toBitSet().stream().toArray()) {
            for (int above = path; above != PathDictionary.ROOT; ) {
                above = paths.parent(above);
                if (set.contains(above)) {
                    return true;
                }
            }
        }
        return false;
    }
}
