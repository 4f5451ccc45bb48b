package io.sapwood.engine.plan;

import io.sapwood.engine.pattern.Axis;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.plan.Plan.And;
import io.sapwood.engine.plan.Plan.Atomise;
import io.sapwood.engine.plan.Plan.ByDocument;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Combine;
import io.sapwood.engine.plan.Plan.Compare;
import io.sapwood.engine.plan.Plan.Concat;
import io.sapwood.engine.plan.Plan.Constant;
import io.sapwood.engine.plan.Plan.Count;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.plan.Plan.Exists;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.If;
import io.sapwood.engine.plan.Plan.InOrder;
import io.sapwood.engine.plan.Plan.Join;
import io.sapwood.engine.plan.Plan.NewAttribute;
import io.sapwood.engine.plan.Plan.NewElement;
import io.sapwood.engine.plan.Plan.NewText;
import io.sapwood.engine.plan.Plan.Not;
import io.sapwood.engine.plan.Plan.Once;
import io.sapwood.engine.plan.Plan.Or;
import io.sapwood.engine.plan.Plan.Reverse;
import io.sapwood.engine.plan.Plan.Root;
import io.sapwood.engine.plan.Plan.Slice;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Truth;
import io.sapwood.engine.plan.Plan.Variable;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** Takes plans apart and puts them together, and says what can be known of them without running them. */
public final class Plans {
    private Plans() {}

    /** The same plan, with each of the plans directly inside it replaced, in the order of their evaluation. */
    public static Plan map(Plan plan, UnaryOperator<Plan> change) {
        if (plan instanceof Variable || plan instanceof Constant || plan instanceof Documents) {
            return plan;
        } else if (plan instanceof Step step) {
            return new Step(change.apply(step.input()), step.axis(), step.test());
        } else if (plan instanceof Atomise atomise) {
            return new Atomise(change.apply(atomise.input()));
        } else if (plan instanceof Call call) {
            return new Call(call.builtin(), map(call.arguments(), change), call.leaf());
        } else if (plan instanceof Compare compare) {
            return new Compare(
                    compare.operator(), compare.general(), change.apply(compare.left()), change.apply(compare.right()));
        } else if (plan instanceof Filter filter) {
            return new Filter(change.apply(filter.input()), filter.item(), change.apply(filter.condition()));
        } else if (plan instanceof Flwor flwor) {
            List<Clause> clauses = new ArrayList<>(flwor.clauses());
            clauses.replaceAll(clause -> clause.map(change));
            return new Flwor(clauses, change.apply(flwor.result()));
        } else if (plan instanceof Root root) {
            return new Root(change.apply(root.input()));
        } else if (plan instanceof InOrder ordered) {
            return new InOrder(change.apply(ordered.input()));
        } else if (plan instanceof Combine combine) {
            return new Combine(combine.operator(), change.apply(combine.left()), change.apply(combine.right()));
        } else if (plan instanceof Join join) {
            return new Join(join.id(), change.apply(join.input()), join.item(), (Compare) change.apply(join.match()));
        } else if (plan instanceof Slice slice) {
            return new Slice(
                    change.apply(slice.input()),
                    change.apply(slice.start()),
                    slice.length() == null ? null : change.apply(slice.length()));
        } else if (plan instanceof Reverse reverse) {
            return new Reverse(change.apply(reverse.input()));
        } else if (plan instanceof Concat concat) {
            return new Concat(map(concat.parts(), change));
        } else if (plan instanceof If choice) {
            return new If(
                    change.apply(choice.condition()), change.apply(choice.then()), change.apply(choice.otherwise()));
        } else if (plan instanceof And and) {
            return new And(map(and.conditions(), change));
        } else if (plan instanceof Or or) {
            return new Or(map(or.conditions(), change));
        } else if (plan instanceof Not not) {
            return new Not(change.apply(not.condition()));
        } else if (plan instanceof Exists exists) {
            return new Exists(change.apply(exists.input()));
        } else if (plan instanceof Truth truth) {
            return new Truth(change.apply(truth.input()));
        } else if (plan instanceof Count count) {
            return new Count(change.apply(count.input()));
        } else if (plan instanceof NewElement element) {
            return new NewElement(
                    element.name(), element.namespaces(), element.inherits(), map(element.content(), change));
        } else if (plan instanceof NewAttribute attribute) {
            return new NewAttribute(attribute.name(), change.apply(attribute.value()));
        } else if (plan instanceof NewText text) {
            return new NewText(change.apply(text.value()));
        } else if (plan instanceof Once once) {
            return new Once(once.id(), change.apply(once.input()), once.variables());
        }
        ByDocument each = (ByDocument) plan;
        return new ByDocument(change.apply(each.input()), each.part(), each.root(), change.apply(each.body()));
    }

    private static List<Plan> map(List<Plan> plans, UnaryOperator<Plan> change) {
        List<Plan> changed = new ArrayList<>(plans);
        changed.replaceAll(change);
        return changed;
    }

    /** The plans directly inside a plan. */
    public static List<Plan> children(Plan plan) {
        List<Plan> children = new ArrayList<>(2);
        map(plan, child -> {
            children.add(child);
            return child;
        });
        return children;
    }

    /** Whether the plan, or any inside it, passes the test. */
    public static boolean any(Plan plan, Predicate<Plan> test) {
        if (test.test(plan)) {
            return true;
        }
        for (Plan child : children(plan)) {
            if (any(child, test)) {
                return true;
            }
        }
        return false;
    }

