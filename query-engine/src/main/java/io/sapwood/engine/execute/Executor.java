package io.sapwood.engine.execute;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Atomise;
import io.sapwood.engine.plan.Plan.ByDocument;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Combine;
import io.sapwood.engine.plan.Plan.Compare;
import io.sapwood.engine.plan.Plan.Concat;
import io.sapwood.engine.plan.Plan.Constant;
import io.sapwood.engine.plan.Plan.Count;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.If;
import io.sapwood.engine.plan.Plan.InOrder;
import io.sapwood.engine.plan.Plan.Join;
import io.sapwood.engine.plan.Plan.Once;
import io.sapwood.engine.plan.Plan.Reverse;
import io.sapwood.engine.plan.Plan.Root;
import io.sapwood.engine.plan.Plan.Slice;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Booleans;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.Longs;
import io.sapwood.engine.vector.Vector;
import io.sapwood.engine.vector.Vectors;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Evaluates a plan in a scope: the simple operators itself, and the others through their own classes. */
final class Executor {
    /** A limit that is none. */
    static final int ALL = Integer.MAX_VALUE;

    final Paths paths;
    final Filters filters;
    final Conditions conditions;
    final Flwors flwors;

    private final Execution execution;
    private final Joins joins;
    private final Calls calls;

    Executor(Execution execution) {
        this.execution = execution;
        paths = new Paths(execution, this);
        filters = new Filters(execution, this);
        conditions = new Conditions(execution, this);
        flwors = new Flwors(execution, this);
        joins = new Joins(execution, this);
        calls = new Calls(execution, this);
    }

    Batch evaluate(Plan plan, Scope scope) {
        return evaluate(plan, scope, ALL);
    }

    /** @param limit only the first so many items of each iteration need be right; or, if it is negative, the last */
    Batch evaluate(Plan plan, Scope scope, int limit) {
        if (scope.size == 0) {
            return Batch.empty(0);
        } else if (plan instanceof Variable variable) {
            return variable(variable, scope);
        } else if (plan instanceof Constant constant) {
            return Batch.constant(
                    scope.size,
                    execution.remember(
                            constant,
                            List.of(),
                            () -> Vectors.of(constant.value().iterate(), null)));
        }
        Guard.check();
        Batch value = operate(plan, scope, limit);
        execution.profile.gave(plan, value);
        return value;
    }

    /** As {@link #evaluate}, for a scope that may be much larger than a chunk. */
    Batch evaluateInChunks(Plan plan, Scope scope) {
        if (Chunks.isOne(scope.size) || isFixed(plan) || plan instanceof Variable) {
            return evaluate(plan, scope);
        }
        List<Batch> parts = new ArrayList<>();
        Chunks.run(
                scope.size,
                () -> Chunks.Pace.of(plan),
                (from, to) -> evaluate(plan, scope.slice(from, to)).read(),
                parts::add);
        return Batch.append(parts);
    }

    /** Whether the optimiser has found that the plan does not vary with the loop around it. */
    static boolean isFixed(Plan plan) {
        return plan instanceof Constant || plan instanceof Once;
    }

    private Batch operate(Plan plan, Scope scope, int limit) {
        if (plan instanceof Step step) {
            return paths.step(step, scope, limit);
        } else if (plan instanceof Atomise atomise) {
            return Atoms.of(evaluate(atomise.input(), scope), execution.trees);
        } else if (plan instanceof Call call) {
            return calls.call(call, scope);
        } else if (plan instanceof Filter filter) {
            return filters.filter(filter, scope, limit);
        } else if (plan instanceof Once once) {
            return once(once, scope);
        } else if (plan instanceof Flwor flwor) {
            return flwors.evaluate(flwor, scope, limit);
        } else if (plan instanceof Count count) {
            return Batch.singles(new Longs(count(count.input(), scope)));
        } else if (plan instanceof Documents documents) {
            return Batch.constant(scope.size, paths.documents(documents));
        } else if (Plans.isBoolean(plan)) {
            return Batch.singles(new Booleans(conditions.test(plan, scope)));
        } else if (plan instanceof Compare compare) {
            return conditions.valueComparison(compare, scope);
        } else if (plan instanceof Join join) {
            return joins.matches(join, scope);
        } else if (plan instanceof Slice slice) {
            return slice(slice, scope);
        } else if (plan instanceof Reverse reverse) {
            return Sequences.reverse(evaluate(reverse.input(), scope, limit == ALL ? ALL : -limit), limit);
        } else if (plan instanceof Concat concat) {
            return Sequences.concat(evaluate(concat.parts(), scope));
        } else if (plan instanceof If choice) {
            return choose(choice, scope, limit);
        } else if (plan instanceof Root root) {
            return paths.root(evaluate(root.input(), scope));
        } else if (plan instanceof InOrder ordered) {
            return paths.inOrder(evaluate(ordered.input(), scope));
        } else if (plan instanceof Combine combine) {
            return paths.combine(combine.operator(), evaluate(combine.left(), scope), evaluate(combine.right(), scope));
        } else if (plan instanceof ByDocument each) {
            return paths.byDocument(each, scope);
        }
        return Constructed.of(plan, evaluate(Plans.children(plan), scope), scope.size, execution.controller);
    }

