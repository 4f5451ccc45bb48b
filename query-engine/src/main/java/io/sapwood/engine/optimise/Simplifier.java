package io.sapwood.engine.optimise;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Clause;
import io.sapwood.engine.plan.Clause.For;
import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.plan.Direction;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.And;
import io.sapwood.engine.plan.Plan.Atomise;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Combine;
import io.sapwood.engine.plan.Plan.Compare;
import io.sapwood.engine.plan.Plan.Constant;
import io.sapwood.engine.plan.Plan.Count;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.plan.Plan.Exists;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.If;
import io.sapwood.engine.plan.Plan.InOrder;
import io.sapwood.engine.plan.Plan.Not;
import io.sapwood.engine.plan.Plan.Or;
import io.sapwood.engine.plan.Plan.Reverse;
import io.sapwood.engine.plan.Plan.SetOperator;
import io.sapwood.engine.plan.Plan.Slice;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Truth;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import io.sapwood.model.node.NodeKind;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/** The rules for paths and conditions, applied from the leaves up. {@link FlworRules} has those for loops. */
final class Simplifier {
    private final Optimiser optimiser;
    private final FlworRules flwors;

    Simplifier(Optimiser optimiser) {
        this.optimiser = optimiser;
        flwors = new FlworRules(this, optimiser);
    }

    Plan simplify(Plan plan) {
        Guard.check();
        return apply(Plans.map(plan, this::simplify));
    }

    /** Simplifies a plan whose parts are simple already. */
    Plan apply(Plan plan) {
        if (plan instanceof Step step) {
            return step(anyOrder(step.input()), step.axis(), step.test());
        } else if (plan instanceof InOrder ordered) {
            Plan input = anyOrder(ordered.input());
            return Plans.isOrdered(input) ? input : new InOrder(input);
        } else if (plan instanceof Combine combine) {
            return new Combine(combine.operator(), anyOrder(combine.left()), anyOrder(combine.right()));
        } else if (plan instanceof Filter filter) {
            Plan last = asLastChild(filter);
            return last != null ? last : filter(filter.input(), filter.item(), condition(filter.condition()));
        } else if (plan instanceof Flwor flwor) {
            return flwors.simplify(flwor);
        } else if (plan instanceof Reverse reverse) {
            return reverse.input() instanceof Reverse twice
                    ? twice.input()
                    : Plans.isAtMostOne(reverse.input()) ? reverse.input() : plan;
        } else if (plan instanceof Count count) {
            return new Count(
                    hasNoRepeats(count.input())
                            ? anyOrder(count.input())
                            : count.input() instanceof Reverse reverse ? reverse.input() : count.input());
        } else if (plan instanceof Atomise atomise && atomise.input() instanceof Atomise) {
            return atomise.input();
        } else if (plan instanceof If choice) {
            return new If(condition(choice.condition()), choice.then(), choice.otherwise());
        }
        return logic(plan);
    }

    private Plan logic(Plan plan) {
        if (plan instanceof And and) {
            return Plans.allOf(and.conditions().stream().map(this::condition).toList());
        } else if (plan instanceof Or or) {
            return new Or(or.conditions().stream()
                    .map(this::condition)
                    .flatMap(each -> each instanceof Or inner ? inner.conditions().stream() : Stream.of(each))
                    .toList());
        } else if (plan instanceof Not not) {
            Plan condition = condition(not.condition());
            return condition instanceof Not twice ? truth(twice.condition()) : new Not(condition);
        } else if (plan instanceof Truth truth) {
            return truth(condition(truth.input()));
        } else if (plan instanceof Exists exists) {
            return exists(anyOrder(exists.input()));
        } else if (plan instanceof Compare compare && compare.general()) {
            return new Compare(compare.operator(), true, anyOrder(compare.left()), anyOrder(compare.right()));
        }
        return plan;
    }

    private static Plan truth(Plan condition) {
        return Plans.isBoolean(condition) ? condition : new Truth(condition);
    }

    /** A plan of which only the effective boolean value matters. */
    Plan condition(Plan plan) {
        return plan instanceof Truth truth ? truth.input() : givesNodes(plan) ? exists(anyOrder(plan)) : plan;
    }

    /** {@code exists(for $x in A return B)  =>  exists(A[exists(B)])} */
    private Plan exists(Plan input) {
        if (input instanceof Flwor flwor
                && flwor.clauses().get(0) instanceof For each
                && each.position() == null
                && flwor.clauses().stream().noneMatch(Clause::isBlocking)) {
            Plan rest = flwors.simplify(
                    new Flwor(flwor.clauses().subList(1, flwor.clauses().size()), flwor.result()));
            return new Exists(flwors.filtered(anyOrder(each.input()), each.item(), exists(rest)));
        }
        if (input instanceof Combine combine && combine.operator() == SetOperator.UNION) {
            return logic(new Or(List.of(exists(combine.left()), exists(combine.right()))));
        }
        return new Exists(input);
    }

    /** {@code descendant-or-self::node()/child::a  =>  descendant::a} */
    private static Plan step(Plan input, Direction axis, NodeTest test) {
        return axis == Direction.CHILD
                        && input instanceof Step any
                        && any.axis() == Direction.DESCENDANT_OR_SELF
                        && any.test().equals(NodeTest.ANY)
                ? new Step(any.input(), Direction.DESCENDANT, test)
                : new Step(input, axis, test);
    }

