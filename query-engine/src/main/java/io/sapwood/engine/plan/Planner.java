package io.sapwood.engine.plan;

import io.sapwood.engine.tree.Forest;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.RootExpression;

/** Rewrites the expressions of one query. */
public final class Planner {
    private final Forest forest;

    public Planner(Forest forest) {
        this.forest = forest;
    }

    /** Rewrites an expression that has just been parsed. {@code ownFocus} if the query declares its context item. */
    public Expression parsed(Expression expression, boolean ownFocus) {
        if (expression instanceof RootExpression && !ownFocus) {
            return Expressions.placed(new Documents(forest, forest.context()), expression);
        }
        for (Operand operand : expression.operands()) {
            operand.setChildExpression(parsed(operand.getChildExpression(), ownFocus || !operand.hasSameFocus()));
        }
        return expression;
    }
}
