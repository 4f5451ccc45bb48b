package io.sapwood.engine.translate;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.optimise.Optimiser;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.sandbox.Sandbox;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import net.sf.saxon.expr.Assignation;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.FunctionCall;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.SingleItemFilter;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.TailCallLoop;
import net.sf.saxon.expr.TryCatch;
import net.sf.saxon.expr.UserFunctionCall;
import net.sf.saxon.expr.VennExpression;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.OuterForExpression;
import net.sf.saxon.expr.flwor.TupleExpression;
import net.sf.saxon.expr.instruct.ForEach;
import net.sf.saxon.expr.instruct.GlobalParam;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.instruct.Instruction;
import net.sf.saxon.expr.instruct.SlotManager;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.expr.sort.DocumentSorter;
import net.sf.saxon.functions.hof.UserFunctionReference;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.type.UType;
import org.jspecify.annotations.Nullable;

/**
 * Decides which parts of one compiled query become plans. The body does, unless it reads no documents or is of a kind that
 * only Saxon evaluates. Inside what stays Saxon's, each part that searches a subtree becomes a plan of its own.
 */
final class Planner {
    /** Bounds what functions that call one another many times can grow to. */
    private static final int MAX_INLINED = 256;

    private static final Set<String> READING = Set.of("doc", "collection", "search");

    private static final Set<String> READING_BASE_URIS = Set.of("base-uri", "function-lookup", "transform");

    final Optimiser optimiser = new Optimiser();

    private final boolean groupsByCodePoints;
    private final boolean readsBaseUris;
    private final Set<UserFunction> functions;
    private final List<Plan> plans = new ArrayList<>();

    /** The bodies of the functions and variables that may be inlined, as they were before any planning. */
    private final IdentityHashMap<Object, Expression> bodies = new IdentityHashMap<>();

    private final IdentityHashMap<GlobalVariable, Plan> globals = new IdentityHashMap<>();
    private int inlined;

    /** @param functions to which the inline functions that are met are added */
    Planner(
            boolean groupsByCodePoints,
            boolean readsBaseUris,
            Set<UserFunction> functions,
            List<GlobalVariable> variables) {
        this.groupsByCodePoints = groupsByCodePoints;
        this.readsBaseUris = readsBaseUris;
        this.functions = functions;
        for (UserFunction function : functions) {
            Expression body =
                    function.getBody() instanceof TailCallLoop loop ? loop.getBaseExpression() : function.getBody();
            if (!Expressions.any(
                    body, part -> part instanceof UserFunctionCall call && function.equals(call.getFunction()))) {
                keep(function, body);
            }
        }
        for (GlobalVariable variable : variables) {
            // Saxon keeps the one value of a variable that makes nodes, or that is costly, for all who ask.
            if (!(variable instanceof GlobalParam)
                    && !Expressions.any(
                            variable.getBody(),
                            part -> part instanceof Instruction
                                    || (part instanceof FunctionCall
                                            && !READING.contains(Expressions.function(part))))) {
                keep(variable, variable.getBody());
            }
        }
    }

    /** Saxon does not copy inline functions, nor keep the bindings of the clauses that need all tuples. */
    private void keep(Object owner, Expression body) {
        if (!ExpressionTool.dependsOnFocus(body)
                && !Expressions.any(
                        body,
                        part -> part instanceof UserFunctionReference
                                || part instanceof TupleExpression
                                || part instanceof TryCatch)) {
            bodies.put(owner, body.copy(new RebindingMap()));
        }
    }

    static boolean readsDocuments(Expression expression) {
        UserFunction inline = Expressions.inlineFunction(expression);
        if (expression instanceof QueryRoot
                || (expression instanceof SystemFunctionCall call
                        && READING.contains(call.getFunctionName().getLocalPart()))
                || (inline != null && readsDocuments(inline.getBody()))) {
            return true;
        }
        for (Operand operand : expression.operands()) {
            if (readsDocuments(operand.getChildExpression())) {
                return true;
            }
        }
        return false;
    }

    static boolean readsBaseUris(Expression expression) {
        return Expressions.any(
                expression,
                part -> READING_BASE_URIS.contains(Expressions.function(part))
                        || part instanceof UserFunctionReference
                        || (part instanceof Literal literal && literal.getGroundedValue() instanceof FunctionItem));
    }

    /** All plans so far. */
    List<Plan> plans() {
        return plans;
    }

