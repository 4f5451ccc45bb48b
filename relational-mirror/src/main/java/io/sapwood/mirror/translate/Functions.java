package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plans;
import io.sapwood.mirror.table.PathTable.Kind;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Atom.Computed;
import io.sapwood.mirror.translate.Atom.Stored;
import io.sapwood.mirror.translate.SqlNodes.Joined;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import net.sf.saxon.trans.XPathException;

/** Translates calls: checks of types, conversions, and the functions of strings and nodes that SQL computes as XQuery does. */
final class Functions {
    private final SqlContext context;
    private final SqlNumbers numbers;
    private final SqlAggregates aggregates;

    Functions(SqlContext context) {
        this.context = context;
        numbers = new SqlNumbers(context);
        aggregates = new SqlAggregates(context);
    }

    /** Whether the plan itself sees to it that there is at most one item. */
    static boolean isCheckedForOne(Plan plan) {
        if (plan instanceof Call call
                && (call.builtin() == Builtin.AT_MOST_ONE || call.builtin() == Builtin.EXACTLY_ONE)) {
            return true;
        }
        return (plan instanceof Plan.Atomise
                        || (plan instanceof Call call
                                && (call.builtin().isCheck() || call.builtin().isConversion())))
                && isCheckedForOne(Plans.children(plan).get(0));
    }

    List<SqlItems> call(Call call, SqlScope scope, Select outer) throws XPathException {
        Builtin builtin = call.builtin();
        if (builtin.isCheck()) {
            return checked(call, scope, outer);
        } else if (builtin.isConversion()) {
            return context.sequences.items(call.arguments().get(0), scope, outer).stream()
                    .map(part -> converted(builtin, part))
                    .toList();
        } else if (builtin.isAggregate()) {
            return aggregates.of(call, scope, outer);
        } else if (builtin.isArithmetic()) {
            return numbers.of(call, scope, outer);
        } else if (builtin.isOfName()) {
            return name(call, scope, outer);
        } else if (builtin.isOfStrings()) {
            return SqlItems.one(outer.inner(), ofStrings(call, scope, outer));
        }
        return switch (call.leaf().name()) {
            case "sapwood:search()" -> new WordSearch(context, call, scope).hits(outer.inner());
            case "convert to xs:string" -> promoted(call, Builtin.TO_STRING, scope, outer);
            case "convert to xs:double" -> promoted(call, Builtin.TO_DOUBLE, scope, outer);
            case "is", "<<", ">>" -> nodeComparison(call, scope, outer);
            default -> throw Refusals.of(call);
        };
    }

    private List<SqlItems> checked(Call call, SqlScope scope, Select outer) throws XPathException {
        Plan argument = call.arguments().get(0);
        List<SqlItems> parts = context.sequences.items(argument, scope, outer);
        Builtin builtin = call.builtin();
        if (builtin == Builtin.PATH_RESULT) {
            if (parts.stream().noneMatch(part -> part.atom() instanceof Stored node && node.isNode())) {
                return parts;
            }
            Select select = outer.inner();
            Joined nodes = context.steps.union(parts, select);
            return List.of(new SqlItems(select, nodes.order(), new Stored(nodes.row(), false), false));
        } else if (builtin.compareTo(Builtin.AT_LEAST_ONE) > 0) {
            return typed(call, parts);
        }
        long most = builtin == Builtin.AT_LEAST_ONE ? Long.MAX_VALUE : 1;
        context.checks.count(
                argument, parts, scope, outer, builtin == Builtin.AT_MOST_ONE ? 0 : 1, most, wrongCount(call));
        return parts.stream()
                .map(part -> most > 1 || part.order().spansDocuments()
                        ? part
                        : part.with(Order.SINGLE.repeating(part.order().repeats())))
                .toList();
    }

    private static XPathException wrongCount(Call call) {

        String wanted = call.builtin() == Builtin.AT_MOST_ONE
                ? "at most one item"
                : call.builtin() == Builtin.EXACTLY_ONE ? "exactly one item" : "at least one item";
        return new XPathException(
                "A sequence must have " + wanted + " here, and does not.",
                call.leaf().errorCode(),
                call.leaf().location());
    }

    private List<SqlItems> typed(Call call, List<SqlItems> parts) {
        List<SqlItems> fitting = new ArrayList<>();
        for (SqlItems part : parts) {
            Atom atom = part.atom();
            boolean fits = switch (call.builtin()) {
                case ALL_STRINGS -> !atom.isNode() && SqlValues.type(atom) == ValueType.STRING;
                case ALL_NUMBERS -> !atom.isNode() && SqlValues.type(atom).isNumber();
                default -> atom.isNode();
            };
            XPathException error = wrongType(call);
            if (!fits) {
                context.checks.fail(part.select(), error);
                continue;
            }
            fitting.add(part);
            if (call.builtin() == Builtin.ALL_ELEMENTS && atom instanceof Stored node) {
                Set<Integer> others = context.summary.only(node.row().paths(), kind -> kind != Kind.ELEMENT);
                if (!others.isEmpty()) {
                    context.checks.fail(
                            part.select().copy().where(Sql.among(node.row().path(), others)), error);
                }
            }
        }
        return fitting;
    }

