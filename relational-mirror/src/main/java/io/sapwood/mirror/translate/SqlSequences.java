package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plans;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Atom.Computed;
import io.sapwood.mirror.translate.Atom.Constant;
import io.sapwood.mirror.translate.Atom.Stored;
import io.sapwood.mirror.translate.SqlNodes.Joined;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AtomicValue;

/** Translates a sequence of any kind of item into its parts, each a subquery of the statement that it is used in. */
final class SqlSequences {
    private final SqlContext context;

    SqlSequences(SqlContext context) {
        this.context = context;
    }

    /** @param outer is not changed */
    List<SqlItems> items(Plan given, SqlScope around, Select outer) throws XPathException {
        SqlScope.Scoped entered = context.enter(given, around);
        Plan plan = entered.plan();
        SqlScope scope = entered.scope();
        Select select = outer.inner();
        Atom item = scope.item(plan);
        if (item != null) {
            return SqlItems.one(select, item);
        }
        try {
            GroundedValue constant = context.constant(plan, scope);
            if (constant != null) {
                return constants(constant, outer);
            }
        } catch (XPathException e) {
            context.checks.fail(outer, e);
            return List.of();
        }
        if (Steps.givesSet(plan)) {
            Joined nodes = context.steps.joined(plan, scope, select);
            return nodes.paths().isEmpty()
                    ? List.of()
                    : List.of(new SqlItems(select, nodes.order(), new Stored(nodes.row(), false), false));
        } else if (plan instanceof Call call) {
            return context.functions.call(call, scope, outer);
        } else if (plan instanceof Plan.Count count) {
            return SqlItems.one(
                    select, new Computed(ValueType.INTEGER, SqlItems.count(items(count.input(), scope, outer))));
        } else if (plan instanceof Plan.Compare || Plans.isBoolean(plan)) {
            if (plan instanceof Plan.Compare compare && !compare.general()) {
                select.where(SqlItems.exist(items(compare.left(), scope, outer)))
                        .where(SqlItems.exist(items(compare.right(), scope, outer)));
            }
            return SqlItems.one(select, new Computed(ValueType.BOOLEAN, context.conditions.of(plan, scope, outer)));
        } else if (Plans.isConstructor(plan)) {
            if (plan instanceof Plan.NewText text) {
                select.where(SqlItems.exist(items(text.value(), scope, outer)));
            }
            return SqlItems.one(select, new Atom.Constructed(plan, scope));
        }
        return composite(plan, scope, outer);
    }

    private List<SqlItems> composite(Plan plan, SqlScope scope, Select outer) throws XPathException {
        List<SqlItems> parts = new ArrayList<>();
        if (plan instanceof Plan.Concat concat) {
            for (Plan member : concat.parts()) {
                parts.addAll(items(member, scope, outer));
            }
        } else if (plan instanceof Plan.Atomise data) {
            items(data.input(), scope, outer)
                    .forEach(part -> parts.add(part.with(part.atom().data())));
        } else if (plan instanceof Plan.Reverse reverse) {
            items(reverse.input(), scope, outer)
                    .forEach(part -> parts.add(0, part.with(part.order().reversed())));
        } else if (plan instanceof Plan.Filter filter) {
            for (SqlItems part : items(filter.input(), scope, outer)) {
                boolean repeats = context.conditions.restrict(
                        filter.condition(), scope.with(filter.item(), part.atom()), part.select());
                parts.add(part.with(part.order().repeating(repeats)));
            }
        } else if (plan instanceof Plan.If choice) {
            Sql condition = context.conditions.of(choice.condition(), scope, outer);
            parts.addAll(within(outer.inner().where(condition), Order.SINGLE, choice.then(), scope));
            parts.addAll(
                    within(outer.inner().where(Sql.of("not %s", condition)), Order.SINGLE, choice.otherwise(), scope));
        } else if (plan instanceof Plan.Flwor flwor) {
            for (Loops.Tuples tuples : context.loops.tuples(flwor.clauses(), scope, outer)) {
                for (SqlItems part : within(tuples.select(), tuples.order(), flwor.result(), tuples.scope())) {
                    parts.add(
                            new SqlItems(part.select(), part.order(), part.atom(), part.mingled() || tuples.mingled()));
                }
            }
        } else {
            parts.addAll(context.positions.slice((Plan.Slice) plan, scope, outer));
        }
        return parts;
    }

    /** The items of a plan for each row of a statement, in place of that statement. */
    List<SqlItems> within(Select loop, Order order, Plan body, SqlScope scope) throws XPathException {
        List<SqlItems> parts = items(body, scope, loop);
        boolean mingled = parts.size() > 1 && !order.isSingle();
        return parts.stream()
                .map(part -> new SqlItems(
                        loop.copy().and(part.select()),
                        order.then(part.order()),
                        part.atom(),
                        mingled || part.mingled()))
                .toList();
    }

    /** The items of an operand that takes at most one. The query fails if there are more. */
    List<SqlItems> optional(Plan plan, SqlScope scope, Select outer) throws XPathException {
        List<SqlItems> parts = items(plan, scope, outer);
        if (!Functions.isCheckedForOne(plan)) {
            context.checks.count(plan, parts, scope, outer, 0, 1, tooMany());
        }
        return parts;
    }

    static XPathException tooMany() {
        return new XPathException(
                "A sequence of several items is not allowed where one is expected. Pick one, as with [1].", "XPTY0004");
    }

    private List<SqlItems> constants(GroundedValue value, Select outer) {
        List<SqlItems> parts = new ArrayList<>();
        for (Item item : value.asIterable()) {
            context.countTerm();
            if (!(item instanceof AtomicValue atomic)) {
                throw Refusals.of("a map, an array or a function as an operand");
            }
            parts.addAll(SqlItems.one(outer.inner(), new Constant(atomic)));
        }
        return parts;
    }
}
