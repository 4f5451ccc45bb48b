package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Atom.ValueType;
import io.sapwood.mirror.translate.Values.Items;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.expr.ComparisonExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GeneralComparison;
import net.sf.saxon.expr.ValueComparison;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.NumericValue;

/** One comparison, by XQuery's rules: a node's value is a number against a number, and otherwise a string. */
final class Comparison {
    private static final Sql NAN = Sql.of("cast('NaN' as double precision)");

    private final Context context;
    private final Expression expression;
    private final ComparisonExpression comparison;
    private final int operator;

    Comparison(Context context, ComparisonExpression comparison) {
        this.context = context;
        this.comparison = comparison;
        expression = (Expression) comparison;
        operator = comparison.getSingletonOperator();
    }

    /** That some item on the left and some item on the right compare so. */
    Sql translate(Scope scope, Select outer) throws XPathException {
        List<Items> lefts = operand(comparison.getLhsExpression(), scope, outer);
        List<Items> rights = operand(comparison.getRhsExpression(), scope, outer);
        List<Sql> pairs = new ArrayList<>();
        List<Items> cast = new ArrayList<>();
        for (Items left : lefts) {
            for (Items right : rights) {
                context.enter(expression, scope);
                Select pair = left.select().copy().and(right.select());
                ValueType leftType = Values.type(left.atom());
                ValueType rightType = Values.type(right.atom());
                if (leftType != rightType && (leftType == ValueType.NUMBER || rightType == ValueType.NUMBER)) {
                    cast.add(new Items(
                            pair.copy(),
                            Order.SINGLE,
                            (leftType == ValueType.NUMBER ? right : left).atom(),
                            expression));
                }
                pairs.add(pair.where(compare(left.atom(), right.atom())).exists());
            }
        }
        Sql condition = Sql.any(pairs);
        cast.forEach(nodes -> failIfNoNumber(nodes, condition));
        return condition;
    }

    private List<Items> operand(Expression operand, Scope scope, Select outer) throws XPathException {
        return comparison instanceof ValueComparison
                ? context.values.optional(operand, scope, outer)
                : context.values.items(operand, scope, outer);
    }

    private Sql compare(Atom left, Atom right) throws XPathException {
        ValueType type = commonType(Values.type(left), Values.type(right));
        Sql symbol = switch (operator) {
            case Token.FEQ -> Sql.of("=");
            case Token.FNE -> Sql.of("<>");
            case Token.FLT -> Sql.of("<");
            case Token.FLE -> Sql.of("<=");
            case Token.FGT -> Sql.of(">");
            default -> Sql.of(">=");
        };
        Values values = context.values;
        if (type == ValueType.NUMBER) {
            return compareNumbers(left, symbol, right);
        }
        // As strings, false comes before true too.
        return operator == Token.FEQ || operator == Token.FNE
                ? Sql.of("%s %s %s", values.string(left), symbol, values.string(right))
                : Sql.of(
                        "%s %s %s",
                        context.dialect().byCodePoints(values.string(left)),
                        symbol,
                        context.dialect().byCodePoints(values.string(right)));
    }

    private Sql compareNumbers(Atom left, Sql symbol, Atom right) {
        if (isNaN(left) || isNaN(right)) {
            return operator == Token.FNE ? Sql.TRUE : Sql.FALSE;
        }
        if (left instanceof Atom.Constant first && right instanceof Atom.Constant second) {
            // Not every integer or decimal is a double.
            return Sql.of(
                    "%s %s 0",
                    Sql.number(((NumericValue) first.value()).compareTo((NumericValue) second.value())), symbol);
        }
        Sql compared = Sql.of("%s %s %s", context.values.number(left), symbol, context.values.number(right));
        Atom node = left instanceof Atom.Stored ? left : right;
        if (!(node instanceof Atom.Stored)) {
            return compared;
        }
        // In SQL, NaN is the greatest number.
        Sql number = context.values.number(node);
        return operator == Token.FEQ || operator == Token.FNE
                ? Sql.of("%s is not null and %s", number, compared)
                : Sql.of("%s is not null and %s <> %s and %s", number, number, NAN, compared);
    }

    private ValueType commonType(ValueType left, ValueType right) throws XPathException {
        boolean general = comparison instanceof GeneralComparison;
        if (general && (left == ValueType.UNTYPED || right == ValueType.UNTYPED)) {
            ValueType other = left == ValueType.UNTYPED ? right : left;
            if (other == ValueType.BOOLEAN) {
                throw Grammar.refuse("a comparison of a node with a boolean", expression);
            }
            return other;
        }
        ValueType type = left == ValueType.UNTYPED ? ValueType.STRING : left;
        if (type != (right == ValueType.UNTYPED ? ValueType.STRING : right)) {
            throw Context.error(
                    "XPTY0004", "The two sides of the comparison are of types that cannot be compared.", expression);
        }
        return type;
    }

    /**
     * A value that is no number is an error, unless another has made the comparison true. A failing cast in the statement
     * itself would not do: the database may try it on rows that the query never reaches.
     */
    private void failIfNoNumber(Items nodes, Sql condition) {
        Row row = ((Atom.Stored) nodes.atom()).row();
        Select anywhere = new Select();
        anywhere.where(Sql.of("%s is null", context.join(anywhere, row.paths()).number()));
        Select offending = nodes.select()
                .flattened()
                .where(Sql.of("%s is null and not %s", context.values.number(nodes.atom()), condition));
        context.checks.add(new Plan.Check(
                anywhere.select(Sql.of("1")),
                offending.select(Sql.of("left(%s, 60)", context.values.string(nodes.atom()))),
                value -> Context.error(
                        "FORG0001", "Cannot convert the string \"" + value + "\" to a number.", expression)));
    }

    private static boolean isNaN(Atom atom) {
        return atom instanceof Atom.Constant constant && constant.value().isNaN();
    }
}
