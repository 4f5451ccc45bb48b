package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plans;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Atom.Constant;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.trans.XPathException;

/** Translates the effective boolean value of a plan into a condition, which is never null. */
final class SqlConditions {
    private final SqlContext context;

    SqlConditions(SqlContext context) {
        this.context = context;
    }

    /**
     * Keeps a statement's rows for which the condition holds. A comparison of two computed values becomes a join of the
     * statement itself, which the database is then free to order. True if a row may now come several times.
     */
    boolean restrict(Plan condition, SqlScope scope, Select select) throws XPathException {
        boolean repeats = false;
        for (Plan conjunct : Plans.conjuncts(condition)) {
            if (!(conjunct instanceof Plan.Compare compare)) {
                select.where(of(conjunct, scope, select));
                continue;
            }
            List<SqlComparisons.Match> matches = new SqlComparisons(context, compare).matches(scope, select);
            if (matches.size() == 1 && matches.get(0).isJoin()) {
                select.and(matches.get(0).select());
                repeats |= !matches.get(0).isSingle();
            } else {
                select.where(SqlComparisons.any(matches));
            }
        }
        return repeats;
    }

    /** @param select the statement that the condition is for; it is not changed */
    Sql of(Plan given, SqlScope around, Select select) throws XPathException {
        SqlScope.Scoped entered = context.enter(given, around);
        Plan plan = entered.plan();
        SqlScope scope = entered.scope();
        if (plan instanceof Plan.And || plan instanceof Plan.Or) {
            // An error in an operand counts only where those before it have not decided.
            Select undecided = select.inner();
            List<Sql> operands = new ArrayList<>();
            for (Plan operand : Plans.children(plan)) {
                Sql condition = of(operand, scope, undecided);
                operands.add(condition);
                undecided.where(plan instanceof Plan.And ? condition : Sql.of("not %s", condition));
            }
            return plan instanceof Plan.And ? Sql.of("(%s)", Sql.all(operands)) : Sql.any(operands);
        } else if (plan instanceof Plan.Not not) {
            return Sql.of("(not %s)", of(not.condition(), scope, select));
        } else if (plan instanceof Plan.Truth truth) {
            return of(truth.input(), scope, select);
        } else if (plan instanceof Plan.Compare compare) {
            return SqlComparisons.any(new SqlComparisons(context, compare).matches(scope, select));
        } else if (plan instanceof Plan.Exists exists) {
            return exists(exists.input(), scope, select);
        }
        return truth(context.sequences.items(plan, scope, select), select);
    }

    /** Whether a run of positions has an item depends only on how many there are. */
    private Sql exists(Plan plan, SqlScope scope, Select select) throws XPathException {
        Positions.Run run = plan instanceof Plan.Slice slice ? context.positions.run(slice, scope) : null;
        if (run == null || run.count() == 0) {
            return SqlItems.exist(context.sequences.items(plan, scope, select));
        }
        List<SqlItems> all = context.sequences.items(((Plan.Slice) plan).input(), scope, select);
        return run.skipped() == 0
                ? SqlItems.exist(all)
                : Sql.of("(%s > %s)", SqlItems.count(all), Sql.number(run.skipped()));
    }

    private Sql truth(List<SqlItems> parts, Select outer) throws XPathException {
        if (parts.stream().allMatch(part -> part.atom().isNode())) {
            return SqlItems.exist(parts);
        }

        if (!SqlItems.areSingle(parts)) {
            if (parts.stream().anyMatch(part -> part.atom().isNode())) {
                throw Refusals.of("the truth of a sequence of nodes and values");
            }
            context.checks.fail(
                    outer.inner().where(Sql.of("%s > 1", SqlItems.count(parts))),
                    new XPathException("A sequence of several values is neither true nor false.", "FORG0006"));
        }
        for (SqlItems part : parts) {
            part.select().where(truth(part.atom()));
        }
        return SqlItems.exist(parts);
    }

    private Sql truth(Atom atom) throws XPathException {
        if (atom instanceof Constant constant) {
            return constant.value().effectiveBooleanValue() ? Sql.TRUE : Sql.FALSE;
        }
        ValueType type = SqlValues.type(atom);
        Sql value = context.values.as(type, atom);
        return type == ValueType.BOOLEAN
                ? value
                : type.isText()
                        ? Sql.of("%s <> ''", value)
                        : Sql.of("coalesce(%s not in (0, %s), false)", context.values.number(atom), SqlValues.NAN);
    }
}