    /** A promotion is a cast that takes fewer types. */
    private List<SqlItems> promoted(Call call, Builtin cast, SqlScope scope, Select outer) throws XPathException {
        List<SqlItems> promoted = new ArrayList<>();
        for (SqlItems part : context.sequences.items(call.arguments().get(0), scope, outer)) {
            ValueType type = SqlValues.type(part.atom());
            if (type == ValueType.UNTYPED || (cast.isToDouble() ? type.isNumber() : type.isText())) {
                promoted.add(converted(cast, part));
            } else {
                context.checks.fail(part.select(), wrongType(call));
            }
        }
        return promoted;
    }

    private static XPathException wrongType(Call call) {
        return new XPathException(
                "An item is not of the type that is needed here.",
                call.leaf().errorCode(),
                call.leaf().location());
    }

    private SqlItems converted(Builtin conversion, SqlItems part) {
        ValueType from = SqlValues.type(part.atom());
        if (from != ValueType.UNTYPED
                && (conversion == Builtin.UNTYPED_TO_STRING || conversion == Builtin.UNTYPED_TO_DOUBLE)) {
            return part;
        } else if (conversion.isToDouble()) {
            return numbers.asDouble(part);
        }
        return part.with(new Computed(
                conversion == Builtin.TO_UNTYPED ? ValueType.UNTYPED : ValueType.STRING,
                context.values.string(part.atom())));
    }

    private List<SqlItems> name(Call call, SqlScope scope, Select outer) throws XPathException {
        List<SqlItems> nodes = context.sequences.optional(call.arguments().get(0), scope, outer);
        for (SqlItems part : nodes) {
            Steps.node(part);
        }
        Sql name = context.values.first(nodes, atom -> {
            NodeAlias row = ((Stored) atom).row();
            Sql local = Sql.of("(select p.name from sapwood.paths p where p.id = %s)", row.path());
            return call.builtin() == Builtin.LOCAL_NAME
                    ? local
                    : Sql.of("(coalesce(nullif(%s, '') || ':', '') || %s)", row.prefix(), local);
        });
        return SqlItems.one(outer.inner(), new Computed(ValueType.STRING, Sql.of("coalesce(%s, '')", name)));
    }

    private Computed ofStrings(Call call, SqlScope scope, Select outer) throws XPathException {
        if (call.builtin() == Builtin.NUMBER) {
            Sql number = context.values.first(
                    context.sequences.optional(call.arguments().get(0), scope, outer), context.values::number);
            return new Computed(ValueType.DOUBLE, Sql.of("coalesce(%s, %s)", number, SqlValues.NAN));
        }
        List<Sql> strings = new ArrayList<>();
        for (Plan argument : call.arguments()) {
            strings.add(context.values.string(argument, scope, outer));
        }
        Sql text = strings.get(0);
        Sql part = strings.get(strings.size() - 1);
        Sql found = Sql.of("position((%s) in (%s))", part, text);
        return switch (call.builtin()) {
            case STRING -> new Computed(ValueType.STRING, text);
            case CONCAT -> new Computed(ValueType.STRING, Sql.of("(%s)", Sql.join(" || ", strings)));
            case CONTAINS -> new Computed(ValueType.BOOLEAN, Sql.of("(%s > 0)", found));
            case STARTS_WITH ->
                new Computed(ValueType.BOOLEAN, Sql.of("(left(%s, char_length(%s)) = %s)", text, part, part));
            case ENDS_WITH ->
                new Computed(ValueType.BOOLEAN, Sql.of("(right(%s, char_length(%s)) = %s)", text, part, part));
            case SUBSTRING_BEFORE ->
                new Computed(ValueType.STRING, Sql.of("left(%s, greatest(%s - 1, 0))", text, found));
            case SUBSTRING_AFTER ->
                new Computed(
                        ValueType.STRING,
                        Sql.of("coalesce(substr(%s, nullif(%s, 0) + char_length(%s)), '')", text, found, part));
            case STRING_LENGTH ->
                new Computed(
                        ValueType.INTEGER,
                        Sql.of("cast(%s as bigint)", context.dialect().codePoints(text)));
            case NORMALIZE_SPACE ->
                new Computed(
                        ValueType.STRING,
                        Sql.of("trim(both ' ' from %s)", context.dialect().replacing(text, "[ \t\n\r]+", " ")));
            // The databases' cases and patterns are not those of XQuery.
            default -> throw Refusals.of(call);
        };
    }

    private List<SqlItems> nodeComparison(Call call, SqlScope scope, Select outer) throws XPathException {
        List<SqlItems> results = new ArrayList<>();
        List<SqlItems> rights = context.sequences.optional(call.arguments().get(1), scope, outer);
        for (SqlItems left : context.sequences.optional(call.arguments().get(0), scope, outer)) {
            for (SqlItems right : rights) {
                NodeAlias one = Steps.node(left);
                NodeAlias other = Steps.node(right);
                Sql holds = switch (call.leaf().name()) {
                    case "is" -> one.is(other);
                    case "<<" -> precedes(one, other);
                    default -> precedes(other, one);
                };
                results.add(new SqlItems(
                        left.select().copy().and(right.select()),
                        Order.SINGLE.repeating(left.order().then(right.order()).repeats()),
                        new Computed(ValueType.BOOLEAN, holds),
                        false));
            }
        }
        return results;
    }

    private Sql precedes(NodeAlias one, NodeAlias other) {
        boolean many = context.roots.folder("").manyDocuments();
        List<Sql> keys = Stream.of(one, other)
                .map(row -> Sql.join(
                        ", ",
                        Order.of(row, many).keys(context.dialect()).stream()
                                .map(Order.Key::sql)
                                .toList()))
                .toList();
        return Sql.of("((%s) < (%s))", keys.get(0), keys.get(1));
    }
}
