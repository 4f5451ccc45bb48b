package io.sapwood.engine.plan;

import net.sf.saxon.expr.Expression;

/** Small things about Saxon's expression trees. */
final class Expressions {
    private Expressions() {}

    /** Gives a new expression the place in the query, and the static context, of the one that it stands for. */
    static <T extends Expression> T placed(T expression, Expression original) {
        expression.setLocation(original.getLocation());
        expression.setRetainedStaticContextLocally(original.getLocalRetainedStaticContext());
        return expression;
    }
}
