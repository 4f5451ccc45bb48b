package io.sapwood.mirror.translate;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.PathTable.Kind;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.table.Table;
import io.sapwood.mirror.translate.Atom.Constant;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import net.sf.saxon.Controller;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.SequenceExtent;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/** What the parts of the translator share while they work on one query. */
final class SqlContext {
    /** A variable of {@code let} is translated at each use, so a short query could make a statement of any length. */
    private static final int MAX_TABLES = 2_000;

    private static final int MAX_TERMS = 50_000;

    final Target target;
    final Summary summary;
    final Roots roots = new Roots(this);
    final Steps steps = new Steps(this);
    final SqlSequences sequences = new SqlSequences(this);
    final Loops loops = new Loops(this);
    final Positions positions = new Positions(this);
    final Functions functions = new Functions(this);
    final SqlValues values = new SqlValues(this);
    final SqlConditions conditions = new SqlConditions(this);
    final Checks checks = new Checks(this);

    private final Controller controller;
    private int tables;
    private int terms;

    SqlContext(Controller controller, Target target) {
        this.controller = controller;
        this.target = target;
        summary = new Summary(target.paths());
    }

    Dialect dialect() {
        return target.session().dialect();
    }

    /** Every plan is entered through here. */
    SqlScope.Scoped enter(Plan plan, SqlScope scope) {
        countTerm();
        return scope.resolve(plan);
    }

    void countTerm() {
        Guard.check();
        if (++terms > MAX_TERMS) {
            throw tooLarge();
        }
    }

    Sql alias() {
        if (++tables > MAX_TABLES) {
            throw tooLarge();
        }
        return Sql.of("n%s", Sql.number(tables));
    }

    /** Adds a table for the nodes on some paths. */
    NodeAlias join(Select select, Set<Integer> paths) {
        boolean attributes = summary.any(paths, Kind::inStartTag);
        if (attributes && summary.any(paths, kind -> !kind.inStartTag())) {
            throw Refusals.of("a set of attributes and other nodes");
        }
        NodeAlias row = new NodeAlias(alias(), attributes ? Table.ATTRIBUTES : Table.NODES, paths);
        select.from(row.table().sql(), row.alias()).where(Sql.among(row.path(), paths));
        return row;
    }

    /** The value of a plan that depends on nothing but the request; null for any other. It may raise the plan's error. */
    @Nullable
    GroundedValue constant(Plan given, SqlScope around) throws XPathException {
        Guard.check();
        SqlScope.Scoped resolved = around.resolve(given);
        Plan plan = resolved.plan();
        if (plan instanceof Plan.Constant constant) {
            return constant.value();
        } else if (plan instanceof Variable) {
            return resolved.scope().item(plan) instanceof Constant item ? item.value() : null;
        } else if (!(plan instanceof Plan.Concat
                || plan instanceof Plan.Atomise
                || (plan instanceof Call call && isPure(call)))) {
            return null;
        }
        List<GroundedValue> operands = new ArrayList<>();
        for (Plan operand : Plans.children(plan)) {
            GroundedValue value = constant(operand, resolved.scope());
            if (value == null) {
                return null;
            }
            operands.add(value);
        }
        try {
            return plan instanceof Call call
                    ? gathered(
                            List.of(call.leaf().open(controller).call(operands.toArray(GroundedValue[]::new))), false)
                    : gathered(operands.stream().map(GroundedValue::iterate).toList(), plan instanceof Plan.Atomise);
        } catch (UncheckedXPathException e) {
            throw e.getXPathException();
        }
    }

    /** Whether Saxon can compute the call from its arguments, without a document. */
    static boolean isPure(Call call) {
        return !call.leaf().roams()
                && (!call.leaf().createsNodes() || call.leaf().name().equals("error()"));
    }

    /** The one string that an argument must be, known before the query runs. */
    String constantString(Call call, int argument, SqlScope scope, String role) throws XPathException {
        GroundedValue value = constant(call.arguments().get(argument), scope);
        if (value == null) {
            throw Refusals.of("a computed " + role, call);
        } else if (value.getLength() != 1 || !(value.head() instanceof StringValue)) {
            throw new XPathException(
                    "The " + role + " must be one string.",
                    "XPTY0004",
                    call.leaf().location());
        }
        return value.getStringValue();
    }

    /** A string of the query as a parameter. PostgreSQL cannot take a zero, and no document has one. */
    static Sql bound(String text) {
        if (text.codePoints().anyMatch(code -> code == 0 || Character.getType(code) == Character.SURROGATE)) {
            throw Refusals.of("a string with U+0000 or half a surrogate pair");
        }
        return Sql.bound(text);
    }

    private GroundedValue gathered(List<SequenceIterator> sequences, boolean atomized) throws XPathException {
        List<Item> items = new ArrayList<>();
        for (SequenceIterator sequence : sequences) {
            for (Item item = sequence.next(); item != null; item = sequence.next()) {
                if (items.size() > MAX_TERMS) {
                    throw tooLarge();
                }
                (atomized ? item.atomize() : item).asIterable().forEach(items::add);
            }
        }
        return SequenceExtent.makeSequenceExtent(items);
    }

    private static SapwoodException tooLarge() {
        return ErrorCode.QUERY_TOO_LARGE.error("In SQL the query would have more than " + MAX_TABLES + " tables or "
                + MAX_TERMS + " terms. Simplify it, or leave \"engine\" out.");
    }
}
