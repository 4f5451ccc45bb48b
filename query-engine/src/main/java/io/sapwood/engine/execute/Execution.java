package io.sapwood.engine.execute;

import io.sapwood.engine.compute.Comparisons;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.tree.Boundary;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Vector;
import io.sapwood.engine.vector.Vectors;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import net.sf.saxon.Controller;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.om.SequenceIterator;
import org.jspecify.annotations.Nullable;

/** One run of a query's plans, on one snapshot. Safe for the threads of that query. */
public final class Execution {
    private static final String USER_DATA = "execution";

    /** The value that something which does not vary had when its inputs last were these. */
    private static final class Memo {
        List<Vector> inputs = List.of();

        @Nullable
        Object value;
    }

    final Forest forest;
    final Controller controller;
    final Comparisons comparisons;
    final Profile profile;
    final Executor executor;

    /** Null if the query runs on blocks. */
    final @Nullable ColumnTrees trees;

    private final Map<Object, Memo> memos = new ConcurrentHashMap<>();

    public Execution(Forest forest, Controller controller, Profile profile) {
        this.forest = forest;
        this.controller = controller;
        this.profile = profile;
        trees = forest.columnTrees();
        comparisons = new Comparisons(controller);
        executor = new Executor(this);
        controller.setUserData(Execution.class, USER_DATA, this);
    }

    /** The execution that a part of the query, which Saxon evaluates, belongs to. */
    public static Execution of(XPathContext context) {
        return (Execution) context.getController().getUserData(Execution.class, USER_DATA);
    }

    public Controller controller() {
        return controller;
    }

    /** The value of a plan, given those of its free variables. */
    public SequenceIterator evaluate(Plan plan, Map<Variable, SequenceIterator> arguments) {
        Scope scope = Scope.ROOT;
        for (Map.Entry<Variable, SequenceIterator> argument : arguments.entrySet()) {
            scope = scope.bind(argument.getKey(), Batch.constant(1, Vectors.of(argument.getValue(), trees)));
        }
        return executor.evaluate(plan, scope).iterate(0);
    }

    /**
     * Writes the value of a plan without free variables, as it is computed.
     *
     * @param wanted after so many items the sink will end the evaluation
     * @param from where a value in document order is to start; null for all of it
     */
    public void write(Plan plan, Sink sink, long wanted, @Nullable Boundary from) {
        if (from == null) {
            new Emitter(this, sink).emit(plan, Scope.ROOT, wanted);
        } else {
            new Remainder(this, sink, from).emit(plan, Scope.ROOT, wanted);
        }
    }

    /** Keeps one value for each key, for as long as it is asked for with the very same inputs. */
    @SuppressWarnings("unchecked") // A key always comes with one type.
    <T> T remember(Object key, List<Vector> inputs, Supplier<T> compute) {
        Memo memo = memos.computeIfAbsent(key, unused -> new Memo());
        synchronized (memo) {
            if (memo.value == null || !memo.inputs.equals(inputs)) {
                memo.value = compute.get();
                memo.inputs = inputs;
            }
            return (T) memo.value;
        }
    }
}
