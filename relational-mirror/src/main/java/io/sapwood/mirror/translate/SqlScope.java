package io.sapwood.mirror.translate;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.plan.Clause;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** What the variables of a plan stand for. Immutable. */
record SqlScope(Map<Variable, Binding> bindings) {
    static final SqlScope OUTERMOST = new SqlScope(Map.of());

    sealed interface Binding {}

    /** The item of a turn of a loop. It is computed only if it is used. */
    record Turn(Deferred item) implements Binding {}

    /** A plan with the scope that it was written in. That of a {@code let} is translated wherever it is used. */
    record Scoped(Plan plan, SqlScope scope) implements Binding {}

    interface Deferred {
        Atom get() throws XPathException;
    }

    SqlScope with(Variable variable, Atom item) {
        return with(variable, new Turn(() -> item));
    }

    SqlScope with(Variable variable, Plan definition) {
        return with(variable, new Scoped(definition, this));
    }

    SqlScope with(Variable variable, Binding binding) {
        Map<Variable, Binding> more = new HashMap<>(bindings);
        more.put(variable, binding);
        return new SqlScope(more);
    }

    /** The plan, or what it is defined as if it is a variable of {@code let}. */
    Scoped resolve(Plan plan) {
        return plan instanceof Variable variable && bindings.get(variable) instanceof Scoped definition
                ? definition.scope().resolve(definition.plan())
                : new Scoped(plan, this);
    }

    /** The item of a loop's variable; null for any other plan. */
    @Nullable
    Atom item(Plan plan) throws XPathException {
        return plan instanceof Variable variable && bindings.get(variable) instanceof Turn turn
                ? turn.item().get()
                : null;
    }

    /** Whether a plan is seen to give no nodes. */
    boolean givesValues(Plan given) throws XPathException {
        Guard.check();
        Scoped resolved = resolve(given);
        Plan plan = resolved.plan();
        SqlScope scope = resolved.scope();
        Atom item = scope.item(plan);
        if (item != null) {
            return !item.isNode();
        } else if (plan instanceof Plan.Flwor flwor) {
            for (Clause clause : flwor.clauses()) {
                for (Variable variable : clause.variables()) {
                    scope = scope.with(
                            variable,
                            clause instanceof Clause.Let let
                                    ? let.value()
                                    : clause instanceof Clause.For each
                                                    && each.item().equals(variable)
                                            ? each.input()
                                            : Plan.ONE);
                }
            }
            return scope.givesValues(flwor.result());
        } else if (plan instanceof Plan.If choice) {
            return scope.givesValues(choice.then()) && scope.givesValues(choice.otherwise());
        } else if (plan instanceof Plan.Concat concat) {
            return scope.giveValues(concat.parts());
        } else if (plan instanceof Plan.Filter
                || plan instanceof Plan.Slice
                || plan instanceof Plan.Reverse
                || (plan instanceof Call call && call.builtin().isCheck())) {
            return scope.givesValues(Plans.children(plan).get(0));
        }
        return plan instanceof Call call
                ? !call.leaf().givesNodes()
                : plan instanceof Plan.Constant
                        || plan instanceof Plan.Atomise
                        || plan instanceof Plan.Count
                        || plan instanceof Plan.Compare
                        || Plans.isBoolean(plan);
    }

    boolean giveValues(List<Plan> plans) throws XPathException {
        for (Plan plan : plans) {
            if (!givesValues(plan)) {
                return false;
            }
        }
        return true;
    }
}
