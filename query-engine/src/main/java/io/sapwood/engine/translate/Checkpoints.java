package io.sapwood.engine.translate;

import io.sapwood.engine.translate.Checkpoint.Watch;
import java.util.Set;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.DynamicFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GeneralComparison;
import net.sf.saxon.expr.HomogeneityChecker;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.PseudoExpression;
import net.sf.saxon.expr.RangeExpression;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.TailCallLoop;
import net.sf.saxon.expr.UserFunctionCall;
import net.sf.saxon.expr.VariableReference;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.flwor.TupleExpression;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.sort.DocumentSorter;
import net.sf.saxon.ma.arrays.SquareArrayConstructor;
import org.jspecify.annotations.Nullable;

/** Decides where {@link Checkpoint}s go, so that no loop of a query is without one. */
final class Checkpoints {
    /** The functions that hold their first argument in memory. */
    private static final Set<String> HOLDING = Set.of(
            "sort", "reverse", "distinct-values", "fold-right", "innermost", "outermost", "join", "merge", "flatten");

    private static final Set<String> JOINING = Set.of("string-join", "codepoints-to-string");

    private Checkpoints() {}

    /** Wraps the ranges of an expression that has just been parsed. Saxon would evaluate loops over them as constants. */
    static Expression parsed(Expression expression) {
        UserFunction function = Expressions.inlineFunction(expression);
        if (function != null) {
            function.setBody(parsed(function.getBody()));
        }
        if (isRangeTest(expression)) {
            expression
                    .operands()
                    .forEach(side -> Expressions.rewriteOperands(side.getChildExpression(), Checkpoints::parsed));
        } else {
            Expressions.rewriteOperands(expression, Checkpoints::parsed);
        }
        return expression instanceof RangeExpression ? new Checkpoint(expression, Watch.EACH_ITEM) : expression;
    }

    /** Makes a compiled expression ready for Saxon to evaluate. */
    static Expression guard(Expression expression) {
        return compiled(OrderComparison.within(expression));
    }

    /** Wraps the operands of a compiled expression that are repeated or held, and the strings that it concatenates. */
    private static Expression compiled(Expression expression) {
        for (Operand operand : expression.operands()) {
            Expression child = compiled(operand.getChildExpression());
            Watch watch = watch(expression, operand, child);
            operand.setChildExpression(watch == null ? child : new Checkpoint(child, watch));
        }
        // Saxon has prepared these from the operands as they were.
        if (expression instanceof LetExpression let) {
            let.setEvaluator(null);
        } else if (expression instanceof UserFunctionCall call) {
            call.allocateArgumentEvaluators();
        } else if (expression instanceof SystemFunctionCall) {
            expression.makeElaborator().setExpression(expression);
        }
        if (isCall(expression, Set.of("concat"))) {
            return new Checkpoint(expression, Watch.CHARACTERS);
        }
        return doubles(expression) ? new Checkpoint(expression, Watch.HELD_ITEMS) : expression;
    }

    /** For the body of a global variable. */
    static Expression held(Expression expression) {
        return isComputedSequence(expression) ? new Checkpoint(expression, Watch.HELD_ITEMS) : expression;
    }

    private static @Nullable Watch watch(Expression parent, Operand operand, Expression child) {
        // Saxon relies on the class of these.
        if (operand.getOperandRole().isConstrainedClass()
                || child instanceof PseudoExpression
                || child instanceof Literal
                || child instanceof AxisExpression
                || parent instanceof TupleExpression
                || parent instanceof Wrapper) {
            return null;
        }
        boolean first = operand == parent.operands().iterator().next();
        if (first && isCall(parent, JOINING) && Expressions.isMany(child)) {
            return Watch.CHARACTERS;
        } else if (isComputedSequence(child) && holds(parent, operand, first)) {
            return Watch.HELD_ITEMS;
        } else if (parent instanceof GeneralComparison comparison
                && Expressions.isMany(comparison.getLhsExpression())
                && Expressions.isMany(comparison.getRhsExpression())) {
            return Watch.EACH_ITEM;
        }
        return operand.isEvaluatedRepeatedly() || parent instanceof TailCallLoop ? Watch.NOTHING : null;
    }

    private static boolean holds(Expression parent, Operand operand, boolean first) {
        if (parent instanceof FLWORExpression flwor) {
            return flwor.getClauseList().stream()
                    .anyMatch(clause -> clause instanceof LetClause let
                            && let.getSequence().isIdentical(operand.getChildExpression()));
        }
        return parent instanceof UserFunctionCall
                || parent instanceof DynamicFunctionCall
                || parent instanceof DocumentSorter
                || parent instanceof HomogeneityChecker
                || parent instanceof SquareArrayConstructor
                || (parent instanceof LetExpression let && operand == let.getSequenceOp())
                || (first && isCall(parent, HOLDING))
                || isCall(parent, Set.of("_from-sequence", "entry", "put", "append"));
    }

    /** Saxon appends to a variable without copying it, which a wrapper would prevent. */
    private static boolean isComputedSequence(Expression expression) {
        return Expressions.isMany(expression)
                && !(expression instanceof VariableReference)
                && !(expression instanceof Literal)
                && !(expression instanceof net.sf.saxon.expr.instruct.Block block
                        && block.isCandidateForSharedAppend());
    }

    /** Whether the expression is like {@code ($a, $b)}, with which a sequence can grow exponentially without a loop. */
    private static boolean doubles(Expression expression) {
        int sequences = 0;
        if (expression instanceof net.sf.saxon.expr.instruct.Block) {
            for (Operand operand : expression.operands()) {
                Expression part = operand.getChildExpression();
                sequences += part instanceof VariableReference && Expressions.isMany(part) ? 1 : 0;
            }
        }
        return sequences > 1;
    }

    /** Saxon decides {@code position() = 1 to $n} without counting through the range, so long as it can see the range. */
    private static boolean isRangeTest(Expression expression) {
        return expression instanceof GeneralComparison comparison
                && comparison.getOperator() == Token.EQUALS
                && comparison.getLhsExpression() instanceof RangeExpression
                        != comparison.getRhsExpression() instanceof RangeExpression;
    }

    private static boolean isCall(Expression expression, Set<String> names) {
        return expression instanceof SystemFunctionCall call
                && names.contains(call.getFunctionName().getLocalPart());
    }
}
