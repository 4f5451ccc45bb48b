package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Plan;
import io.sapwood.mirror.table.NumberSyntax;
import io.sapwood.mirror.table.PathTable.Kind;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Atom.Computed;
import io.sapwood.mirror.translate.Atom.Constant;
import io.sapwood.mirror.translate.Atom.Stored;
import java.util.List;
import java.util.function.Function;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.DecimalValue;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.Int64Value;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.StringValue;

/** Gives an item as a string or a number, and a sequence of at most one as a single expression. */
final class SqlValues {
    static final Sql NAN = Sql.of("cast('NaN' as double precision)");

    private final SqlContext context;

    SqlValues(SqlContext context) {
        this.context = context;
    }

    static ValueType type(Atom atom) {
        if (!(atom instanceof Constant constant)) {
            return atom.data() instanceof Computed computed ? computed.type() : ValueType.UNTYPED;
        }
        AtomicValue value = constant.value();
        if (value instanceof StringValue) {
            return value.isUntypedAtomic() ? ValueType.UNTYPED : ValueType.STRING;
        } else if (value instanceof Int64Value) {
            return ValueType.INTEGER;
        } else if (value instanceof DecimalValue) {
            return ValueType.DECIMAL;
        } else if (value instanceof DoubleValue) {
            return ValueType.DOUBLE;
        } else if (value instanceof BooleanValue) {
            return ValueType.BOOLEAN;
        }
        throw Refusals.of("a value that is no string, number or boolean");
    }

    Sql string(Atom atom) {
        if (atom instanceof Constant constant) {
            return SqlContext.bound(constant.value().getStringValue());
        } else if (atom.data() instanceof Computed computed) {
            return switch (computed.type()) {
                case BOOLEAN -> Sql.of("case when %s then 'true' else 'false' end", computed.sql());
                case INTEGER -> Sql.of("cast(%s as varchar)", computed.sql());
                case STRING, UNTYPED -> computed.sql();
                case DECIMAL, DOUBLE -> throw Refusals.of("a computed double as a string");
            };
        }
        NodeAlias row = ((Stored) atom).row();
        return context.summary.areSimple(row.paths())
                ? row.content()
                : Sql.of("coalesce(%s, %s, '')", row.content(), texts(row));
    }

    /** As a double. It is null in the database for a text that is no number. */
    Sql number(Atom atom) {
        ValueType type = type(atom);
        if (type == ValueType.BOOLEAN) {
            return Sql.of("cast(case when %s then 1 else 0 end as double precision)", as(type, atom));
        } else if (atom instanceof Constant constant) {
            Double number = constant.value() instanceof NumericValue given
                    ? (Double) given.getDoubleValue()
                    : NumberSyntax.parse(constant.value().getStringValue());
            return number == null ? Sql.of("cast(null as double precision)") : Sql.bound(number);
        } else if (atom instanceof Computed computed) {
            return type == ValueType.DOUBLE
                    ? computed.sql()
                    : type.isText()
                            ? NumberSyntax.parse(computed.sql())
                            : Sql.of("cast(%s as double precision)", computed.sql());
        }
        NodeAlias row = ((Stored) atom).row();
        return context.summary.areSimple(row.paths())
                ? row.number()
                : Sql.of(
                        "case when %s is null then %s else %s end",
                        row.content(), NumberSyntax.parse(texts(row)), row.number());
    }

    /** As a value of its own type, or of one that this is promoted to. */
    Sql as(ValueType type, Atom atom) {
        if (type.isText()) {
            return string(atom);
        } else if (type == ValueType.DOUBLE || type == ValueType.DECIMAL) {
            return number(atom);
        } else if (atom instanceof Constant constant) {
            return constant.value() instanceof Int64Value integer
                    ? Sql.of("cast(%s as bigint)", Sql.number(integer.longValue()))
                    : constant.value().equals(BooleanValue.TRUE) ? Sql.TRUE : Sql.FALSE;
        }
        return ((Computed) atom).sql();
    }

    /** The type that values of all these parts can be compared as. There is at least one. */
    static ValueType commonType(List<SqlItems> parts) {
        List<ValueType> types =
                parts.stream().map(part -> type(part.atom())).distinct().toList();
        if (types.stream().allMatch(ValueType::isText)) {
            return ValueType.STRING;
        } else if (types.size() > 1 && !types.stream().allMatch(ValueType::isNumber)) {
            throw Refusals.of("a value that may be of several types");
        }
        return types.size() > 1 || types.get(0) == ValueType.DECIMAL ? ValueType.DOUBLE : types.get(0);
    }

    /** The one value of these parts. It is null in the database if they have none. */
    Computed scalar(List<SqlItems> parts) {
        ValueType type = commonType(parts);
        return new Computed(type, first(parts, atom -> as(type, atom)));
    }

    /** Something of the first item that is found in these parts, or null in the database. */
    Sql first(List<SqlItems> parts, Function<Atom, Sql> column) {
        List<Sql> choices = parts.stream()
                .map(part -> part.select().isEmpty()
                        ? column.apply(part.atom())
                        : Sql.of("(%s fetch first 1 row only)", part.select().select(column.apply(part.atom()))))
                .toList();
        return choices.isEmpty()
                ? Sql.NULL
                : choices.size() == 1 ? choices.get(0) : Sql.of("coalesce(%s)", Sql.join(", ", choices));
    }

    /** An argument that is one item, as a string. Nothing counts as the empty one. */
    Sql string(Plan plan, SqlScope scope, Select outer) throws XPathException {
        List<SqlItems> parts = context.sequences.optional(plan, scope, outer);
        Sql string = first(parts, this::string);
        return parts.stream().anyMatch(part -> part.select().isEmpty()) ? string : Sql.of("coalesce(%s, '')", string);
    }

    /** That a column starts with a string, in a form that can use an index. */
    static Sql startsWith(Sql column, String prefix) {
        return Sql.of("%s like %s escape '!'", column, SqlContext.bound(prefix.replaceAll("[!%_]", "!$0") + "%"));
    }

    /** The texts in a node, end to end; null if there are none. */
    private Sql texts(NodeAlias row) {
        Select select = new Select();
        NodeAlias text = context.join(
                select, context.summary.only(context.summary.below(row.paths()), kind -> kind == Kind.TEXT));
        select.where(text.isWithin(row, false, context.dialect()));
        return Sql.of("(%s)", select.select(Sql.of("string_agg(%s, '' order by %s)", text.content(), text.start())));
    }
}
