package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Atom.Stored;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/**
 * The errors that a query must raise. Each is looked for by a statement of its own, before the result. One that failed
 * within the result's statement would not do: the database may try an expression on rows that the query never reaches.
 */
final class Checks {
    private final SqlContext context;
    private final List<Script.Check> all = new ArrayList<>();
    private boolean muted;

    Checks(SqlContext context) {
        this.context = context;
    }

    List<Script.Check> all() {
        return all;
    }

    /** Translates a plan that has been translated before, and so has its checks. */
    List<SqlItems> again(Plan plan, SqlScope scope, Select outer) throws XPathException {
        boolean before = muted;
        muted = true;
        try {
            return context.sequences.items(plan, scope, outer);
        } finally {
            muted = before;
        }
    }

    /** The query fails if the statement is reached. */
    void fail(Select reached, XPathException error) {
        add(null, reached.flattened(), Sql.of("''"), unused -> error);
    }

    /** The query fails unless the plan, whose parts are given, has so many items. */
    void count(
            Plan plan, List<SqlItems> parts, SqlScope scope, Select outer, long least, long most, XPathException error)
            throws XPathException {
        boolean enough =
                least == 0 || parts.stream().anyMatch(part -> part.select().isEmpty());
        if (muted || (enough && (most > 1 || SqlItems.areSingle(parts)))) {
            return;
        }
        // If the plan depends on one node alone, it is first tried once on each node that this may be, outside all
        // loops.
        Set<Variable> used = Plans.variables(plan);
        Variable only = used.size() == 1 ? used.iterator().next() : null;
        Select anywhere = null;
        if (only != null && scope.item(only) instanceof Stored node) {
            anywhere = new Select();
            Atom any = new Stored(context.join(anywhere, node.row().paths()), node.atomized());
            anywhere.where(outside(again(plan, SqlScope.OUTERMOST.with(only, any), anywhere), least, most));
        }
        add(anywhere, outer.flattened().where(outside(parts, least, most)), Sql.of("''"), unused -> error);
    }

    /** The query fails if one of these values is no number, unless the excuse holds. */
    void numbers(SqlItems texts, Sql excuse) {
        Select anywhere = null;
        if (texts.atom() instanceof Stored node) {
            anywhere = new Select();
            anywhere.where(Sql.of(
                    "%s is null", context.join(anywhere, node.row().paths()).number()));
        }
        add(
                anywhere,
                texts.select()
                        .flattened()
                        .where(Sql.of("%s is null and not %s", context.values.number(texts.atom()), excuse)),
                Sql.of("left(%s, 60)", context.values.string(texts.atom())),
                value -> new XPathException("Cannot convert the string \"" + value + "\" to a number.", "FORG0001"));
    }

    private static Sql outside(List<SqlItems> parts, long least, long most) {
        return Sql.of("%s not between %s and %s", SqlItems.count(parts), Sql.number(least), Sql.number(most));
    }

    private void add(
            @Nullable Select suspicion, Select offending, Sql culprit, Function<String, XPathException> error) {
        if (!muted) {
            all.add(new Script.Check(
                    suspicion == null ? null : suspicion.select(Sql.of("1")), offending.select(culprit), error));
        }
    }
}
