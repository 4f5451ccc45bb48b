package io.sapwood.engine.translate;

import io.sapwood.engine.sandbox.Sandbox;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.Controller;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.SuppliedParameterReference;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.query.DynamicQueryContext;
import net.sf.saxon.query.QueryModule;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.trans.XPathException;

/** A query as it was written: parsed, with its names resolved, but neither checked for types nor optimised. */
public final class ParsedQuery {
    private final List<Expression> expressions = new ArrayList<>();
    private final XQueryExpression shell;
    private final DynamicQueryContext supplied;

    public ParsedQuery(Sandbox sandbox, CompiledQuery.Source source) throws XPathException {
        Variables variables = new Variables(source.variables(), source.namespaces());
        // Saxon goes on with a stand-in that fits any type, and so leaves the real expression as it is.
        shell = new Compilation(sandbox, source.namespaces(), (expression, module, ownFocus) -> {
                    expressions.add(expression);
                    return new SuppliedParameterReference(0);
                })
                .compile(source.text(), variables);
        supplied = new DynamicQueryContext(sandbox);
        variables.supply(shell.getMainModule(), supplied);
    }

    /** The prolog. */
    public QueryModule module() {
        return shell.getMainModule();
    }

    /** The outermost expressions: those in the prolog, if any, and then those that commas separate in the body. */
    public List<Expression> expressions() {
        return expressions;
    }

    /** What the request gives to a variable that is declared external, as the declared type. */
    public GroundedValue valueOf(GlobalVariable variable) throws XPathException {
        Controller controller = new Controller(shell.getConfiguration(), shell.getExecutable());
        GroundedValue value = supplied.getParameters()
                .convertParameterValue(
                        variable.getVariableQName(), variable.getRequiredType(), true, controller.newXPathContext());
        if (value == null) {
            throw new XPathException(
                    "The variable $" + variable.getVariableQName().getDisplayName() + " is not given in \"variables\".",
                    "XPDY0002");
        }
        return value;
    }
}
