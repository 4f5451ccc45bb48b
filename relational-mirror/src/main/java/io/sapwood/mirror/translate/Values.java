package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.Doubles;
import io.sapwood.mirror.table.Paths;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Atom.Computed;
import io.sapwood.mirror.translate.Atom.Constant;
import io.sapwood.mirror.translate.Atom.Stored;
import io.sapwood.mirror.translate.Atom.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import net.sf.saxon.expr.Atomizer;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.ValueComparison;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.instruct.FixedElement;
import net.sf.saxon.expr.instruct.SimpleNodeConstructor;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.StringValue;

/** Translates sequences of any kind of item, and gives an item as a string or a number. */
final class Values {
    private final Context context;

    /** A part of a sequence: one item for each row of a statement. */
    record Items(Select select, Order order, Atom atom, Expression origin) {}

    Values(Context context) {
        this.context = context;
    }

    /** The parts of a sequence, each as a subquery of the given statement. Only their order among each other is lost. */
    List<Items> items(Expression expression, Scope scope, Select outer) throws XPathException {
        return items(expression, scope, outer.inner(), Order.SINGLE);
    }

    private List<Items> items(Expression given, Scope around, Select select, Order order) throws XPathException {
        Scope.Scoped entered = context.enter(given, around);
        Expression expression = entered.expression();
        Scope scope = entered.scope();
        List<Items> parts = new ArrayList<>();
        Optional<List<AtomicValue>> constant = context.constant(expression, scope);
        if (constant.isPresent()) {
            constant.get()
                    .forEach(value -> parts.add(new Items(select.copy(), order, new Constant(value), expression)));
        } else if (scope.givesNodes(expression)) {
            Nodes.Joined nodes = context.steps.joined(expression, scope, select);
            parts.add(new Items(select, order.then(nodes.order()), new Stored(nodes.row(), false), expression));
        } else if (expression instanceof Block) {
            for (Expression member : Grammar.operands(expression)) {
                parts.addAll(items(member, scope, select.copy(), order));
            }
        } else if (expression instanceof FLWORExpression || expression instanceof SlashExpression) {
            Steps.Tuples tuples = context.steps.tuples(expression, scope, select);
            return items(tuples.body(), tuples.scope(), select, order.then(tuples.order()));
        } else if (expression instanceof Atomizer data) {
            for (Items part : items(data.getBaseExpression(), scope, select, order)) {
                parts.add(new Items(part.select(), part.order(), atomized(part.atom()), part.origin()));
            }
        } else {
            parts.add(new Items(select, order, single(expression, scope, select), expression));
        }
        return parts;
    }

    /** An expression that gives one item. Where that may be none, it adds the condition for there to be one. */
    Atom single(Expression expression, Scope scope, Select select) throws XPathException {
        if (expression instanceof FixedElement || expression instanceof SimpleNodeConstructor) {
            return new Atom.Constructed(expression);
        }
        if (expression instanceof FilterExpression) {
            throw Grammar.refuse("a predicate on anything but one sequence of stored nodes", expression);
        }
        if (expression instanceof ValueComparison comparison) {
            for (Expression operand : Grammar.operands(comparison)) {
                select.where(exists(operand, scope, select));
            }
        }
        return switch (Grammar.function(expression)) {
            case "count" ->
                new Computed(ValueType.NUMBER, count(items(Grammar.argument(expression, 0), scope, select)));
            case "string" ->
                new Computed(ValueType.STRING, string(Grammar.argument(expression, 0), scope, select, true));
            case "position", "last" ->
                throw Grammar.refuse(
                        Grammar.function(expression) + "() other than in [last()] or [position() < 3] and their like",
                        expression);
            default -> new Computed(ValueType.BOOLEAN, context.conditions.of(expression, scope, select));
        };
    }

    Sql exists(Expression expression, Scope scope, Select outer) throws XPathException {
        return Sql.any(items(expression, scope, outer).stream()
                .map(part -> part.select().exists())
                .toList());
    }