    boolean groupsByCodePoints() {
        return groupsByCodePoints;
    }

    /** Whether a constructor's nodes may get the base URI that a query has unless it declares one, or is a module. */
    boolean hasOwnBase(Expression constructor) {
        return !readsBaseUris || Sandbox.BASE_URI.equals(constructor.getStaticBaseURIString());
    }

    /**
     * The simplified plan of a query's body, or null if that stays Saxon's.
     *
     * @param document the context item, if it is the request's document
     */
    @Nullable
    Plan body(Expression body, @Nullable Documents document) {
        if (!isPlannable(body) || (document == null && ExpressionTool.dependsOnFocus(body))) {
            return null;
        }
        return simplified(body, document);
    }

    /** The same for any body. One of a kind that only Saxon evaluates is a single leaf. */
    Plan simplified(Expression body, @Nullable Documents document) {
        Bindings scope = document == null ? Bindings.NONE : Bindings.NONE.focusedOn(document, Plan.ONE, Plan.ONE);
        return optimiser.simplify(new Translator(this).translate(body, scope));
    }

    Plan finish(Plan simplified, boolean repeated) {
        Plan plan = optimiser.hoist(simplified, repeated);
        plans.add(plan);
        return plan;
    }

    /** An expression for Saxon to evaluate, that is a plan or has plans inside it. */
    Expression plan(Expression expression) {
        if (!isWorthPlanning(expression)) {
            planInside(expression);
            return expression;
        }
        Translator translator = new Translator(this);

        Plan plan = finish(optimiser.simplify(translator.translate(expression, translator.outside(expression))), true);
        return new PlannedExpression(expression, plan, translator.parameters(plan));
    }

    void planInside(Expression expression) {
        Guard.check();
        UserFunction function = Expressions.inlineFunction(expression);
        if (function != null && functions.add(function)) {
            function.setBody(plan(function.getBody()));
        }
        for (Operand operand : expression.operands()) {
            if (operand.getOperandRole().isConstrainedClass()) {
                planInside(operand.getChildExpression());
            } else {
                operand.setChildExpression(plan(operand.getChildExpression()));
            }
        }
    }

    /** The translation of a copy of a function's or a variable's body, or null if it is not to be inlined. */
    @Nullable
    Plan inline(Object owner, Function<Expression, Plan> translation) {
        Expression body = bodies.get(owner);
        Plan plan = globals.get(owner);
        if (plan != null || body == null || inlined++ >= MAX_INLINED) {
            return plan;
        }
        Expression copy = body.copy(new RebindingMap());
        ExpressionTool.allocateSlots(
                copy, owner instanceof UserFunction function ? function.getArity() : 0, new SlotManager());
        bodies.remove(owner);
        plan = translation.apply(copy);
        bodies.put(owner, body);
        if (owner instanceof GlobalVariable variable) {
            globals.put(variable, plan);
        }
        return plan;
    }

    private boolean isPlannable(Expression expression) {
        return !(expression instanceof TryCatch
                || expression instanceof OuterForExpression
                || (expression instanceof FLWORExpression flwor && !FlworTranslator.isKnown(flwor, this)));
    }

    /** A few steps from one node are as quickly navigated. A tail call must stay where Saxon's loop can catch it. */
    private boolean isWorthPlanning(Expression expression) {
        boolean relational = expression instanceof SlashExpression
                || expression instanceof FilterExpression
                || expression instanceof DocumentSorter
                || expression instanceof AxisExpression
                || expression instanceof VennExpression
                || expression instanceof SingleItemFilter
                || expression instanceof FLWORExpression
                || expression instanceof ForEach
                || (expression instanceof Assignation && !(expression instanceof LetExpression))
                || (expression instanceof SystemFunctionCall
                        && (Expressions.function(expression).equals("count")
                                || Builtins.of(expression).isAggregate()));
        return relational
                && isPlannable(expression)
                && Expressions.any(expression, Planner::searches)
                && !Expressions.any(expression, part -> part instanceof UserFunctionCall call && call.isTailCall());
    }

    private static boolean searches(Expression part) {
        return part instanceof QueryRoot
                || READING.contains(Expressions.function(part))
                || (part instanceof AxisExpression step
                        && (step.getAxis() == AxisInfo.DESCENDANT || step.getAxis() == AxisInfo.DESCENDANT_OR_SELF))
                || (part instanceof FilterExpression filter && Expressions.hasType(filter, UType.ANY_NODE));
    }
}
