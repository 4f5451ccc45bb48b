package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Direction;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plans;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Atom.Computed;
import io.sapwood.mirror.translate.Atom.Stored;
import io.sapwood.mirror.translate.SqlNodes.Anywhere;
import java.util.List;
import java.util.stream.Stream;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.NumericValue;
import org.jspecify.annotations.Nullable;

/** Translates positions into subqueries that sort the candidates of one context, so they count within each parent. */
final class Positions {
    private static final long ALL = Long.MAX_VALUE;

    private final SqlContext context;

    /** @param count {@link #ALL} for all the rest */
    record Run(long skipped, long count) {
        static Run of(double start, double length) {
            double first = Math.floor(start + 0.5);
            double last = first + Math.floor(length + 0.5) - 1;
            double skipped = Math.max(first, 1) - 1;
            return last > skipped && skipped < Integer.MAX_VALUE
                    ? new Run((long) skipped, last >= Integer.MAX_VALUE ? ALL : (long) (last - skipped))
                    : new Run(0, 0);
        }

        /** These positions among those that an earlier run keeps. */
        Run after(Run earlier) {
            long left = earlier.count == ALL ? ALL : Math.max(earlier.count - skipped, 0);
            return new Run(earlier.skipped + skipped, Math.min(left, count));
        }

        Sql page() {
            return Sql.of(
                    " offset %s rows%s",
                    Sql.number(skipped),
                    count == ALL ? Sql.EMPTY : Sql.of(" fetch next %s rows only", Sql.number(count)));
        }
    }

    Positions(SqlContext context) {
        this.context = context;
    }

    /** The positions that a slice keeps; null unless they are known before the query runs. */
    @Nullable
    Run run(Plan.Slice slice, SqlScope scope) throws XPathException {
        GroundedValue length = slice.length() == null
                ? new DoubleValue(Double.POSITIVE_INFINITY)
                : context.constant(slice.length(), scope);
        return context.constant(slice.start(), scope) instanceof NumericValue start
                        && length instanceof NumericValue count
                ? Run.of(start.getDoubleValue(), count.getDoubleValue())
                : null;
    }

    List<SqlItems> slice(Plan.Slice slice, SqlScope scope, Select outer) throws XPathException {
        Run run = run(slice, scope);
        if (run == null) {
            return computed(slice, scope, outer);
        }
        Plan input = slice.input();
        while (input instanceof Plan.Slice inner) {
            Run earlier = run(inner, scope);
            if (earlier == null) {
                break;
            }
            run = run.after(earlier);
            input = inner.input();
        }
        List<SqlItems> parts = run.count() == 0 ? List.of() : context.sequences.items(input, scope, outer);
        if (SqlItems.areSingle(parts)) {
            return run.skipped() == 0 ? parts : List.of();
        } else if (parts.size() > 1) {
            return computed(slice, scope, outer);
        }
        SqlItems candidates = parts.get(0);
        Order order = candidates.order();
        if (candidates.atom() instanceof Stored node
                && !order.hasValues()
                && (run.count() == 1 || order.isDocumentOrderOf(node.row()))) {
            return List.of(pick(run, candidates, input, scope, outer.inner()));
        }
        SqlItems twin = context.checks.again(input, scope, outer).get(0);
        Dialect dialect = context.dialect();
        candidates
                .select()
                .where(Sql.of(
                        "%s in (select item from (%s%s%s) %s)",
                        order.identity(),
                        twin.order()
                                .rows(
                                        twin.select(),
                                        List.of(Sql.of(
                                                "%s as item", twin.order().identity())),
                                        dialect),
                        twin.order().sortingByName(dialect),
                        run.page(),
                        context.alias()));
        return parts;
    }

    /** The position of a part's item in the whole sequence, of whose parts it is the one at that index. */
    Atom of(SqlItems part, int index, Plan sequence, SqlScope scope, Select outer) throws XPathException {
        if (part.mingled()) {
            throw Refusals.of("a position in a sequence that a loop puts together from several");
        }
        List<SqlItems> twins = context.checks.again(sequence, scope, outer);
        SqlItems twin = twins.get(index);
        Sql within = part.order().isSingle()
                ? Sql.of("1")
                : Sql.of(
                        "(select min(place) from (%s) %s where item = %s)",
                        twin.select()
                                .select(Sql.of(
                                        "%s as item, dense_rank() over (%s) as place",
                                        twin.order().identity(), twin.order().sorting(context.dialect()))),
                        context.alias(),
                        part.order().identity());
        return new Computed(
                ValueType.INTEGER,
                index == 0 ? within : Sql.of("(%s + %s)", SqlItems.count(twins.subList(0, index)), within));
    }

