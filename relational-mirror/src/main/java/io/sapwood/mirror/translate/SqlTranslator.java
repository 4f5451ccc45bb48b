package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Clause;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plans;
import io.sapwood.engine.translate.PlannedQuery;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.PathTable.Kind;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.table.Table;
import io.sapwood.mirror.translate.Atom.Computed;
import io.sapwood.mirror.translate.Atom.Constant;
import io.sapwood.mirror.translate.Atom.Stored;
import io.sapwood.mirror.translate.Script.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.trans.XPathException;

/**
 * Translates a query's logical plan: each sequence in its result becomes a statement, and each single value a column.
 * Constructors, and functions of the values that they take, are left to the tagging of those rows.
 */
public final class SqlTranslator {
    private static final long ALL = Long.MAX_VALUE;

    private final SqlContext context;

    /** A loop whose statement is being built. Its tables and conditions are complete, and its columns are not. */
    private record Turn(Select select, Order order, List<Sql> columns) {}

    /**
     * Where a part of the result goes.
     *
     * @param atomized whether a node counts only as its value
     * @param needed how many items can matter
     */
    private record Use(Turn turn, boolean atomized, long needed) {}

    private interface Body {
        List<Part> of(Use use) throws XPathException;
    }

    private SqlTranslator(SqlContext context) {
        this.context = context;
    }

    /** Only the first {@code itemsNeeded} items of the result can matter. */
    public static Script translate(PlannedQuery query, Target target, long itemsNeeded) throws XPathException {
        Refusals.check(query.module());
        SqlContext context = new SqlContext(query.controller(), target);
        // A context item that does not exist is an error, whether or not the query uses it.
        if (target.document() != null) {
            context.roots.outermost();
        }
        Turn turn = new Turn(new Select(), Order.SINGLE, new ArrayList<>());
        SqlTranslator translator = new SqlTranslator(context);
        List<Part> parts = translator.parts(query.plan(), SqlScope.OUTERMOST, new Use(turn, false, itemsNeeded));
        return new Script(context.checks.all(), translator.loop(turn, parts));
    }

    private List<Part> parts(Plan given, SqlScope around, Use use) throws XPathException {
        SqlScope.Scoped entered = context.enter(given, around);
        Plan plan = entered.plan();
        SqlScope scope = entered.scope();
        Select outer = use.turn().select();
        List<Part> parts = new ArrayList<>();
        if (plan instanceof Plan.Constant constant
                && !(use.atomized() && constant.value().head() instanceof FunctionItem)) {
            parts.add(new Script.Literal(constant.value()));
        } else if (plan instanceof Plan.Concat concat) {
            for (Plan member : concat.parts()) {
                parts.addAll(parts(member, scope, use));
            }
        } else if (plan instanceof Plan.Atomise data) {
            return parts(data.input(), scope, new Use(use.turn(), true, use.needed()));
        } else if (plan instanceof Plan.Flwor flwor) {
            return loops(flwor, scope, use);
        } else if (plan instanceof Plan.If choice) {
            Sql condition = context.conditions.of(choice.condition(), scope, outer);
            parts.addAll(branch(condition, choice.then(), scope, use));
            parts.addAll(branch(Sql.of("not %s", condition), choice.otherwise(), scope, use));
        } else if (plan instanceof Call call && isTagged(call, scope, use)) {
            List<List<Part>> arguments = new ArrayList<>();
            for (Plan argument : call.arguments()) {
                arguments.add(parts(argument, scope, new Use(use.turn(), takesValues(call, use), ALL)));
            }
            parts.add(new Script.Applied(call.leaf(), arguments, use.atomized()));
        } else if (Plans.isConstructor(plan) && !(plan instanceof Call) && !use.atomized()) {
            parts.add(constructed(plan, scope, use.turn()));
        } else {
            for (SqlItems part : context.sequences.items(plan, scope, outer)) {
                parts.addAll(items(part, use));
            }
        }
        return parts;
    }

    /** Whether a call is a function of values, which can be applied to them once they have been read. */
    private static boolean isTagged(Call call, SqlScope scope, Use use) throws XPathException {
        return SqlContext.isPure(call)
                && call.builtin() != Builtin.DISTINCT_VALUES
                && (takesValues(call, use) || (!call.leaf().givesNodes() && scope.giveValues(call.arguments())));
    }

    /** Whether the call would give the same for the values of the nodes that it is given. */
    private static boolean takesValues(Call call, Use use) {
        return call.builtin() == Builtin.STRING
                || (use.atomized() && (call.builtin() == Builtin.AT_MOST_ONE || call.builtin() == Builtin.EXACTLY_ONE));
    }

    private List<Part> branch(Sql condition, Plan plan, SqlScope scope, Use use) throws XPathException {
        return plan.equals(Plan.EMPTY)
                ? List.of()
                : within(new Select().where(condition), Order.SINGLE, use, inner -> parts(plan, scope, inner));
    }

