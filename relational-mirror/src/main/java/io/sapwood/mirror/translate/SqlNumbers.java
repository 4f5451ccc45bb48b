package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Atom.Computed;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.trans.XPathException;

/** Translates arithmetic on doubles and integers. That on decimals is exact in XQuery, and is left to the result's tagging. */
final class SqlNumbers {
    private final SqlContext context;

    SqlNumbers(SqlContext context) {
        this.context = context;
    }

    /** The query fails on a text that is no number. */
    SqlItems asDouble(SqlItems part) {
        if (SqlValues.type(part.atom()).isText()) {
            context.checks.numbers(part, Sql.FALSE);
        }
        return part.with(new Computed(ValueType.DOUBLE, context.values.number(part.atom())));
    }

    /** An operand that is empty leaves the statement without a row. */
    List<SqlItems> of(Call call, SqlScope scope, Select outer) throws XPathException {
        List<SqlItems> results = new ArrayList<>();
        List<SqlItems> lefts = operand(call, 0, scope, outer);
        if (call.arguments().size() == 1) {
            return lefts.stream()
                    .map(part -> part.with(unary(call, part.atom())))
                    .toList();
        }
        List<SqlItems> rights = operand(call, 1, scope, outer);
        for (SqlItems left : lefts) {
            for (SqlItems right : rights) {
                context.countTerm();
                Select both = left.select().copy().and(right.select());
                Order order =
                        Order.SINGLE.repeating(left.order().then(right.order()).repeats());
                results.add(new SqlItems(both, order, binary(call, left.atom(), right.atom(), both), false));
            }
        }
        return results;
    }

    private List<SqlItems> operand(Call call, int index, SqlScope scope, Select outer) throws XPathException {
        List<SqlItems> numbers = new ArrayList<>();
        for (SqlItems part : context.sequences.optional(call.arguments().get(index), scope, outer)) {
            ValueType type = SqlValues.type(part.atom());
            if (type == ValueType.UNTYPED || type.isNumber()) {
                numbers.add(type.isNumber() ? part : asDouble(part));
            } else {
                context.checks.fail(
                        part.select(),
                        new XPathException(
                                "Arithmetic needs numbers.",
                                "XPTY0004",
                                call.leaf().location()));
            }
        }
        return numbers;
    }

    private Atom unary(Call call, Atom operand) {
        ValueType type = exact(SqlValues.type(operand), call);
        Sql value = context.values.as(type, operand);
        if (call.builtin() == Builtin.ABS) {
            return new Computed(type, Sql.of("abs(%s)", value));
        }
        return type == ValueType.INTEGER
                ? operand
                : new Computed(
                        type,
                        call.builtin() == Builtin.FLOOR ? Sql.of("floor(%s)", value) : Sql.of("ceiling(%s)", value));
    }

    private Atom binary(Call call, Atom left, Atom right, Select select) {
        List<ValueType> types = List.of(SqlValues.type(left), SqlValues.type(right));
        boolean fractional = types.contains(ValueType.DECIMAL) || call.builtin() == Builtin.DIV;
        ValueType type = exact(
                types.contains(ValueType.DOUBLE)
                        ? ValueType.DOUBLE
                        : fractional ? ValueType.DECIMAL : ValueType.INTEGER,
                call);
        Sql one = context.values.as(type, left);
        Sql other = context.values.as(type, right);
        return new Computed(
                type,
                switch (call.builtin()) {
                    case PLUS -> Sql.of("(%s + %s)", one, other);
                    case MINUS -> Sql.of("(%s - %s)", one, other);
                    case TIMES -> Sql.of("(%s * %s)", one, other);
                    // PostgreSQL fails on a division by zero. The sign of a zero shows only in its text.
                    case DIV ->
                        Sql.of(
                                "coalesce(%s / nullif(%s, 0), %s * cast(case when cast(%s as varchar) like '-%' then '-Infinity' else 'Infinity' end as double precision))",
                                one, other, one, other);
                    default -> wholeDivision(call, type, one, other, select);
                });
    }

    private Sql wholeDivision(Call call, ValueType type, Sql dividend, Sql divisor, Select select) {
        if (type != ValueType.INTEGER) {
            throw Refusals.of("idiv or mod of doubles", call);
        }
        context.checks.fail(
                select.copy().where(Sql.of("%s = 0", divisor)),
                new XPathException(
                        "Integer division by zero.", "FOAR0001", call.leaf().location()));
        Sql remainder = Sql.of("mod(%s, nullif(%s, 0))", dividend, divisor);
        return call.builtin() == Builtin.MOD
                ? remainder
                : Sql.of("cast((%s - %s) / nullif(%s, 0) as bigint)", dividend, remainder, divisor);
    }

    static ValueType exact(ValueType type, Call call) {
        if (type == ValueType.DECIMAL) {
            throw Refusals.of("arithmetic on decimals, other than in the result", call);
        }
        return type;
    }
}
