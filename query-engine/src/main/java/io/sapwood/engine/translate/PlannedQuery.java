package io.sapwood.engine.translate;

import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.sandbox.Sandbox;
import java.util.Iterator;
import net.sf.saxon.Controller;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GlobalVariableReference;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.flwor.TupleExpression;
import net.sf.saxon.expr.instruct.GlobalParam;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.DynamicQueryContext;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.SequenceType;

/** A query as one simplified plan, whatever it reads, for an engine that has no Saxon to fall back on. For one thread. */
public final class PlannedQuery {
    private final Plan plan;
    private final Controller controller;
    private final QueryModule module;

    public PlannedQuery(Sandbox sandbox, CompiledQuery.Source source) throws XPathException {
        Variables variables = new Variables(source.variables(), source.namespaces());
        long collations = sandbox.otherCollationsResolved();
        Compilation compilation = new Compilation(
                sandbox,
                source.namespaces(),
                (expression, in, ownFocus) ->
                        CompiledQuery.parsed(withValues(expression, in, variables), !ownFocus, source));
        XQueryExpression query = compilation.compile(source.text(), variables);
        if (compilation.isUpdating()) {
            throw new XPathException("This query updates, and the SQL engine only reads.", "XUST0001");
        }
        module = query.getMainModule();
        Expression body = query.getBody();
        if (!source.hasDocument()
                && ExpressionTool.dependsOnFocus(body)
                && query.getExecutable().getGlobalContextRequirement() == null) {
            throw new XPathException("The context item is absent", "XPDY0002", body.getLocation());
        }
        Planner planner = new Planner(
                collations == sandbox.otherCollationsResolved(),
                false,
                CompiledQuery.functionsOf(query),
                CompiledQuery.variablesOf(query));
        plan = planner.simplified(body, source.hasDocument() ? new Documents(false, null) : null);

        controller = sandbox.controller(query.getExecutable());
        DynamicQueryContext dynamic = new DynamicQueryContext(sandbox);
        variables.supply(module, dynamic);
        dynamic.initializeController(controller);
    }

    public Plan plan() {
        return plan;
    }

    /** What the plan's leaves are opened with. It has the request's variables, and no documents. */
    public Controller controller() {
        return controller;
    }

    /** The prolog. */
    public QueryModule module() {
        return module;
    }

    /** An external variable without a type becomes its value, whose type then decides such things as whether it is a position. */
    private static Expression withValues(Expression expression, QueryModule module, Variables variables) {
        if (expression instanceof GlobalVariableReference reference) {
            GroundedValue value = variables.get(reference.getVariableName());
            return value != null && isUntypedExternal(reference.getVariableName(), module)
                    ? Literal.makeLiteral(value, expression)
                    : expression;
        }
        if (!(expression instanceof TupleExpression)) {
            Expressions.rewriteOperands(expression, operand -> withValues(operand, module, variables));
        }
        return expression;
    }

    private static boolean isUntypedExternal(StructuredQName name, QueryModule module) {
        for (Iterator<GlobalVariable> declared = module.getModuleVariables(); declared.hasNext(); ) {
            GlobalVariable variable = declared.next();
            if (variable.getVariableQName().equals(name)) {
                return variable instanceof GlobalParam
                        && variable.getRequiredType().equals(SequenceType.ANY_SEQUENCE);
            }
        }
        return false;
    }
}
