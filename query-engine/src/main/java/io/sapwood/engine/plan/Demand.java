package io.sapwood.engine.plan;

import io.sapwood.engine.pattern.Axis;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.plan.Plan.Atomise;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Compare;
import io.sapwood.engine.plan.Plan.Constant;
import io.sapwood.engine.plan.Plan.Exists;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Variable;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.value.NumericValue;

/**
 * Something that a condition demands of its node: that a pattern reaches from it a node whose value passes a comparison.
 *
 * @param values do not depend on the node
 * @param source the comparison that makes the demand
 */
public record Demand(PathPattern pattern, Comparison operator, Plan values, Plan source) {
    /** A node passes the condition only if it meets all of these. */
    public static List<Demand> of(Plan condition, Variable item) {
        List<Demand> demands = new ArrayList<>();
        for (Plan part : Plans.conjuncts(condition)) {
            if (part instanceof Compare compare) {
                Compare turned = Plans.withOnLeft(compare, item);
                Plan operand = turned.left();
                while (operand instanceof Call call
                        && call.builtin().isConversion()
                        && (isNumber(turned.right()) || !call.builtin().isToDouble())) {
                    operand = call.arguments().get(0);
                }
                if (operand instanceof Atomise values && !Plans.uses(turned.right(), item)) {
                    below(
                            values.input(),
                            item,
                            List.of(new Demand(PathPattern.EMPTY, turned.operator(), turned.right(), part)),
                            demands);
                }
            } else if (part instanceof Exists exists) {
                below(exists.input(), item, List.of(), demands);
            }
        }
        return demands;
    }

    private static boolean isNumber(Plan plan) {
        return plan instanceof Constant constant && constant.value() instanceof NumericValue;
    }

    /** Adds what is demanded of the nodes of a downward path, as demands of its start, if that is the item. */
    private static void below(Plan path, Variable item, List<Demand> ofEnd, List<Demand> demands) {
        Axis axis = path instanceof Step step ? step.axis().downward() : null;
        if (path.equals(item)) {
            demands.addAll(ofEnd);
        } else if (axis != null) {
            PathPattern first = PathPattern.EMPTY.then(axis, ((Step) path).test());
            below(
                    ((Step) path).input(),
                    item,
                    ofEnd.stream()
                            .map(demand -> new Demand(
                                    first.then(demand.pattern), demand.operator, demand.values, demand.source))
                            .toList(),
                    demands);
        } else if (path instanceof Filter filter) {
            List<Demand> all = new ArrayList<>(ofEnd);
            of(filter.condition(), filter.item()).stream()
                    .filter(demand -> !Plans.uses(demand.values, item))
                    .forEach(all::add);
            below(filter.input(), item, all, demands);
        }
    }
}
