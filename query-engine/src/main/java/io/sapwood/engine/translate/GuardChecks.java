package io.sapwood.engine.translate;

import io.sapwood.engine.translate.GuardCheck.Watch;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GeneralComparison;
import net.sf.saxon.expr.RangeExpression;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.expr.parser.Token;

/** Decides where {@link GuardCheck}s go: where a query can run without passing through a loop of Saxon's. */
final class GuardChecks {
    private GuardChecks() {}

    /** Wraps the ranges of an expression that has just been parsed. Saxon would evaluate loops over them as constants. */
    static Expression parsed(Expression expression) {
        UserFunction function = Expressions.inlineFunction(expression);
        if (function != null) {
            function.setBody(parsed(function.getBody()));
        }
        if (isRangeTest(expression)) {
            expression
                    .operands()
                    .forEach(side -> Expressions.rewriteOperands(side.getChildExpression(), GuardChecks::parsed));
        } else {
            Expressions.rewriteOperands(expression, GuardChecks::parsed);
        }
        return expression instanceof RangeExpression ? new GuardCheck(expression, Watch.EACH_ITEM) : expression;
    }

    /** Saxon decides {@code position() = 1 to $n} without counting through the range, so long as it can see the range. */
    private static boolean isRangeTest(Expression expression) {
        return expression instanceof GeneralComparison comparison
                && comparison.getOperator() == Token.EQUALS
                && comparison.getLhsExpression() instanceof RangeExpression
                        != comparison.getRhsExpression() instanceof RangeExpression;
    }
}
