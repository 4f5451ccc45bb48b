package io.sapwood.engine.optimise;

import io.sapwood.engine.plan.Clause;
import io.sapwood.engine.plan.Clause.For;
import io.sapwood.engine.plan.Clause.Let;
import io.sapwood.engine.plan.Clause.OrderBy;
import io.sapwood.engine.plan.Clause.Where;
import io.sapwood.engine.plan.Direction;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Atomise;
import io.sapwood.engine.plan.Plan.Constant;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.plan.Plan.Exists;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.If;
import io.sapwood.engine.plan.Plan.Reverse;
import io.sapwood.engine.plan.Plan.Root;
import io.sapwood.engine.plan.Plan.Slice;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** Simplifies FLWOR expressions, so that a {@code let}, a {@code where} or a function's parameter hides no path or filter. */
final class FlworRules {
    private final Simplifier simplifier;
    private final Optimiser optimiser;

    FlworRules(Simplifier simplifier, Optimiser optimiser) {
        this.simplifier = simplifier;
        this.optimiser = optimiser;
    }

    /** The parts are simple already. */
    Plan simplify(Flwor flwor) {
        List<Clause> clauses = new ArrayList<>();
        flwor.clauses().forEach(clause -> add(clauses, clause));
        Plan result = flwor.result();
        while (true) {
            if (result instanceof Flwor inner && inner.clauses().stream().noneMatch(Clause::isBlocking)) {
                inner.clauses().forEach(clause -> add(clauses, clause));
                result = inner.result();
            } else if (result instanceof If choice && choice.otherwise().equals(Plan.EMPTY) && !clauses.isEmpty()) {
                add(clauses, new Where(choice.condition()));
                result = choice.then();
            } else {
                break;
            }
        }
        for (int at = 0; at < clauses.size(); at++) {
            if (clauses.get(at) instanceof Let let) {
                Plan rest = new Flwor(clauses.subList(at + 1, clauses.size()), result);
                if (isWorthInlining(let, rest)) {
                    Flwor inlined = (Flwor) Plans.map(rest, part -> inline(let, part));
                    List<Clause> all = new ArrayList<>(clauses.subList(0, at));
                    all.addAll(inlined.clauses());
                    return simplify(new Flwor(all, inlined.result()));
                }
            }
        }
        return withoutLoop(clauses, result);
    }

    /** {@code input[condition]}, where the condition calls each item by a variable that a loop binds too. */
    Plan filtered(Plan input, Variable item, Plan condition) {
        Variable own = optimiser.variable(".", true);
        return simplifier.filter(input, own, Plans.replace(condition, item, own));
    }

    /** {@code for $x in //node() return $x/a[1]} need only look at the nodes that have an {@code a}. */
    Plan thoseWithSome(Plan input, Variable item, Plan body) {
        Plan source = body;
        while (source instanceof Slice || source instanceof Reverse || source instanceof Filter) {
            source = Plans.children(source).get(0);
        }
        return input instanceof Step from
                        && from.axis() == Direction.DESCENDANT_OR_SELF
                        && source instanceof Step step
                        && step.input().equals(item)
                ? filtered(input, item, new Exists(step))
                : input;
    }

    private void add(List<Clause> clauses, Clause clause) {
        if (clause instanceof Where where) {
            Plans.conjuncts(simplifier.condition(where.condition()))
                    .forEach(condition -> addCondition(clauses, condition));
        } else if (clause instanceof For each && each.position() == null && Plans.isOne(each.input())) {
            clauses.add(new Let(each.item(), each.input()));
        } else {
            clauses.add(clause);
        }
    }

    /** {@code for $x in A let $y := B where p($x)  =>  for $x in A[p(.)] let $y := B} */
    private void addCondition(List<Clause> clauses, Plan condition) {
        Set<Variable> used = Plans.variables(condition);
        int at = clauses.size();
        while (at > 0 && mayPass(clauses.get(at - 1), used)) {
            at--;
        }
        if (at > 0 && clauses.get(at - 1) instanceof For each && each.position() == null) {
            clauses.set(at - 1, new For(each.item(), null, filtered(each.input(), each.item(), condition)));
        } else {
            clauses.add(at, new Where(condition));
        }
    }

    /** One condition may guard another against an error, so they keep their order. */
    private static boolean mayPass(Clause clause, Set<Variable> used) {
        return (clause instanceof Let || clause instanceof For || clause instanceof OrderBy)
                && Collections.disjoint(clause.variables(), used);
    }

    /** What is inlined into a loop is taken out again by the {@link Hoister}. */
    private static boolean isWorthInlining(Let let, Plan rest) {
        int[] uses = {0};
        Plans.any(rest, inner -> inner.equals(let.variable()) && ++uses[0] > 1);
        return uses[0] == 0 || isCheap(let.value()) || (uses[0] == 1 && !Plans.createsNodes(let.value()));
    }

    private static boolean isCheap(Plan plan) {
        if (plan instanceof Step step) {
            boolean near = step.axis() == Direction.CHILD || step.axis() == Direction.ATTRIBUTE;
            return (near || step.input() instanceof Documents) && isCheap(step.input());
        }
        return plan instanceof Variable
                || plan instanceof Constant
                || plan instanceof Documents
                || plan instanceof Root
                || (plan instanceof Atomise atomise && isCheap(atomise.input()));
    }

    private Plan inline(Let let, Plan plan) {
        return Plans.uses(plan, let.variable())
                ? simplifier.simplify(Plans.replace(plan, let.variable(), let.value()))
                : plan;
    }

    private Plan withoutLoop(List<Clause> clauses, Plan result) {
        if (clauses.isEmpty()) {
            return result;
        }
        int last = clauses.size() - 1;
        if (result instanceof Atomise atomise) {
            return new Atomise(withoutLoop(clauses, atomise.input()));
        }
        if (clauses.get(last) instanceof For each && each.position() == null && keepsOrder(each, result)) {
            return withoutLoop(
                    clauses.subList(0, last), simplifier.simplify(Plans.replace(result, each.item(), each.input())));
        }
        return new Flwor(List.copyOf(clauses), result);
    }

    /** {@code for $x in A return $x/b  =>  A/b}, where the loop gives those nodes once each and in document order. */
    private static boolean keepsOrder(For each, Plan result) {
        if (result.equals(each.item())) {
            return true;
        }
        if (!Simplifier.isPathFrom(result, each.item())) {
            return false;
        }
        boolean hasStep = false;
        boolean atNode = true;
        boolean below = true;
        for (Plan part = result;
                !(part instanceof Variable);
                part = Plans.children(part).get(0)) {
            if (part instanceof Step step) {
                hasStep = true;
                atNode &= step.axis() == Direction.ATTRIBUTE || step.axis() == Direction.SELF;
                below &= step.axis().downward() != null;
            }
        }
        return !hasStep
                || Plans.isAtMostOne(each.input())
                || (atNode && Plans.isOrdered(each.input()))
                || (below && isOneLevel(each.input()));
    }

    /** Whether the plan gives nodes of one depth in document order, so that none lies inside another. */
    private static boolean isOneLevel(Plan plan) {
        if (plan instanceof Step step) {
            return (step.axis() == Direction.CHILD || step.axis() == Direction.ATTRIBUTE) && isOneLevel(step.input());
        }
        return plan instanceof Documents
                || Plans.isAtMostOne(plan)
                || (plan instanceof Filter filter && isOneLevel(filter.input()));
    }
}
