package io.sapwood.engine.optimise;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.plan.Clause;
import io.sapwood.engine.plan.Clause.For;
import io.sapwood.engine.plan.Clause.Let;
import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.ByDocument;
import io.sapwood.engine.plan.Plan.Compare;
import io.sapwood.engine.plan.Plan.Constant;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.Join;
import io.sapwood.engine.plan.Plan.Once;
import io.sapwood.engine.plan.Plan.Root;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Finds, from the top of a plan down, what does not vary with the loops around it.
 *
 * <pre>{@code
 * for $x in A return f($x, B)         =>  f($x, once(B))
 * for $x in A return B[key = $x/k]    =>  join(once(B), key = $x/k)
 * A[@id = //b/@ref]                   =>  for each document's part of A: A[@id = once($root//b/@ref)]
 * }</pre>
 */
final class Hoister {
    private final Optimiser optimiser;

    /** For each variable, the number of loops that it varies with. */
    private final Map<Variable, Integer> levels = new HashMap<>();

    Hoister(Optimiser optimiser) {
        this.optimiser = optimiser;
    }

    Plan hoist(Plan plan, boolean repeated) {
        Plans.variables(plan).forEach(parameter -> levels.put(parameter, 1));
        return hoist(plan, repeated ? 1 : 0);
    }

    private Plan hoist(Plan plan, int loops) {
        Guard.check();
        if (plan instanceof Constant || plan instanceof Variable) {
            return plan;
        }
        if (loops > 0) {
            Set<Variable> variables = Plans.variables(plan);
            int level = level(variables);
            if (level < loops && !Plans.createsNodes(plan)) {
                return new Once(optimiser.idOfInvariant(plan), hoist(plan, level), List.copyOf(variables));
            }
        }
        if (plan instanceof Filter filter) {
            return filter(filter, loops);
        }
        return plan instanceof Flwor flwor ? flwor(flwor, loops) : Plans.map(plan, child -> hoist(child, loops));
    }

    private int level(Set<Variable> variables) {
        return variables.stream()
                .mapToInt(variable -> levels.getOrDefault(variable, 0))
                .max()
                .orElse(0);
    }

    private int levelBeside(Plan plan, Variable item) {
        Set<Variable> variables = Plans.variables(plan);
        variables.remove(item);
        return level(variables);
    }

    private Plan filter(Filter filter, int loops) {
        Variable item = filter.item();
        if (Plans.any(filter.condition(), new Root(item)::equals)) {
            return byDocument(
                    filter.input(),
                    item,
                    loops,
                    (part, root) -> new Filter(part, item, Plans.replace(filter.condition(), new Root(item), root)));
        }
        int inputLevel = level(Plans.variables(filter.input()));
        List<Plan> fixed = new ArrayList<>();
        List<Plan> varying = new ArrayList<>();
        for (Plan condition : Plans.conjuncts(filter.condition())) {
            (levelBeside(condition, item) <= inputLevel ? fixed : varying).add(condition);
        }
        Plan chosen = null;
        Compare match = null;
        for (Plan condition : Plans.createsNodes(filter.input()) ? List.<Plan>of() : varying) {
            Compare candidate = asMatch(condition, item, inputLevel);
            if (candidate != null
                    && (match == null
                            || (match.operator() != Comparison.EQ && candidate.operator() == Comparison.EQ))) {
                chosen = condition;
                match = candidate;
            }
        }
        levels.put(item, loops + 1);
        if (match == null) {
            return new Filter(hoist(filter.input(), loops), item, hoist(filter.condition(), loops + 1));
        }
        varying.remove(chosen);
        Plan input =
                hoist(fixed.isEmpty() ? filter.input() : new Filter(filter.input(), item, Plans.allOf(fixed)), loops);
        levels.put(item, loops + 1);
        Plan join = new Join(
                optimiser.nextJoin(),
                input,
                item,
                new Compare(
                        match.operator(),
                        match.general(),
                        hoist(match.left(), loops + 1),
                        hoist(match.right(), loops + 1)));
        return varying.isEmpty() ? join : new Filter(join, item, hoist(Plans.allOf(varying), loops + 1));
    }

    /** The condition with the item's key on its left, if it is a comparison that a table of such keys can answer. */
    private @Nullable Compare asMatch(Plan condition, Variable item, int inputLevel) {
        if (!(condition instanceof Compare given) || given.operator() == Comparison.NE) {
            return null;
        }
        Compare match = Plans.withOnLeft(given, item);
        return Plans.uses(match.left(), item)
                        && !Plans.uses(match.right(), item)
                        && levelBeside(match.left(), item) <= inputLevel
                ? match
                : null;
    }

    private Plan flwor(Flwor flwor, int loops) {
        if (flwor.clauses().get(0) instanceof For each
                && each.position() == null
                && flwor.clauses().stream().noneMatch(Clause::isBlocking)
                && Plans.any(flwor, new Root(each.item())::equals)) {
            return byDocument(each.input(), each.item(), loops, (part, root) -> {
                List<Clause> clauses = new ArrayList<>(flwor.clauses());
                clauses.set(0, new For(each.item(), null, part));
                return Plans.replace(new Flwor(clauses, flwor.result()), new Root(each.item()), root);
            });
        }
        List<Clause> clauses = new ArrayList<>();
        int level = loops;
        for (Clause clause : flwor.clauses()) {
            int around = level;
            clauses.add(clause.map(part -> hoist(part, around)));
            level += clause instanceof For ? 1 : 0;
            for (Variable variable : clause.variables()) {
                boolean invariant = clause instanceof Let let && !Plans.createsNodes(let.value());
                levels.put(variable, invariant ? level(Plans.variables(((Let) clause).value())) : level);
            }
        }
        return new Flwor(clauses, hoist(flwor.result(), level));
    }

    private Plan byDocument(Plan input, Variable item, int loops, BiFunction<Variable, Variable, Plan> body) {
        Variable part = optimiser.variable(item.name(), false);
        Variable root = optimiser.variable("(/)", true);
        levels.put(part, loops + 1);
        levels.put(root, 1);
        return new ByDocument(hoist(input, loops), part, root, hoist(body.apply(part, root), loops + 1));
    }
}
