package io.sapwood.mirror.translate;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.Binding;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.RootExpression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.LetClause;
import org.jspecify.annotations.Nullable;

/**
 * What an expression's variables and its focus stand for.
 *
 * @param focus null outside every predicate and path
 * @param rows the variables of {@code for}
 * @param definitions those of {@code let}, which are translated wherever they are used
 */
record Scope(@Nullable Row focus, Map<Binding, Row> rows, Map<Binding, Scope.Scoped> definitions) {
    static final Scope OUTERMOST = new Scope(null, Map.of(), Map.of());

    /** An expression, with the scope that it was written in. */
    record Scoped(Expression expression, Scope scope) {}

    Scope focusedOn(Row row) {
        return new Scope(row, rows, definitions);
    }

    Scope with(Binding variable, Row row) {
        return new Scope(focus, plus(rows, variable, row), definitions);
    }

    Scope with(LetClause let) {
        return new Scope(focus, rows, plus(definitions, let.getRangeVariable(), new Scoped(let.getSequence(), this)));
    }

    /** The expression, or what it is defined as if it is a variable of {@code let}. */
    Scoped resolve(Expression expression) {
        Expression bare = Grammar.bare(expression);
        Scoped definition =
                bare instanceof LocalVariableReference variable ? definitions.get(variable.getBinding()) : null;
        return definition == null ? new Scoped(bare, this) : definition.scope().resolve(definition.expression());
    }

    /** Whether the expression gives only stored nodes. */
    boolean givesNodes(Expression given) {
        Scoped resolved = resolve(given);
        Expression expression = resolved.expression();
        Scope scope = resolved.scope();
        if (expression instanceof FLWORExpression flwor) {
            for (Clause clause : flwor.getClauseList()) {
                scope = clause instanceof LetClause let ? scope.with(let) : scope;
            }
            return scope.givesNodes(flwor.getReturnClause());
        } else if (expression instanceof SlashExpression path) {
            return scope.givesNodes(path.getStep());
        } else if (expression instanceof FilterExpression filter) {
            return scope.givesNodes(filter.getBase());
        }
        return expression instanceof RootExpression
                || expression instanceof ContextItemExpression
                || expression instanceof AxisExpression
                || expression instanceof LocalVariableReference
                || Grammar.isSearch(expression)
                || Set.of("doc", "collection").contains(Grammar.function(expression));
    }

    private static <V> Map<Binding, V> plus(Map<Binding, V> map, Binding key, V value) {
        Map<Binding, V> copy = new HashMap<>(map);
        copy.put(key, value);
        return copy;
    }
}
