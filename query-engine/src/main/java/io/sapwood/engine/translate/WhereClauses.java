package io.sapwood.engine.translate;

import java.util.Optional;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.TryCatch;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.flwor.WhereClause;

/**
 * Saxon 12 turns a {@code where} into a predicate by putting the context item in place of its loop's variable, but not inside a
 * {@code try}. A condition with the variable both inside and outside one would be left with a variable that nothing binds. So such
 * a condition is put in a {@code try} that catches nothing, and stays a {@code where}.
 */
final class WhereClauses {
    private WhereClauses() {}

    /** Of an expression that has just been parsed. A {@code let} may yet become part of a condition. */
    static void shield(Expression parsed) {
        Expressions.any(parsed, part -> {
            shieldOwn(part);
            Optional.ofNullable(Expressions.inlineFunction(part)).ifPresent(function -> shield(function.getBody()));
            return false;
        });
    }

    private static void shieldOwn(Expression expression) {
        if (expression instanceof FLWORExpression flwor
                && flwor.getClauseList().stream().anyMatch(WhereClause.class::isInstance)) {
            for (Clause clause : flwor.getClauseList()) {
                if (clause instanceof WhereClause where) {
                    where.setPredicate(shielded(where.getPredicate()));
                } else if (clause instanceof LetClause let) {
                    let.setSequence(shielded(let.getSequence()));
                }
            }
        }
    }

    private static Expression shielded(Expression value) {
        return value instanceof TryCatch || !Expressions.any(value, TryCatch.class::isInstance)
                ? value
                : Expressions.placed(new TryCatch(value), value);
    }
}
