package io.sapwood.engine.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.tree.Forest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.LastItemExpression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.SingleItemFilter;
import net.sf.saxon.expr.StaticContext;
import net.sf.saxon.expr.SubscriptExpression;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.VariableReference;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.functions.Count;
import net.sf.saxon.lib.NamespaceConstant;
import net.sf.saxon.query.XQueryExpression;
import net.sf.saxon.query.XQueryFunction;

/**
 * Plans one query, in two passes around Saxon's optimiser. The first puts paths on the path index. The second finds the
 * predicates, joins, counts and positions that the optimiser has left next to those paths. Each also adds checkpoints.
 */
public final class Planner {
    private final Forest forest;
    private final boolean indexes;
    private final boolean explained;
    private final PathRewriter paths;
    private final FootprintFinder footprint = new FootprintFinder();
    private final Set<UserFunction> functions = Collections.newSetFromMap(new IdentityHashMap<>());
    private final List<Expression> bodies = new ArrayList<>();

    /** Without {@code indexes} the query navigates. If it is {@code explained}, operators count their rows. */
    public Planner(Forest forest, boolean indexes, boolean explained) {
        this.forest = forest;
        this.indexes = indexes;
        this.explained = explained;
        paths = new PathRewriter(forest, indexes, explained);
    }

    /** The first pass, over an outermost expression. {@code ownFocus} if the query declares its context item. */
    public Expression parsed(Expression expression, StaticContext scope, boolean ownFocus) {
        Expression rewritten = paths.rewrite(expression, ownFocus ? null : paths.outermostRoot());
        if (forest.isStanding()) {
            footprint.add(rewritten, NamespaceConstant.CODEPOINT_COLLATION_URI.equals(scope.getDefaultCollationName()));
        }
        return Checkpoints.parsed(rewritten);
    }

    /** Only for a standing query, once it has been parsed. */
    public Footprint footprint() {
        return footprint.footprint();
    }

    /** The second pass, over a query with its functions and variables. */
    public void compiled(XQueryExpression query) {
        List<GlobalVariable> variables = query.getPackageData().getGlobalVariableList().stream()
                .filter(variable -> variable.getBody() != null)
                .toList();
        for (XQueryFunction function :
                query.getMainModule().getGlobalFunctionLibrary().getFunctionDefinitions()) {
            plan(function.getUserFunction());
        }
        variables.forEach(variable -> variable.setBody(plan(variable.getBody())));
        query.setBody(compiled(query.getBody()));
        for (GlobalVariable variable : variables) {
            variable.setBody(Checkpoints.held(guard(variable.getBody())));
        }
    }

    /** The second pass, over an expression and every function that has been met. */
    public Expression compiled(Expression expression) {
        Expression guarded = guard(plan(expression));
        for (UserFunction function : functions) {
            function.setBody(new Checkpoint(guard(function.getBody()), Checkpoint.Watch.NOTHING));
        }
        functions.forEach(UserFunction::computeEvaluationMode);
        return guarded;
    }

    /** The plan, with what its operators have counted so far. */
    public JsonNode explain(long items) {
        ObjectNode root = Tally.node("query", indexes ? "" : "by navigation, without indexes", items, items);
        bodies.forEach(body -> root.withArrayProperty("children").addAll(explain(body)));
        return root;
    }

    /** The outermost operators in an expression, each with those inside it. */
    static List<ObjectNode> explain(Expression expression) {
        List<ObjectNode> inner = new ArrayList<>();
        expression.operands().forEach(operand -> inner.addAll(explain(operand.getChildExpression())));
        if (!(expression instanceof Operator operator)) {
            return inner;
        }
        ObjectNode node = operator.explain();
        node.withArrayProperty("children").addAll(inner);
        return List.of(node);
    }

    private Expression guard(Expression body) {
        bodies.add(body);
        return OrderComparison.within(Checkpoints.compiled(body));
    }

    private void plan(UserFunction function) {
        if (functions.add(function)) {
            function.setBody(plan(function.getBody()));
        }
    }

    /** From the top down, so that an operator reads its predicates before anything in them is replaced. */
    private Expression plan(Expression expression) {
        UserFunction function = Expressions.inlineFunction(expression);
        if (function != null) {
            plan(function);
        }
        if (indexes
                && expression instanceof FilterExpression filter
                && !Expressions.mayBePositional(filter.getFilter())) {
            return plan(filter);
        }
        Expressions.rewriteOperands(expression, this::plan);
        if (expression.isCallOn(Count.class)
                && ((SystemFunctionCall) expression).getArg(0) instanceof IndexedPath path) {
            return new PathCount(expression, path);
        }
        if ((expression instanceof LastItemExpression || expression instanceof SubscriptExpression)
                && ((SingleItemFilter) expression).getBaseExpression() instanceof IndexedPath path) {
            return new PathPick((SingleItemFilter) expression, path);
        }
        return expression;
    }

    private Expression plan(FilterExpression outermost) {
        List<Operand> predicates = new ArrayList<>();
        Expression base = outermost;
        while (base instanceof FilterExpression filter && !Expressions.mayBePositional(filter.getFilter())) {
            predicates.add(0, filter.getRhs());
            base = filter.getBase();
        }
        if (base instanceof IndexedPath path) {
            Selection selection = new Selection(outermost, path, predicates, forest.paths());
            predicates.forEach(predicate -> predicate.setChildExpression(plan(predicate.getChildExpression())));
            path.setBase(plan(path.base()));
            return selection;
        }
        Expression join = outermost.getBase() instanceof VariableReference
                ? ValueJoin.of(outermost, forest.paths(), explained)
                : null;
        Expressions.rewriteOperands(outermost, this::plan);
        return join == null ? outermost : join;
    }
}
