package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Atom.Computed;
import io.sapwood.mirror.translate.Atom.Constant;
import java.util.List;
import java.util.function.BinaryOperator;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.Int64Value;
import net.sf.saxon.value.StringValue;

/** Translates the functions of a whole sequence. */
final class SqlAggregates {
    private final SqlContext context;
    private final SqlNumbers numbers;

    SqlAggregates(SqlContext context) {
        this.context = context;
        numbers = new SqlNumbers(context);
    }

    List<SqlItems> of(Call call, SqlScope scope, Select outer) throws XPathException {
        Builtin builtin = call.builtin();
        List<SqlItems> parts = context.sequences.items(call.arguments().get(0), scope, outer);
        Select select = outer.inner();
        if (parts.isEmpty()) {
            return builtin == Builtin.SUM || builtin == Builtin.STRING_JOIN
                    ? SqlItems.one(
                            select, new Constant(builtin == Builtin.SUM ? Int64Value.ZERO : StringValue.EMPTY_STRING))
                    : parts;
        }
        SqlItems part = SqlItems.sole(parts, "the function " + call.leaf().name());
        if (builtin == Builtin.DISTINCT_VALUES) {
            return List.of(distinct(
                    part,
                    context.checks.again(call.arguments().get(0), scope, outer).get(0)));
        }

        if (builtin == Builtin.STRING_JOIN) {
            Sql separator = SqlContext.bound(
                    call.arguments().size() == 1 ? "" : context.constantString(call, 1, scope, "separator"));
            Sql joined = over(
                    part,
                    ValueType.STRING,
                    (value, sorting) -> Sql.of("coalesce(string_agg(%s, %s%s), '')", value, separator, sorting));
            return SqlItems.one(select, new Computed(ValueType.STRING, joined));
        }
        part = SqlValues.type(part.atom()) == ValueType.UNTYPED ? numbers.asDouble(part) : part;
        ValueType type = SqlNumbers.exact(SqlValues.type(part.atom()), call);
        if (type == ValueType.BOOLEAN || (type.isText() && (builtin == Builtin.SUM || builtin == Builtin.AVG))) {
            throw Refusals.of("the function " + call.leaf().name() + " of anything but numbers", call);
        }
        if (builtin != Builtin.SUM) {
            select.where(part.select().exists());
        }
        return SqlItems.one(
                select,
                new Computed(type, over(part, type, (value, sorting) -> aggregate(call, type, value, sorting))));
    }

    /** Doubles are added in the order of the sequence, as that decides the last digits. */
    private Sql aggregate(Call call, ValueType type, Sql value, Sql sorting) {
        if (call.builtin() == Builtin.MAX || call.builtin() == Builtin.MIN) {
            Sql extreme = call.builtin() == Builtin.MAX ? Sql.of("max") : Sql.of("min");
            return type == ValueType.DOUBLE
                    ? Sql.of(
                            "case when max(%s) = %s then %s else %s(%s) end",
                            value, SqlValues.NAN, SqlValues.NAN, extreme, value)
                    : Sql.of(
                            "%s(%s)", extreme, type.isText() ? context.dialect().byCodePoints(value) : value);
        } else if (call.builtin() == Builtin.AVG) {
            SqlNumbers.exact(type == ValueType.INTEGER ? ValueType.DECIMAL : type, call);
            return Sql.of("%s / nullif(count(*), 0)", context.dialect().sumInOrder(value, sorting));
        }
        return type == ValueType.INTEGER
                ? Sql.of("cast(coalesce(sum(%s), 0) as bigint)", value)
                : Sql.of("coalesce(%s, 0)", context.dialect().sumInOrder(value, sorting));
    }

    /** An aggregate, which is made of a column that has each item's value once and of the clause that sorts them. */
    private Sql over(SqlItems part, ValueType type, BinaryOperator<Sql> aggregate) {
        if (context.dialect() == Dialect.H2) {
            throw Refusals.of("on H2 an aggregate other than count, but for one in the result");
        }
        Sql value = context.values.as(type, part.atom());
        Order order = part.order();
        return Sql.of(
                "(select %s from (%s) %s)",
                aggregate.apply(Sql.of("v"), order.sortingByName(context.dialect())),
                order.rows(part.select(), List.of(Sql.of("%s as v", value)), context.dialect()),
                context.alias());
    }

    /** Keeps the first item of each value, which a second translation of the sequence finds. */
    private SqlItems distinct(SqlItems part, SqlItems twin) {
        if (!part.order().isSingle()) {
            Sql firsts = twin.select()
                    .select(Sql.of(
                            "first_value(%s) over (partition by %s%s)",
                            twin.order().identity(),
                            context.values.as(SqlValues.type(twin.atom()), twin.atom()),
                            twin.order().sorting(context.dialect())));
            part.select().where(Sql.of("%s in (%s)", part.order().identity(), firsts));
        }
        return part;
    }
}
