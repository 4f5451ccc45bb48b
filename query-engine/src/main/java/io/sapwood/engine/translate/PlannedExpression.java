package io.sapwood.engine.translate;

import io.sapwood.engine.execute.Execution;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.PlanText;
import io.sapwood.engine.vector.Declined;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.OperandRole;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;

/** A plan inside a part of the query that Saxon evaluates. Its operands give the values of the plan's free variables. */
final class PlannedExpression extends StandIn {
    private final Plan plan;
    private final List<Variable> variables;
    private final List<Operand> operands = new ArrayList<>();

    PlannedExpression(Expression original, Plan plan, Map<Variable, Expression> arguments) {
        super(original);
        this.plan = plan;
        variables = List.copyOf(arguments.keySet());
        arguments.values().forEach(argument -> operands.add(new Operand(this, argument, OperandRole.NAVIGATE)));
    }

    @Override
    public Iterable<Operand> operands() {
        return operands;
    }

    @Override
    public SequenceIterator iterate(XPathContext context) throws XPathException {
        Map<Variable, SequenceIterator> arguments = new HashMap<>();
        try {
            for (int at = 0; at < variables.size(); at++) {
                arguments.put(
                        variables.get(at), operands.get(at).getChildExpression().iterate(context));
            }
            return Execution.of(context).evaluate(plan, arguments);
        } catch (XPathException e) {
            // Saxon might never have asked for that variable.
            throw new Declined(e);
        } catch (UncheckedXPathException e) {
            throw new Declined(e.getXPathException());
        }
    }

    @Override
    public String toString() {
        return PlanText.of(plan);
    }
}
