package io.sapwood.mirror.translate;

import io.sapwood.engine.translate.ParsedQuery;
import io.sapwood.mirror.table.Paths;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Plan.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import net.sf.saxon.expr.Atomizer;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.instruct.Block;
import net.sf.saxon.expr.instruct.FixedAttribute;
import net.sf.saxon.expr.instruct.FixedElement;
import net.sf.saxon.expr.instruct.SimpleNodeConstructor;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AtomicValue;

/** Translates a query's result: each sequence in it becomes a statement, and each single value a column. */
public final class Translator {
    private static final long ALL = Long.MAX_VALUE;

    private final Context context;

    /** A loop whose statement is being built. Its tables and conditions are complete, and its columns are not. */
    private record Turn(Select select, Order order, List<Sql> columns) {}

    /**
     * Where a part of the result goes.
     *
     * @param atomized whether a node counts only as its value
     * @param needed how many items can matter
     */
    private record Use(Turn turn, boolean atomized, long needed) {
        Use in(Turn inner) {
            return new Use(inner, atomized, needed);
        }
    }

    private interface Body {
        List<Part> of(Turn turn) throws XPathException;
    }

    private Translator(Context context) {
        this.context = context;
    }

    /** Refuses a query that is outside the grammar, as far as that shows without the data. */
    public static void check(ParsedQuery query) {
        Grammar.check(query);
    }

    /**
     * Translates a query that has passed the {@link #check}.
     *
     * @param itemsNeeded how many of the result's first items can matter */
    public static Plan translate(ParsedQuery query, Target target, long itemsNeeded) throws XPathException {
        Translator translator = new Translator(new Context(query, target));
        // A context item that does not exist is an error, whether or not the query uses it.
        Roots.outermost(translator.context);
        Plan.Loop root = translator.loop(
                new Select(),
                Order.SINGLE,
                turn -> translator.parts(query.expressions(), Scope.OUTERMOST, new Use(turn, false, itemsNeeded)));
        return new Plan(translator.context.checks, root);
    }

    private List<Part> parts(List<Expression> expressions, Scope scope, Use use) throws XPathException {
        List<Part> parts = new ArrayList<>();
        for (Expression expression : expressions) {
            parts.addAll(parts(expression, scope, use));
        }
        return parts;
    }

    private List<Part> parts(Expression given, Scope around, Use use) throws XPathException {
        Scope.Scoped entered = context.enter(given, around);
        Expression expression = entered.expression();
        Scope scope = entered.scope();
        Optional<List<AtomicValue>> constant = context.constant(expression, scope);
        if (constant.isPresent()) {
            return constant.get().stream().<Part>map(Plan.Constant::new).toList();
        } else if (expression instanceof Block) {
            return parts(Grammar.operands(expression), scope, use);
        } else if (expression instanceof Atomizer data) {
            return parts(data.getBaseExpression(), scope, new Use(use.turn(), true, use.needed()));
        } else if (!use.atomized()
                && (expression instanceof FixedElement || expression instanceof SimpleNodeConstructor)) {
            return List.of(constructed(expression, scope, use.turn()));
        }
        Select select = use.turn().select().flattened();
        if (scope.givesNodes(expression)) {
            Nodes.Joined nodes = context.steps.joined(expression, scope, select);
            Order order = use.turn().order().then(nodes.order());
            return use.atomized()
                    ? within(
                            use.turn(),
                            select,
                            order,
                            turn -> List.of(column(new Atom.Stored(nodes.row(), true), turn)))
                    : List.of(subtrees(nodes.row(), select, order, use.needed()));
        } else if (expression instanceof FLWORExpression || expression instanceof SlashExpression) {
            Steps.Tuples tuples = context.steps.tuples(expression, scope, select);
            Order order = use.turn().order().then(tuples.order());
            return within(use.turn(), select, order, turn -> parts(tuples.body(), tuples.scope(), use.in(turn)));
        }
        Atom atom = context.values.single(expression, scope, select);
        return within(use.turn(), select, use.turn().order(), turn -> List.of(column(atom, turn)));
    }