    private List<SqlItems> computed(Plan.Slice slice, SqlScope scope, Select outer) throws XPathException {
        Sql first = rounded(slice.start(), scope, outer);
        Sql length = slice.length() == null ? null : rounded(slice.length(), scope, outer);
        List<SqlItems> parts = context.sequences.items(slice.input(), scope, outer);
        for (int index = 0; index < parts.size(); index++) {
            Sql position = context.values.number(of(parts.get(index), index, slice.input(), scope, outer));
            parts.get(index)
                    .select()
                    .where(
                            length == null
                                    ? Sql.of("%s >= %s", position, first)
                                    : Sql.of(
                                            "%s - %s between 0 and nullif(%s, %s) - 1",
                                            position, first, length, SqlValues.NAN));
        }
        return parts;
    }

    private Sql rounded(Plan number, SqlScope scope, Select outer) throws XPathException {
        Sql value = context.values.first(context.sequences.optional(number, scope, outer), context.values::number);
        return Sql.of("floor(coalesce(%s, %s) + 0.5)", value, SqlValues.NAN);
    }

    /** Joins the nodes at the positions by their ids. */
    private SqlItems pick(Run run, SqlItems candidates, Plan input, SqlScope scope, Select select)
            throws XPathException {
        Stored candidate = (Stored) candidates.atom();
        Order order = candidates.order();
        Sql document = documentOf(input, scope);
        NodeAlias row = context.join(select, candidate.row().paths());
        List<Sql> grouped = Stream.concat(
                        Stream.of(candidate.row()), order.nodes().stream().map(Order.Node::row))
                .distinct()
                .flatMap(each -> Stream.of(each.document(), each.id(), each.start()))
                .toList();
        select.where(Sql.of(
                "%s %s (%s%s%s%s)",
                Order.of(row, document == null).identity(),
                run.count() > 1 ? Sql.of("in") : Sql.of("="),
                candidates
                        .select()
                        .select(Order.of(candidate.row(), document == null).identity()),
                order.repeats() ? Sql.of("\ngroup by %s", Sql.join(", ", grouped)) : Sql.EMPTY,
                order.sorting(context.dialect()),
                run.page()));
        if (document != null) {
            select.where(Sql.of("%s %s", row.document(), document));
        }
        if (source(input) instanceof Plan.Step step
                && step.axis() == Direction.CHILD
                && scope.item(step.input()) instanceof Stored parent) {
            // This follows from the subquery, but lets the database join the two by an index in either order.
            select.where(Sql.of("%s = %s", row.parent(), parent.row().id()));
        }
        // Even one node needs a place if the statement is to know its document.
        Order picked = run.count() == 1 && document != null ? Order.SINGLE : Order.of(row, document == null);
        return new SqlItems(select, picked, new Stored(row, candidate.atomized()), false);
    }

    /** What a plan takes its items from. */
    private static Plan source(Plan plan) {
        return plan instanceof Plan.Filter
                        || plan instanceof Plan.Slice
                        || plan instanceof Plan.Reverse
                        || plan instanceof Plan.InOrder
                        || plan instanceof Plan.Atomise
                ? source(Plans.children(plan).get(0))
                : plan;
    }

    /** What follows a column of document ids to say that it is that of a plan's nodes, if that is seen at a glance. */
    private @Nullable Sql documentOf(Plan given, SqlScope around) throws XPathException {
        SqlScope.Scoped resolved = around.resolve(source(given));
        Plan plan = resolved.plan();
        SqlScope scope = resolved.scope();
        if (plan instanceof Plan.Step || plan instanceof Plan.Root || !plan.equals(source(plan))) {
            return documentOf(Plans.children(plan).get(0), scope);
        } else if (scope.item(plan) instanceof Stored node) {
            return Sql.of("= %s", node.row().document());
        }
        Anywhere documents = Roots.isNamed(plan) ? context.roots.named(plan, scope) : context.roots.folder("");
        return documents.manyDocuments() ? null : documents.documents();
    }
}