    /** {@code A/b[empty(following-sibling::b)]  =>  A/b[last()]}, which Saxon has turned the other way. */
    private @Nullable Plan asLastChild(Filter filter) {
        if (!(filter.input() instanceof Step step)
                || step.axis() != Direction.CHILD
                || !filter.condition()
                        .equals(new Not(
                                new Exists(new Step(filter.item(), Direction.FOLLOWING_SIBLING, step.test()))))) {
            return null;
        }
        Variable parent = optimiser.variable(".", true);
        Plan last = new Slice(new Reverse(new Step(parent, Direction.CHILD, step.test())), Plan.ONE, Plan.ONE);
        return apply(new InOrder(flwors.simplify(new Flwor(List.of(new For(parent, null, step.input())), last))));
    }

    /** {@code A[p][q]  =>  A[p and q]}, and {@code reverse(A)[p]  =>  reverse(A[p])} */
    Plan filter(Plan input, Variable item, Plan condition) {
        if (input instanceof Step step
                && withName(step, item, Plans.conjuncts(condition).get(0)) instanceof Step named) {
            List<Plan> rest = new ArrayList<>(Plans.conjuncts(condition));
            boolean decided =
                    Plans.any(rest.get(0), part -> part instanceof Call call && call.builtin() == Builtin.LOCAL_NAME);
            rest = rest.subList(decided ? 1 : 0, rest.size());
            return rest.isEmpty() ? named : new Filter(named, item, Plans.allOf(rest));
        }
        if (input instanceof Filter inner) {
            return new Filter(
                    inner.input(),
                    inner.item(),
                    Plans.allOf(List.of(inner.condition(), Plans.replace(condition, item, inner.item()))));
        }
        return input instanceof Reverse reverse
                ? new Reverse(filter(reverse.input(), item, condition))
                : new Filter(input, item, condition);
    }

    /** {@code *[local-name() = 'a']  =>  *:a}, which also narrows {@code *[name() = 'p:a']}. Null if the condition is another. */
    private static @Nullable Plan withName(Step step, Variable item, Plan condition) {
        Compare compare = condition instanceof Compare given ? Plans.withOnLeft(given, item) : null;
        NodeTest test = step.test();
        if (compare != null
                && compare.operator() == Comparison.EQ
                && test.local() == null
                && (test.kind() == NodeKind.ELEMENT || test.kind() == NodeKind.ATTRIBUTE)
                && compare.left() instanceof Call call
                && call.builtin().isOfName()
                && call.arguments().get(0).equals(item)
                && compare.right() instanceof Constant constant
                && constant.value() instanceof StringValue value) {
            String name = value.getStringValue();
            String local = call.builtin() == Builtin.NAME ? name.substring(name.indexOf(':') + 1) : name;
            return local.isEmpty()
                    ? null
                    : new Step(step.input(), step.axis(), new NodeTest(test.kind(), test.uri(), local));
        }
        return null;
    }

    /** A plan with the same items, for a place where neither their order nor their repeats matter. */
    private Plan anyOrder(Plan plan) {
        if (plan instanceof InOrder ordered) {
            return ordered.input();
        } else if (plan instanceof Reverse reverse) {
            return anyOrder(reverse.input());
        } else if (plan instanceof Atomise atomise) {
            return new Atomise(anyOrder(atomise.input()));
        } else if (plan instanceof Filter filter) {
            return filter(anyOrder(filter.input()), filter.item(), filter.condition());
        } else if (plan instanceof Flwor flwor
                && flwor.clauses().get(0) instanceof For each
                && each.position() == null
                && flwor.clauses().stream().noneMatch(Clause::isBlocking)
                && !Plans.createsNodes(flwor)) {
            Plan input = anyOrder(each.input());
            Plan rest = anyOrder(flwors.simplify(
                    new Flwor(flwor.clauses().subList(1, flwor.clauses().size()), flwor.result())));
            return isPathFrom(rest, each.item())
                    ? simplify(Plans.replace(rest, each.item(), input))
                    : new Flwor(
                            List.of(new For(each.item(), null, flwors.thoseWithSome(input, each.item(), rest))), rest);
        }
        return plan;
    }

    /** Whether the plan is steps and filters from the variable, and so gives for many nodes what it gives for each. */
    static boolean isPathFrom(Plan plan, Variable start) {
        if (plan instanceof Step step) {
            return isPathFrom(step.input(), start);
        } else if (plan instanceof Filter filter) {
            return isPathFrom(filter.input(), start) && !Plans.uses(filter.condition(), start);
        }
        return plan.equals(start);
    }

    /** Whether the plan is a loop of child steps from distinct nodes. No node is the child of two. */
    private static boolean hasNoRepeats(Plan plan) {
        if (plan instanceof Filter filter) {
            return hasNoRepeats(filter.input());
        } else if (!(plan instanceof Flwor flwor)
                || flwor.clauses().size() > 1
                || !(flwor.clauses().get(0) instanceof For each)) {
            return false;
        } else {
            Plan part = flwor.result();
            while (part instanceof Filter
                    || (part instanceof Step step
                            && (step.axis() == Direction.CHILD || step.axis() == Direction.ATTRIBUTE))) {
                part = Plans.children(part).get(0);
            }
            return part.equals(each.item())
                    && each.position() == null
                    && Plans.isOrdered(each.input())
                    && isPathFrom(flwor.result(), each.item());
        }
    }

    private static boolean givesNodes(Plan plan) {
        return plan instanceof Step
                || plan instanceof Documents
                || plan instanceof InOrder
                || plan instanceof Combine
                || (plan instanceof Call call && call.leaf().givesNodes())
                || (plan instanceof Flwor flwor && givesNodes(flwor.result()))
                || ((plan instanceof Filter || plan instanceof Slice || plan instanceof Reverse)
                        && givesNodes(Plans.children(plan).get(0)));
    }
}