    private List<Part> loops(Plan.Flwor flwor, SqlScope scope, Use use) throws XPathException {
        List<Clause> clauses = flwor.clauses();
        List<Loops.Tuples> all = context.loops.tuples(clauses, scope, use.turn().select());
        if (all.stream().anyMatch(Loops.Tuples::mingled)) {
            if (clauses.size() == 1) {
                throw Refusals.of("for over a sequence that a loop puts together from several");
            }
            // One inside the other, the clauses have a statement each, and those are read side by side.
            return loops(
                    new Plan.Flwor(
                            clauses.subList(0, 1), new Plan.Flwor(clauses.subList(1, clauses.size()), flwor.result())),
                    scope,
                    use);
        }
        List<Part> parts = new ArrayList<>();
        for (Loops.Tuples tuples : all) {
            parts.addAll(within(
                    tuples.select(), tuples.order(), use, inner -> parts(flwor.result(), tuples.scope(), inner)));
        }
        return parts;
    }

    private List<Part> items(SqlItems part, Use use) throws XPathException {
        if (part.mingled()) {
            throw Refusals.of("a filter or function of a sequence that a loop puts together from several");
        }
        Atom atom = use.atomized() ? part.atom().data() : part.atom();
        if (atom instanceof Stored node && node.isNode()) {
            return List.of(subtrees(node.row(), nested(use.turn(), part.select(), part.order()), use.needed()));
        }
        return within(
                part.select(),
                part.order(),
                use,
                inner -> List.of(
                        atom instanceof Atom.Constructed node
                                ? constructed(node.constructor(), node.scope(), inner.turn())
                                : value(atom, inner.turn())));
    }

    private Part constructed(Plan constructor, SqlScope scope, Turn turn) throws XPathException {
        if (constructor instanceof Plan.NewElement element) {
            return new Script.Element(
                    element, parts(new Plan.Concat(element.content()), scope, new Use(turn, false, ALL)));
        }
        return new Script.Simple(
                constructor instanceof Plan.NewAttribute attribute ? attribute.name() : null,
                parts(Plans.children(constructor).get(0), scope, new Use(turn, true, ALL)));
    }

    private Part value(Atom atom, Turn turn) {
        int index = turn.order().keys(context.dialect()).size() + turn.columns().size();
        if (atom instanceof Constant constant) {
            return new Script.Literal(constant.value());
        } else if (atom instanceof Computed computed) {
            turn.columns().add(computed.sql());
            return new Script.Column(index, computed.type());
        }
        turn.columns().add(context.values.string(atom));
        turn.columns().add(((Stored) atom).row().path());
        return new Script.NodeValue(index);
    }

    /** The body in a loop of its own, unless the statement would gain nothing over the one around it. */
    private List<Part> within(Select added, Order order, Use use, Body body) throws XPathException {
        if (added.isEmpty()) {
            return body.of(use);
        }
        Turn turn = nested(use.turn(), added, order);
        return List.of(loop(turn, body.of(new Use(turn, use.atomized(), use.needed()))));
    }

    private static Turn nested(Turn outer, Select added, Order order) {
        return new Turn(outer.select().copy().and(added), outer.order().then(order), new ArrayList<>());
    }

    private Script.Loop loop(Turn turn, List<Part> parts) {
        if (turn.columns().isEmpty() && turn.select().isEmpty()) {
            return new Script.Loop(null, 0, parts);
        }
        return new Script.Loop(
                statement(turn, turn.columns()),
                turn.order().keys(context.dialect()).size(),
                parts);
    }

    private Sql statement(Turn turn, List<Sql> columns) {
        return Sql.of(
                "%s%s",
                turn.order().rows(turn.select(), columns, context.dialect()),
                turn.order().sortingByName(context.dialect()));
    }

    private Part subtrees(NodeAlias row, Turn turn, long needed) {
        Dialect dialect = context.dialect();
        int keys = turn.order().keys(dialect).size();
        Sql page = needed < Integer.MAX_VALUE ? Sql.of(" fetch first %s rows only", Sql.number(needed)) : Sql.EMPTY;
        if (!context.summary.any(row.paths(), Kind::isParent)) {
            List<Sql> columns =
                    List.of(row.document(), row.id(), row.parent(), row.path(), row.prefix(), row.content());
            return new Script.Subtrees(Sql.of("%s%s", statement(turn, columns), page), keys);
        }
        List<Sql> columns = List.of(row.document(), row.start(), row.end());
        Set<Integer> paths = context.summary.below(row.paths());
        paths.addAll(row.paths());
        NodeAlias node =
                new NodeAlias(Sql.of("s"), Table.NODES, context.summary.only(paths, kind -> !kind.inStartTag()));
        Sql sorting = turn.order().sortingByName(dialect);
        return new Script.Subtrees(
                Sql.of(
                        """
                        select %ss.document, s.id, s.parent, s.path, s.prefix, s.content, a.path, a.prefix, a.content
                        from (%s) item
                        left join sapwood.nodes s on %s and %s
                        left join sapwood.attributes a on a.document = s.document and a.parent = s.id%s s.bucket_start, a.bucket_start""",
                        Sql.join(
                                "",
                                IntStream.range(0, keys)
                                        .mapToObj(key -> Sql.of("%s, ", Order.name(key)))
                                        .toList()),
                        needed < Integer.MAX_VALUE
                                ? Sql.of("%s%s", statement(turn, columns), page)
                                : turn.order().rows(turn.select(), columns, dialect),
                        node.isWithin(new NodeAlias(Sql.of("item"), Table.NODES, row.paths()), true, dialect),
                        dialect == Dialect.DUCKDB ? Sql.among(node.path(), node.paths()) : Sql.TRUE,
                        keys == 0 ? Sql.of("\norder by") : Sql.of("%s,", sorting)),
                keys);
    }
}
