package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Clause;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Atom.Computed;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.trans.XPathException;

/** Translates the clauses of a FLWOR into the statements that have a row for each of its tuples. */
final class Loops {
    private final SqlContext context;

    /**
     * Some of the tuples. A {@code for} over a sequence of several parts makes one of these for each.
     *
     * @param mingled whether they lie among others, and not before the next
     */
    record Tuples(Select select, Order order, SqlScope scope, boolean mingled) {}

    Loops(SqlContext context) {
        this.context = context;
    }

    List<Tuples> tuples(List<Clause> clauses, SqlScope scope, Select outer) throws XPathException {
        List<Tuples> all = List.of(new Tuples(outer.inner(), Order.SINGLE, scope, false));
        for (Clause clause : clauses) {
            if (clause instanceof Clause.OrderBy && all.size() > 1) {
                throw Refusals.of("the clause order by over a sequence that is put together from several");
            }
            List<Tuples> next = new ArrayList<>();
            for (Tuples tuples : all) {
                next.addAll(clause instanceof Clause.For each ? expand(tuples, each) : List.of(apply(tuples, clause)));
            }
            all = next;
        }
        return all;
    }

    private List<Tuples> expand(Tuples tuples, Clause.For each) throws XPathException {
        List<SqlItems> parts = context.sequences.items(each.input(), tuples.scope(), tuples.select());
        List<Tuples> expanded = new ArrayList<>();
        for (SqlItems part : parts) {
            SqlScope scope = tuples.scope().with(each.item(), part.atom());
            if (each.position() != null) {
                int index = expanded.size();
                scope = scope.with(
                        each.position(),
                        new SqlScope.Turn(() ->
                                context.positions.of(part, index, each.input(), tuples.scope(), tuples.select())));
            }
            expanded.add(new Tuples(
                    tuples.select().copy().and(part.select()),
                    tuples.order().then(part.order()),
                    scope,
                    tuples.mingled()
                            || part.mingled()
                            || (parts.size() > 1 && !tuples.order().isSingle())));
        }
        return expanded;
    }

    private Tuples apply(Tuples tuples, Clause clause) throws XPathException {
        SqlScope scope = tuples.scope();
        Order order = tuples.order();
        if (clause instanceof Clause.Let let) {
            scope = scope.with(let.variable(), let.value());
        } else if (clause instanceof Clause.Where where) {
            order = order.repeating(context.conditions.restrict(where.condition(), scope, tuples.select()));
        } else if (clause instanceof Clause.OrderBy sorting) {
            List<Order.Place> keys = new ArrayList<>();
            for (Clause.SortKey key : sorting.keys()) {
                keys.addAll(keys(key, scope, tuples.select()));
            }
            order = new Order(keys, false).then(order);
        } else {
            throw Refusals.of(clause instanceof Clause.GroupBy ? "the clause group by" : "the clause count");
        }
        return new Tuples(tuples.select(), order, scope, tuples.mingled());
    }

    private List<Order.Key> keys(Clause.SortKey key, SqlScope scope, Select select) throws XPathException {
        if (!key.byCodePoints()) {
            throw Refusals.of("a collation");
        }
        List<SqlItems> parts = context.sequences.optional(key.value(), scope, select);
        if (parts.isEmpty()) {
            return List.of();
        }
        Computed value = context.values.scalar(parts);
        Order.Key plain = new Order.Key(
                value.type().isText() ? context.dialect().byCodePoints(value.sql()) : value.sql(),
                key.descending(),
                key.emptyLeast());
        if (value.type() != ValueType.DOUBLE || !key.emptyLeast()) {
            return List.of(plain);
        }
        // NaN goes next to the empty sequence, and in SQL it is the greatest number.
        return List.of(new Order.Key(Sql.of("(%s <> %s)", value.sql(), SqlValues.NAN), key.descending(), true), plain);
    }
}
