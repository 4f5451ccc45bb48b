package io.sapwood.engine.execute;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Indexes;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Some iterations, and the values of the variables in each. A scope is its parent with one more variable, or with other
 * iterations, each of which lies in one of the parent's. Safe for the threads of a query.
 */
final class Scope {
    static final Scope ROOT = new Scope(1, null, null, null);

    /** Computes a variable's value when it is first asked for. */
    private static final class Binding {
        final Variable variable;
        final @Nullable Plan definition;
        private final Supplier<Batch> compute;
        private @Nullable Batch value;
        private @Nullable Declined failure;

        Binding(Variable variable, @Nullable Plan definition, Supplier<Batch> compute) {
            this.variable = variable;
            this.definition = definition;
            this.compute = compute;
        }

        synchronized Batch value() {
            if (failure != null) {
                throw failure;
            }
            try {
                value = value == null ? compute.get() : value;
                return value;
            } catch (Declined e) {
                failure = e;
                throw e;
            }
        }
    }

    final int size;
    private final @Nullable Scope parent;
    private final int @Nullable [] outer;
    private final @Nullable Binding binding;
    private final Map<Integer, Batch> picked;

    private Scope(int size, @Nullable Scope parent, int @Nullable [] outer, @Nullable Binding binding) {
        this.size = size;
        this.parent = parent;
        this.outer = outer;
        this.binding = binding;
        picked = outer == null ? Map.of() : new ConcurrentHashMap<>(4);
    }

    Scope bind(Variable variable, Batch value) {
        return bindLazily(variable, null, () -> value);
    }

    /** @param definition gives the same in any scope below this one, if there is such a plan */
    Scope bindLazily(Variable variable, @Nullable Plan definition, Supplier<Batch> value) {
        return new Scope(size, this, null, new Binding(variable, definition, value));
    }

    /** A scope with an iteration for each of the given ones, which may repeat. */
    Scope select(int[] iterations) {
        return new Scope(iterations.length, this, iterations, null);
    }

    /** As {@link #select}, for iterations that rise strictly. */
    Scope subset(int[] iterations) {
        return iterations.length == size ? this : select(iterations);
    }

    Scope slice(long from, long to) {
        return to - from == size ? this : select(Indexes.range((int) from, (int) to));
    }

    Batch get(Variable variable) {
        Scope scope = this;
        while (scope.outer == null && !scope.binds(variable)) {
            scope = requireNonNull(scope.parent, variable.name());
        }
        if (scope.outer == null) {
            return requireNonNull(scope.binding).value();
        }
        Batch value = scope.picked.get(variable.id());
        if (value == null) {
            value = requireNonNull(scope.parent).get(variable).pick(scope.outer);
            scope.picked.put(variable.id(), value);
        }
        return value;
    }

    @Nullable
    Plan definition(Variable variable) {
        return requireNonNull(owner(List.of(variable)).binding).definition;
    }

    /** The nearest scope that binds one of the variables. */
    Scope owner(List<Variable> variables) {
        Scope scope = this;
        while (variables.stream().noneMatch(scope::binds)) {
            scope = requireNonNull(scope.parent);
        }
        return scope;
    }

    /** For each iteration, the one of an enclosing scope that it lies in. */
    int[] iterationsIn(Scope ancestor) {
        if (ancestor.size == 1) {
            return new int[size];
        }
        int[] iterations = null;
        for (Scope scope = this; scope != ancestor; scope = requireNonNull(scope.parent)) {
            if (scope.outer != null) {
                iterations = iterations == null ? scope.outer : Indexes.gather(scope.outer, iterations);
            }
        }
        return iterations == null ? Indexes.range(0, size) : iterations;
    }

    private boolean binds(Variable variable) {
        return binding != null && binding.variable.id() == variable.id();
    }
}
