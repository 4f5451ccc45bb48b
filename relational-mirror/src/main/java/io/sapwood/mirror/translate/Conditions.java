package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Atom.ValueType;
import io.sapwood.mirror.translate.Values.Items;
import java.util.List;
import net.sf.saxon.expr.AndExpression;
import net.sf.saxon.expr.BooleanExpression;
import net.sf.saxon.expr.ComparisonExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.trans.XPathException;

/** Translates the effective boolean value of an expression into a condition, which is never null. */
final class Conditions {
    private final Context context;

    Conditions(Context context) {
        this.context = context;
    }

    /** As {@link #of}, for a predicate that is not one of the {@link Positions}. */
    Sql ofPredicate(Expression predicate, Scope scope, Select select) throws XPathException {
        return translate(predicate, scope, select, true);
    }

    /** @param select the statement that the condition is for; it is not changed */
    Sql of(Expression expression, Scope scope, Select select) throws XPathException {
        return translate(expression, scope, select, false);
    }

    private Sql translate(Expression given, Scope around, Select select, boolean isPredicate) throws XPathException {
        Scope.Scoped entered = context.enter(given, around);
        Expression expression = entered.expression();
        Scope scope = entered.scope();
        if (expression instanceof BooleanExpression logic) {
            // An error on the right counts only where the left has not decided.
            Sql left = of(logic.getLhsExpression(), scope, select);
            boolean both = logic instanceof AndExpression;
            Sql right = of(logic.getRhsExpression(), scope, select.inner().where(both ? left : Sql.of("not %s", left)));
            return both ? Sql.of("(%s and %s)", left, right) : Sql.of("(%s or %s)", left, right);
        }
        if (expression instanceof ComparisonExpression comparison) {
            return new Comparison(context, comparison).translate(scope, select);
        }
        String function = Grammar.function(expression);
        return switch (function) {
            case "boolean" -> of(Grammar.argument(expression, 0), scope, select);
            case "not" -> Sql.of("(not %s)", of(Grammar.argument(expression, 0), scope, select));
            case "exists" -> context.values.exists(Grammar.argument(expression, 0), scope, select);
            case "empty" -> Sql.of("(not %s)", context.values.exists(Grammar.argument(expression, 0), scope, select));
            case "contains", "starts-with", "ends-with" ->
                substring(
                        function,
                        context.values.string(Grammar.argument(expression, 0), scope, select, false),
                        context.values.string(Grammar.argument(expression, 1), scope, select, false));
            default -> truth(context.values.items(expression, scope, select), isPredicate);
        };
    }

    private static Sql substring(String function, Sql text, Sql part) {
        return switch (function) {
            case "contains" -> Sql.of("(position(%s in %s) > 0)", part, text);
            case "starts-with" -> Sql.of("(left(%s, char_length(%s)) = %s)", text, part, part);
            default -> Sql.of("(right(%s, char_length(%s)) = %s)", text, part, part);
        };
    }

    private Sql truth(List<Items> parts, boolean isPredicate) throws XPathException {
        if (parts.stream().allMatch(part -> isNode(part.atom()))) {
            return Sql.any(parts.stream().map(part -> part.select().exists()).toList());
        }
        Items part = parts.get(0);
        if (parts.size() > 1 || !part.order().isSingle()) {
            throw Grammar.refuse("the truth of a sequence that may have several values", part.origin());
        }
        if (isPredicate && Values.type(part.atom()) == ValueType.NUMBER) {
            throw Grammar.refuse("a computed position", part.origin());
        }
        Sql truth;
        if (part.atom() instanceof Atom.Constant constant) {
            truth = constant.value().effectiveBooleanValue() ? Sql.TRUE : Sql.FALSE;
        } else if (part.atom() instanceof Atom.Computed computed && computed.type() != ValueType.STRING) {
            truth = computed.type() == ValueType.BOOLEAN ? computed.sql() : Sql.of("%s <> 0", computed.sql());
        } else {
            truth = Sql.of("%s <> ''", context.values.string(part.atom()));
        }
        return part.select().where(truth).exists();
    }

    private static boolean isNode(Atom atom) {
        return atom instanceof Atom.Constructed || (atom instanceof Atom.Stored stored && !stored.atomized());
    }
}
