package io.sapwood.engine.translate;

import io.sapwood.engine.plan.Clause;
import io.sapwood.engine.plan.Clause.For;
import io.sapwood.engine.plan.Clause.GroupBy;
import io.sapwood.engine.plan.Clause.Let;
import io.sapwood.engine.plan.Clause.Numbering;
import io.sapwood.engine.plan.Clause.OrderBy;
import io.sapwood.engine.plan.Clause.SortKey;
import io.sapwood.engine.plan.Clause.Where;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Atomise;
import io.sapwood.engine.plan.Plan.Exists;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.Not;
import io.sapwood.engine.plan.Plan.Variable;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.expr.Assignation;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GlobalVariableReference;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.QuantifiedExpression;
import net.sf.saxon.expr.UserFunctionCall;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.ForClause;
import net.sf.saxon.expr.flwor.GroupByClause;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.flwor.LocalVariableBinding;
import net.sf.saxon.expr.flwor.OrderByClause;
import net.sf.saxon.expr.flwor.OuterForExpression;
import net.sf.saxon.expr.flwor.WhereClause;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.instruct.UserFunctionParameter;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.sort.AtomicComparer;
import net.sf.saxon.expr.sort.CodepointCollator;
import net.sf.saxon.expr.sort.DescendingComparer;
import net.sf.saxon.expr.sort.SortKeyDefinition;
import net.sf.saxon.lib.StringCollator;
import org.jspecify.annotations.Nullable;

/** The part of a {@link Translator} for what binds variables: FLWORs, quantifiers, and the functions and variables of the prolog. */
final class FlworTranslator {
    private final Translator translator;

    FlworTranslator(Translator translator) {
        this.translator = translator;
    }

    /** Null if the expression is of another kind. */
    @Nullable
    Plan translate(Expression expression, Bindings scope) {
        if (expression instanceof Assignation binder && !(binder instanceof OuterForExpression)) {
            return binder(binder, scope);
        } else if (expression instanceof FLWORExpression flwor && isKnown(flwor, translator.planner())) {
            List<Clause> clauses = new ArrayList<>();
            Bindings inner = scope;
            for (net.sf.saxon.expr.flwor.Clause clause : flwor.getClauseList()) {
                inner = clause(clause, inner, clauses);
            }
            return new Flwor(clauses, translator.translate(flwor.getReturnClause(), inner));
        } else if (expression instanceof UserFunctionCall call) {
            return translator.planner().inline(call.getFunction(), body -> call(call, body, scope));
        } else if (expression instanceof GlobalVariableReference reference
                && reference.getBinding() instanceof GlobalVariable variable) {
            return translator.planner().inline(variable, body -> translator.translate(body, Bindings.NONE));
        }
        return null;
    }

    /** Whether a plan has all of its clauses. */
    static boolean isKnown(FLWORExpression flwor, Planner planner) {
        return flwor.getClauseList().stream().allMatch(clause -> switch (clause.getClauseKey()) {
            case FOR -> !((ForClause) clause).isAllowingEmpty();
            case LET, WHERE, COUNT -> true;
            case ORDER_BY -> ((OrderByClause) clause).getAtomicComparers() != null;
            case GROUP_BY -> planner.groupsByCodePoints();
            default -> false;
        });
    }

    private Plan binder(Assignation binder, Bindings scope) {
        Plan value = translator.translate(binder.getSequence(), scope);
        boolean single = !(binder instanceof LetExpression) || Expressions.isOne(binder.getSequence());
        Variable variable = translator.variable("$" + binder.getVariableQName().getLocalPart(), single);
        Plan action = translator.translate(binder.getAction(), scope.with(binder.getLocalSlotNumber(), variable));
        if (binder instanceof QuantifiedExpression quantifier) {
            return quantifier.getOperator() == Token.SOME
                    ? new Exists(new Filter(value, variable, action))
                    : new Not(new Exists(new Filter(value, variable, new Not(action))));
        }
        return new Flwor(
                List.of(binder instanceof LetExpression ? new Let(variable, value) : new For(variable, null, value)),
                action);
    }

    private Plan call(UserFunctionCall call, Expression body, Bindings scope) {
        List<Clause> clauses = new ArrayList<>();
        Bindings inner = Bindings.NONE;
        for (int at = 0; at < call.getArity(); at++) {
            UserFunctionParameter parameter = call.getFunction().getParameterDefinitions()[at];
            Variable variable = translator.variable(
                    "$" + parameter.getVariableQName().getLocalPart(), Expressions.isOne(call.getArg(at)));
            clauses.add(new Let(variable, translator.translate(call.getArg(at), scope)));
            inner = inner.with(parameter.getLocalSlotNumber(), variable);
        }
        return new Flwor(clauses, translator.translate(body, inner));
    }

    /** Adds the clause, and gives the bindings after it. */
    private Bindings clause(net.sf.saxon.expr.flwor.Clause clause, Bindings scope, List<Clause> clauses) {
        LocalVariableBinding[] bound = clause.getRangeVariables();
        boolean single = !(clause instanceof GroupByClause)
                && !(clause instanceof LetClause let && !Expressions.isOne(let.getSequence()));
        List<Variable> variables = new ArrayList<>();
        Bindings after = scope;
        for (LocalVariableBinding binding : bound) {
            variables.add(translator.variable("$" + binding.getVariableQName().getLocalPart(), single));
            after = after.with(binding.getLocalSlotNumber(), variables.get(variables.size() - 1));
        }
        if (clause instanceof ForClause each) {
            clauses.add(new For(
                    variables.get(0),
                    bound.length > 1 ? variables.get(1) : null,
                    translator.translate(each.getSequence(), scope)));
        } else if (clause instanceof LetClause let) {
            clauses.add(new Let(variables.get(0), translator.translate(let.getSequence(), scope)));
        } else if (clause instanceof WhereClause where) {
            clauses.add(new Where(translator.translate(where.getPredicate(), scope)));
        } else if (clause instanceof OrderByClause order) {
            clauses.add(orderBy(order, scope));
        } else if (clause instanceof GroupByClause group) {
            clauses.add(groupBy(group, variables, scope));
        } else {
            clauses.add(new Numbering(variables.get(0)));
        }
        return after;
    }

    private OrderBy orderBy(OrderByClause clause, Bindings scope) {
        List<SortKey> keys = new ArrayList<>();
        for (SortKeyDefinition key : clause.getSortKeyDefinitions()) {
            AtomicComparer comparer = clause.getAtomicComparers()[keys.size()];
            StringCollator collation = comparer.getCollator();
            keys.add(new SortKey(
                    translator.translate(key.getSortKey(), scope),
                    comparer instanceof DescendingComparer,
                    key.getEmptyLeast(),
                    collation == null || collation instanceof CodepointCollator,
                    comparer));
        }
        return new OrderBy(keys);
    }

    /** Saxon binds the keys first, and then the variables that are kept. */
    private GroupBy groupBy(GroupByClause clause, List<Variable> variables, Bindings scope) {
        int keyCount = clause.getGroupingTupleExpression().getSize();
        List<Let> keys = new ArrayList<>();
        List<Let> kept = new ArrayList<>();
        for (int at = 0; at < variables.size(); at++) {
            if (at < keyCount) {
                keys.add(new Let(
                        variables.get(at),
                        new Atomise(translator.translate(
                                clause.getGroupingTupleExpression().getSlot(at), scope))));
            } else {
                kept.add(new Let(
                        variables.get(at),
                        translator.translate(clause.getRetainedTupleExpression().getSlot(at - keyCount), scope)));
            }
        }
        return new GroupBy(keys, kept);
    }
}