    /** The items of an operand that takes at most one. The query fails if there are more. */
    List<Items> optional(Expression expression, Scope scope, Select outer) throws XPathException {
        List<Items> parts = items(expression, scope, outer);
        if (parts.size() > 1 || parts.stream().anyMatch(part -> !part.order().isSingle())) {
            Select offending = outer.flattened().where(Sql.of("%s > 1", count(parts)));
            context.checks.add(new Plan.Check(
                    null,
                    offending.select(count(parts)),
                    count -> Context.error(
                            "XPTY0004",
                            "A sequence of " + count
                                    + " items is not allowed where one is expected. Pick one, as with [1].",
                            expression)));
        }
        return parts;
    }

    /** An argument that is one string, or none, which counts as the empty one. With {@code casts} it may be of any type. */
    Sql string(Expression expression, Scope scope, Select outer, boolean casts) throws XPathException {
        List<Sql> choices = new ArrayList<>();
        List<Items> parts = optional(expression, scope, outer);
        for (Items part : parts) {
            ValueType type = type(part.atom());
            if (!casts && type != ValueType.STRING && type != ValueType.UNTYPED) {
                throw Context.error("XPTY0004", "The argument must be a string or a node.", expression);
            }
            if (parts.size() == 1 && part.select().isEmpty()) {
                return string(part.atom());
            }
            choices.add(Sql.of("(%s fetch first 1 row only)", part.select().select(string(part.atom()))));
        }
        return choices.isEmpty() ? Sql.of("''") : Sql.of("coalesce(%s, '')", Sql.join(", ", choices));
    }

    static ValueType type(Atom atom) {
        if (atom instanceof Constant constant) {
            AtomicValue value = constant.value();
            return value instanceof StringValue
                    ? ValueType.STRING
                    : value instanceof NumericValue ? ValueType.NUMBER : ValueType.BOOLEAN;
        }
        return atomized(atom) instanceof Computed computed ? computed.type() : ValueType.UNTYPED;
    }

    Sql string(Atom atom) {
        if (atom instanceof Constant constant) {
            return Context.bound(constant.value().getStringValue());
        } else if (atomized(atom) instanceof Computed computed) {
            return switch (computed.type()) {
                case BOOLEAN -> Sql.of("case when %s then 'true' else 'false' end", computed.sql());
                case NUMBER -> Sql.of("cast(%s as varchar)", computed.sql());
                case STRING, UNTYPED -> computed.sql();
            };
        }
        Row row = ((Stored) atom).row();
        return context.summary.areSimple(row.paths())
                ? row.content()
                : Sql.of("coalesce(%s, %s, '')", row.content(), texts(row));
    }

    /** Null in the database for a node whose value is no number. */
    Sql number(Atom atom) {
        if (atom instanceof Constant constant) {
            return Sql.bound(((NumericValue) constant.value()).getDoubleValue());
        } else if (atom instanceof Computed computed) {
            return computed.sql();
        }
        Row row = ((Stored) atom).row();
        return context.summary.areSimple(row.paths())
                ? row.number()
                : Sql.of(
                        "case when %s is null then %s else %s end",
                        row.content(), Doubles.parse(texts(row)), row.number());
    }

    /** That a column starts with a string, in a form that can use an index. */
    static Sql startsWith(Sql column, String prefix) {
        return Sql.of("%s like %s escape '!'", column, Context.bound(prefix.replaceAll("[!%_]", "!$0") + "%"));
    }

    private static Atom atomized(Atom atom) {
        if (atom instanceof Atom.Constructed constructed) {
            throw Grammar.refuse("the value of a constructed node", constructed.constructor());
        }
        return atom instanceof Stored stored ? new Stored(stored.row(), true) : atom;
    }

    private static Sql count(List<Items> parts) {
        return parts.isEmpty()
                ? Sql.of("0")
                : Sql.of(
                        "(%s)",
                        Sql.join(
                                " + ",
                                parts.stream()
                                        .map(part -> part.order().count(part.select()))
                                        .toList()));
    }

    /** The texts in a node, end to end; null if there are none. */
    private Sql texts(Row row) {
        Select select = new Select();
        Row text = context.join(
                select, context.summary.only(context.summary.below(row.paths()), kind -> kind == Paths.Kind.TEXT));
        return Sql.of(
                "(%s)",
                select.where(text.isWithin(row))
                        .select(Sql.of("string_agg(%s, '' order by %s)", text.content(), text.start())));
    }
}