    private Part constructed(Expression constructor, Scope scope, Turn turn) throws XPathException {
        if (constructor instanceof FixedElement element) {
            return new Plan.Element(
                    element.getFixedElementName(),
                    element.getActiveNamespaces(),
                    parts(element.getContentExpression(), scope, new Use(turn, false, ALL)));
        }
        List<List<Part>> pieces = new ArrayList<>();
        for (Expression piece : Grammar.pieces(((SimpleNodeConstructor) constructor).getSelect())) {
            pieces.add(parts(piece, scope, new Use(turn, true, ALL)));
        }
        return new Plan.Leaf(
                constructor instanceof FixedAttribute attribute ? attribute.getAttributeName() : null, pieces);
    }

    private Part column(Atom atom, Turn turn) {
        int index = turn.columns().size();
        if (atom instanceof Atom.Computed computed) {
            turn.columns().add(computed.sql());
            return new Plan.Column(index);
        }
        turn.columns().add(context.values.string(atom));
        turn.columns().add(((Atom.Stored) atom).row().path());
        return new Plan.NodeValue(index);
    }

    /** The body in a loop of its own, unless the statement has gained nothing over the one around it. */
    private List<Part> within(Turn outer, Select select, Order order, Body body) throws XPathException {
        return select.size() == outer.select().size() ? body.of(outer) : List.of(loop(select, order, body));
    }

    private Plan.Loop loop(Select select, Order order, Body body) throws XPathException {
        List<Sql> keys = order.keys(context.dialect());
        Turn turn = new Turn(select, order, new ArrayList<>(keys));
        List<Part> parts = body.of(turn);
        if (turn.columns().isEmpty() && select.isEmpty()) {
            return new Plan.Loop(null, 0, parts);
        }
        Sql columns = turn.columns().isEmpty() ? Sql.of("1") : Sql.join(", ", turn.columns());
        return new Plan.Loop(
                Sql.of("%s%s", select.select(distinct(order, columns)), sorted(keys.size())), keys.size(), parts);
    }

    private Part subtrees(Row row, Select select, Order order, long needed) {
        List<Sql> keys = order.keys(context.dialect());
        List<Sql> names = IntStream.range(0, keys.size())
                .mapToObj(key -> Sql.of("k%s", Sql.number(key)))
                .toList();
        List<Sql> columns = new ArrayList<>();
        IntStream.range(0, keys.size()).forEach(key -> columns.add(Sql.of("%s as %s", keys.get(key), names.get(key))));
        boolean leaves = !context.summary.any(row.paths(), Paths.Kind::isParent);
        columns.addAll(
                leaves
                        ? List.of(row.document(), row.id(), row.parent(), row.path(), row.prefix(), row.content())
                        : List.of(row.document(), row.start(), row.end()));
        Sql items = select.select(distinct(order, Sql.join(", ", columns)));
        Sql page = needed < Integer.MAX_VALUE ? Sql.of(" fetch first %s rows only", Sql.number(needed)) : Sql.EMPTY;
        if (leaves) {
            return new Plan.Subtrees(Sql.of("%s%s%s", items, sorted(keys.size()), page), keys.size());
        }
        Sql leading = Sql.join(
                "", names.stream().map(name -> Sql.of("item.%s, ", name)).toList());
        return new Plan.Subtrees(
                Sql.of(
                        """
                        select %ss.document, s.id, s.parent, s.path, s.prefix, s.content, a.path, a.prefix, a.content
                        from (%s%s) item
                        left join sapwood.nodes s on s.document = item.document
                        and s.bucket_start between item.bucket_start and item.bucket_end
                        left join sapwood.attributes a on a.document = s.document and a.parent = s.id
                        order by %ss.bucket_start, a.bucket_start""",
                        leading,
                        items,
                        page.text().isEmpty() ? Sql.EMPTY : Sql.of("%s%s", sorted(keys.size()), page),
                        leading),
                keys.size());
    }

    private static Sql distinct(Order order, Sql columns) {
        return order.repeats() ? Sql.of("distinct %s", columns) : columns;
    }

    private static Sql sorted(int keys) {
        return keys == 0
                ? Sql.EMPTY
                : Sql.of(
                        "\norder by %s",
                        Sql.join(
                                ", ",
                                IntStream.rangeClosed(1, keys)
                                        .mapToObj(Sql::number)
                                        .toList()));
    }
}