    List<Batch> evaluate(List<Plan> plans, Scope scope) {
        List<Batch> values = new ArrayList<>(plans.size());
        for (Plan plan : plans) {
            values.add(evaluate(plan, scope));
        }
        return values;
    }

    /** How many items a plan gives in each iteration. Loops and joins do not list them. */
    long[] count(Plan plan, Scope scope) {
        if (plan instanceof Flwor || plan instanceof Join) {
            long[] counts = plan instanceof Flwor flwor ? flwors.count(flwor, scope) : joins.count((Join) plan, scope);
            execution.profile.gave(plan, counts);
            return counts;
        }
        return evaluate(plan, scope).counts();
    }

    /** A {@code let} is computed for all iterations at once. If that fails, it may be for some that never ask. */
    private Batch variable(Variable variable, Scope scope) {
        try {
            return scope.get(variable);
        } catch (Declined e) {
            Plan definition = scope.definition(variable);
            if (definition == null
                    || scope.size == scope.owner(List.of(variable)).size
                    || Plans.createsNodes(definition)) {
                throw e;
            }
            return evaluate(definition, scope);
        }
    }

    /** The vectors of the variables, if each is the same in all iterations. */
    @Nullable
    List<Vector> constants(Collection<Variable> variables, Scope scope) {
        List<Vector> vectors = new ArrayList<>();
        for (Variable variable : variables) {
            Batch value = variable(variable, scope);
            if (!value.isConstant()) {
                return null;
            }
            vectors.add(value.items());
        }
        return vectors;
    }

    private Batch once(Once once, Scope scope) {
        List<Vector> inputs = constants(once.variables(), scope);
        if (inputs != null) {
            return Batch.constant(
                    scope.size,
                    execution.remember(
                            once.id(),
                            inputs,
                            () -> evaluate(once.input(), scope.slice(0, 1))
                                    .dense()
                                    .items()));
        }
        Scope owner = scope.owner(once.variables());
        IntArrayList distinct = new IntArrayList();
        int[] numbers = Indexes.renumber(scope.iterationsIn(owner), distinct);
        return evaluate(once.input(), owner.select(distinct.toArray())).pick(numbers);
    }

    private Batch choose(If choice, Scope scope, int limit) {
        boolean[] holds = conditions.test(choice.condition(), scope);
        int[] yes = Indexes.where(holds, true);
        if (yes.length == 0 || yes.length == scope.size) {
            return evaluate(yes.length == 0 ? choice.otherwise() : choice.then(), scope, limit);
        }
        int[] no = Indexes.where(holds, false);
        return Batch.scatter(
                scope.size,
                List.of(yes, no),
                List.of(
                        evaluate(choice.then(), scope.select(yes), limit),
                        evaluate(choice.otherwise(), scope.select(no), limit)));
    }

    private Batch slice(Slice slice, Scope scope) {
        Sequences.Bounds bounds = new Sequences.Bounds(
                evaluate(slice.start(), scope), slice.length() == null ? null : evaluate(slice.length(), scope));
        int limit = bounds.greatestEnd();
        if (slice.input() instanceof Reverse reverse && limit == 1) {
            return Sequences.slice(Sequences.last(evaluate(reverse.input(), scope, -1), 1), bounds);
        }
        return Sequences.slice(evaluate(slice.input(), scope, Math.max(limit, 1)), bounds);
    }
}
