package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.plan.Plan;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Atom.Constant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.DecimalValue;
import net.sf.saxon.value.NumericValue;
import org.jspecify.annotations.Nullable;

/** One comparison, by XQuery's rules: a node's value is a number against a number, and otherwise a string. */
final class SqlComparisons {
    private final SqlContext context;
    private final Plan.Compare compare;
    private final Comparison operator;

    /**
     * The pairs of items, from one part of each side, that compare so.
     *
     * @param isJoin whether neither side is a constant
     * @param isSingle whether there is at most one pair
     */
    record Match(Select select, boolean isJoin, boolean isSingle) {}

    SqlComparisons(SqlContext context, Plan.Compare compare) {
        this.context = context;
        this.compare = compare;
        operator = compare.operator();
    }

    static Sql any(List<Match> matches) {
        return Sql.any(matches.stream().map(match -> match.select().exists()).toList());
    }

    /** The comparison holds if any of them has a row. */
    List<Match> matches(SqlScope scope, Select outer) throws XPathException {
        List<SqlItems> lefts = operand(compare.left(), scope, outer);
        List<SqlItems> rights = operand(compare.right(), scope, outer);
        List<Match> matches = new ArrayList<>();
        List<SqlItems> cast = new ArrayList<>();
        for (SqlItems left : lefts) {
            for (SqlItems right : rights) {
                context.countTerm();
                Select pair = left.select().copy().and(right.select());
                ValueType type = commonType(SqlValues.type(left.atom()), SqlValues.type(right.atom()));
                if (type == null) {
                    context.checks.fail(
                            pair,
                            new XPathException(
                                    "The two sides of a comparison are of types that cannot be compared.", "XPTY0004"));
                    continue;
                }
                Stream.of(left, right)
                        .filter(side ->
                                type.isNumber() && SqlValues.type(side.atom()).isText())
                        .forEach(side ->
                                cast.add(SqlItems.one(pair.copy(), side.atom()).get(0)));
                Order both = left.order().then(right.order());
                matches.add(new Match(
                        pair.where(holds(type, left.atom(), right.atom())),
                        !(left.atom() instanceof Constant || right.atom() instanceof Constant),
                        both.isSingle() && !both.repeats()));
            }
        }
        // A value that is no number is an error, unless another has made the comparison true.
        cast.forEach(texts -> context.checks.numbers(texts, any(matches)));
        return matches;
    }

    private List<SqlItems> operand(Plan operand, SqlScope scope, Select outer) throws XPathException {
        return compare.general()
                ? context.sequences.items(operand, scope, outer)
                : context.sequences.optional(operand, scope, outer);
    }

    private Sql holds(ValueType type, Atom left, Atom right) {
        Sql symbol = switch (operator) {
            case EQ -> Sql.of("=");
            case NE -> Sql.of("<>");
            case LT -> Sql.of("<");
            case LE -> Sql.of("<=");
            case GT -> Sql.of(">");
            case GE -> Sql.of(">=");
        };
        if (left instanceof Constant first
                && first.value() instanceof DecimalValue one
                && right instanceof Constant second
                && second.value() instanceof DecimalValue other) {
            // Not every integer or decimal is a double.
            return operator.holds(one.getDecimalValue().compareTo(other.getDecimalValue())) ? Sql.TRUE : Sql.FALSE;
        }
        UnaryOperator<Sql> ordered = type.isText() && operator != Comparison.EQ && operator != Comparison.NE
                ? context.dialect()::byCodePoints
                : text -> text;
        Sql one = ordered.apply(context.values.as(type, left));
        Sql other = ordered.apply(context.values.as(type, right));
        Sql compared = Sql.of("(%s) %s (%s)", one, symbol, other);
        if (type != ValueType.DOUBLE) {
            return compared;
        }
        // In SQL, NaN equals itself and is the greatest number. A text that is no number is null.
        List<Sql> ordinary = new ArrayList<>();
        for (Atom side : List.of(left, right)) {
            if (!(side instanceof Constant constant
                    && constant.value() instanceof NumericValue number
                    && !number.isNaN())) {
                ordinary.add(Sql.of("coalesce(%s <> %s, false)", context.values.number(side), SqlValues.NAN));
            }
        }
        return operator == Comparison.NE
                ? Sql.of("(not (%s) or %s)", Sql.all(ordinary), compared)
                : Sql.of("%s and %s", Sql.all(ordinary), compared);
    }

    /** Null if the two cannot be compared. */
    private @Nullable ValueType commonType(ValueType left, ValueType right) {
        if (left.isText() && right.isText()) {
            return ValueType.STRING;
        } else if (compare.general() && (left == ValueType.UNTYPED || right == ValueType.UNTYPED)) {
            if (left == ValueType.BOOLEAN || right == ValueType.BOOLEAN) {
                throw Refusals.of("a comparison of a node with a boolean");
            }
            return ValueType.DOUBLE;
        } else if (left.isNumber() && right.isNumber()) {
            return left == ValueType.INTEGER && right == ValueType.INTEGER ? left : ValueType.DOUBLE;
        }
        return left == right ? left : null;
    }
}