    public static Plan replace(Plan plan, Plan old, Plan fresh) {
        return plan.equals(old) ? fresh : map(plan, child -> replace(child, old, fresh));
    }

    /** The variables that a plan uses and does not bind. */
    public static Set<Variable> variables(Plan plan) {
        Set<Variable> used = new LinkedHashSet<>();
        Set<Variable> bound = new HashSet<>();
        any(plan, inner -> {
            if (inner instanceof Variable variable) {
                used.add(variable);
            } else if (inner instanceof Filter filter) {
                bound.add(filter.item());
            } else if (inner instanceof Join join) {
                bound.add(join.item());
            } else if (inner instanceof Flwor flwor) {
                flwor.clauses().forEach(clause -> bound.addAll(clause.variables()));
            } else if (inner instanceof ByDocument each) {
                bound.addAll(List.of(each.part(), each.root()));
            }
            return false;
        });
        used.removeAll(bound);
        return used;
    }

    public static boolean uses(Plan plan, Variable variable) {
        return any(plan, variable::equals);
    }

    /** Whether two evaluations may give different nodes. */
    public static boolean createsNodes(Plan plan) {
        return !givesAtoms(plan)
                && (isConstructor(plan) || children(plan).stream().anyMatch(Plans::createsNodes));
    }

    public static boolean isConstructor(Plan plan) {
        return plan instanceof NewElement
                || plan instanceof NewAttribute
                || plan instanceof NewText
                || (plan instanceof Call call && call.leaf().createsNodes());
    }

    private static boolean givesAtoms(Plan plan) {
        return isBoolean(plan) || plan instanceof Count || plan instanceof Atomise;
    }

    /** Whether the plan gives exactly one boolean. */
    public static boolean isBoolean(Plan plan) {
        return plan instanceof And
                || plan instanceof Or
                || plan instanceof Not
                || plan instanceof Exists
                || plan instanceof Truth
                || (plan instanceof Compare compare && compare.general());
    }

    /** The conditions that must all hold for this one to. */
    public static List<Plan> conjuncts(Plan condition) {
        return condition instanceof And and ? and.conditions() : List.of(condition);
    }

    public static Plan allOf(List<Plan> conditions) {
        List<Plan> flat = conditions.stream()
                .flatMap(condition -> conjuncts(condition).stream())
                .toList();
        return flat.size() == 1 ? flat.get(0) : new And(flat);
    }

    /** The comparison with its sides exchanged, if that brings a use of the variable to the left. */
    public static Compare withOnLeft(Compare compare, Variable variable) {
        return uses(compare.left(), variable)
                ? compare
                : new Compare(
                        compare.operator().mirrored(),
                        compare.general(),
                        /* left= */ compare.right(),
                        /* right= */ compare.left());
    }

    /** Whether the plan gives nodes once each and in document order, or else at most one item. */
    public static boolean isOrdered(Plan plan) {
        return plan instanceof Step
                || plan instanceof Documents
                || plan instanceof InOrder
                || plan instanceof Combine
                || (plan instanceof Filter filter && isOrdered(filter.input()))
                || (plan instanceof Slice slice && isOrdered(slice.input()))
                || isAtMostOne(plan);
    }

    public static boolean isAtMostOne(Plan plan) {
        if (plan instanceof Step step) {
            boolean named = step.axis() == Direction.ATTRIBUTE
                    && step.test().uri() != null
                    && step.test().local() != null;
            return (named || step.axis() == Direction.SELF || step.axis() == Direction.PARENT)
                    && isAtMostOne(step.input());
        }
        return isOne(plan)
                || (plan instanceof Filter filter && isAtMostOne(filter.input()))
                || (plan instanceof Slice slice && Plan.ONE.equals(slice.length()));
    }

    public static boolean isOne(Plan plan) {
        return plan instanceof Root
                || (plan instanceof Variable variable && variable.single())
                || (plan instanceof Documents documents && !documents.all());
    }

    /** Whether all that the plan gives lies in the subtree of the variable's node. */
    public static boolean staysBelow(Plan plan, Variable node) {
        if (plan instanceof Step step) {
            return step.axis().downward() != null && staysBelow(step.input(), node);
        } else if (plan instanceof Filter
                || plan instanceof Slice
                || plan instanceof Reverse
                || plan instanceof InOrder) {
            return staysBelow(children(plan).get(0), node);
        } else if (plan instanceof Combine || plan instanceof Concat) {
            return children(plan).stream().allMatch(part -> staysBelow(part, node));
        } else if (plan instanceof If choice) {
            return staysBelow(choice.then(), node) && staysBelow(choice.otherwise(), node);
        } else if (plan instanceof Flwor flwor) {
            Variable inner = node;
            for (Clause clause : flwor.clauses()) {
                if (clause.isBlocking()) {
                    return false;
                }
                inner = clause instanceof Clause.For each && staysBelow(each.input(), inner) ? each.item() : inner;
            }
            return staysBelow(flwor.result(), inner);
        }
        return plan.equals(node) || plan.equals(Plan.EMPTY);
    }

    /** What the downward steps at the end of a plan start from. */
    public static Plan startOfPattern(Plan plan) {
        return plan instanceof Step step && step.axis().downward() != null ? startOfPattern(step.input()) : plan;
    }

    /** Those steps. */
    public static PathPattern pattern(Plan plan) {
        Axis axis = plan instanceof Step step ? step.axis().downward() : null;
        return axis == null ? PathPattern.EMPTY : pattern(((Step) plan).input()).then(axis, ((Step) plan).test());
    }
}
