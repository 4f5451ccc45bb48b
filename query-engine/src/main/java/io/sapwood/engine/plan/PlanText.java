package io.sapwood.engine.plan;

import io.sapwood.engine.plan.Clause.For;
import io.sapwood.engine.plan.Clause.GroupBy;
import io.sapwood.engine.plan.Clause.Let;
import io.sapwood.engine.plan.Clause.OrderBy;
import io.sapwood.engine.plan.Clause.Where;
import io.sapwood.engine.plan.Plan.And;
import io.sapwood.engine.plan.Plan.Atomise;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Combine;
import io.sapwood.engine.plan.Plan.Compare;
import io.sapwood.engine.plan.Plan.Concat;
import io.sapwood.engine.plan.Plan.Constant;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.InOrder;
import io.sapwood.engine.plan.Plan.Join;
import io.sapwood.engine.plan.Plan.NewElement;
import io.sapwood.engine.plan.Plan.Once;
import io.sapwood.engine.plan.Plan.Or;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Truth;
import io.sapwood.engine.plan.Plan.Variable;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.value.StringValue;

/** Writes a plan much as XQuery would, for people to read. */
public final class PlanText {
    private PlanText() {}

    public static String of(Plan plan) {
        if (plan instanceof Constant constant) {
            return constant(constant.value());
        } else if (plan instanceof Variable variable) {
            return variable.name();
        } else if (plan instanceof Documents documents) {
            return documents.name() == null ? "(/)" : "doc('" + documents.name() + "')";
        } else if (plan instanceof Step step) {
            return path(step);
        } else if (plan instanceof Filter filter) {
            return of(filter.input()) + "[" + of(filter.condition()) + "]";
        } else if (plan instanceof Join join) {
            return of(join.input()) + "[" + of(join.match()) + "]";
        } else if (plan instanceof Compare compare) {
            String operator = compare.general() ? compare.operator().toString() : lowerCase(compare.operator());
            return of(compare.left()) + " " + operator + " " + of(compare.right());
        } else if (plan instanceof Call call) {
            boolean implied = call.builtin().isCheck() || call.builtin().isConversion();
            return implied ? of(call.arguments().get(0)) : call.leaf().describe(each(call.arguments()));
        } else if (plan instanceof Atomise
                || plan instanceof Truth
                || plan instanceof Once
                || plan instanceof InOrder) {
            return of(Plans.children(plan).get(0));
        } else if (plan instanceof And || plan instanceof Or) {
            return "(" + String.join(plan instanceof And ? " and " : " or ", each(Plans.children(plan))) + ")";
        } else if (plan instanceof Combine combine) {
            return "(" + of(combine.left()) + " " + lowerCase(combine.operator()) + " " + of(combine.right()) + ")";
        } else if (plan instanceof Flwor flwor) {
            return flwor.clauses().stream().map(clause -> of(clause) + " ").collect(Collectors.joining()) + "return "
                    + of(flwor.result());
        } else if (plan instanceof NewElement element) {
            return "<" + element.name() + ">…";
        }
        String function =
                plan instanceof Concat ? "" : plan.getClass().getSimpleName().toLowerCase(Locale.ROOT);
        return function + "(" + String.join(", ", each(Plans.children(plan))) + ")";
    }

    public static String of(Clause clause) {
        if (clause instanceof For each) {
            return "for " + of(each.item()) + " in " + of(each.input());
        } else if (clause instanceof Let let) {
            return "let " + of(let.variable()) + " := " + of(let.value());
        } else if (clause instanceof Where where) {
            return "where " + of(where.condition());
        } else if (clause instanceof OrderBy order) {
            return "order by "
                    + order.keys().stream()
                            .map(key -> of(key.value()) + (key.descending() ? " descending" : ""))
                            .collect(Collectors.joining(", "));
        } else if (clause instanceof GroupBy group) {
            return "group by "
                    + String.join(
                            ", ", each(group.keys().stream().map(Let::value).toList()));
        }
        return "count " + of(clause.variables().get(0));
    }

    private static String path(Step step) {
        String start = of(step.input());
        String slash = start.equals(".") && !step.axis().isDeep() ? "" : start.equals("(/)") ? "/" : start + "/";
        return slash
                + switch (step.axis()) {
                    case CHILD -> "";
                    case ATTRIBUTE -> "@";
                    case DESCENDANT -> "/";
                    default -> step.axis() + "::";
                }
                + step.test();
    }

    private static String constant(GroundedValue value) {
        if (value.getLength() != 1) {
            return value.getLength() == 0 ? "()" : "(" + constant(value.head()) + ", …)";
        }
        return value.head() instanceof StringValue text
                ? "'" + text.getStringValue() + "'"
                : value.head().toShortString();
    }

    private static List<String> each(List<Plan> plans) {
        return plans.stream().map(PlanText::of).toList();
    }

    private static String lowerCase(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
