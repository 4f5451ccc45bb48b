package io.sapwood.engine.optimise;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.pattern.Axis;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Clause;
import io.sapwood.engine.plan.Clause.For;
import io.sapwood.engine.plan.Clause.GroupBy;
import io.sapwood.engine.plan.Clause.Let;
import io.sapwood.engine.plan.Clause.OrderBy;
import io.sapwood.engine.plan.Clause.Where;
import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.And;
import io.sapwood.engine.plan.Plan.Atomise;
import io.sapwood.engine.plan.Plan.ByDocument;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Combine;
import io.sapwood.engine.plan.Plan.Compare;
import io.sapwood.engine.plan.Plan.Concat;
import io.sapwood.engine.plan.Plan.Constant;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.plan.Plan.Exists;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.If;
import io.sapwood.engine.plan.Plan.InOrder;
import io.sapwood.engine.plan.Plan.Join;
import io.sapwood.engine.plan.Plan.Not;
import io.sapwood.engine.plan.Plan.Once;
import io.sapwood.engine.plan.Plan.Or;
import io.sapwood.engine.plan.Plan.Reverse;
import io.sapwood.engine.plan.Plan.Root;
import io.sapwood.engine.plan.Plan.SetOperator;
import io.sapwood.engine.plan.Plan.Slice;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import java.util.BitSet;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.value.NumericValue;

/** How many rows each part of a plan is expected to give, over all its evaluations, from the statistics of a snapshot. */
public final class Estimates {
    /** The share of rows that pass a condition of which nothing is known, and one that is a range. */
    private static final double UNKNOWN_SHARE = 0.5;

    private static final double RANGE_SHARE = 1 / 3.0;

    /** What is known of a snapshot's paths. */
    public interface Statistics {
        long nodes(BitSet paths);

        /** About how many different values those nodes have. */
        long distinctValues(BitSet paths);
    }

    /** The items of one evaluation, and the paths of the nodes that they are, or are the values of. */
    private record Flow(double rows, BitSet paths) {
        static final Flow ONE = new Flow(1, new BitSet());

        Flow times(double factor) {
            return new Flow(rows * factor, paths);
        }
    }

    private final PathDictionary dictionary;
    private final Statistics statistics;
    private final Map<Variable, Flow> variables = new HashMap<>();
    private final IdentityHashMap<Object, Double> rows = new IdentityHashMap<>();

    public Estimates(Plan plan, PathDictionary dictionary, Statistics statistics) {
        this.dictionary = dictionary;
        this.statistics = statistics;
        visit(plan, 1);
    }

    /** For a plan or a clause. For a condition, it is the number of times that it holds. */
    public long rows(Object part) {
        return Math.round(rows.getOrDefault(part, 0.0));
    }

    private Flow visit(Plan plan, double times) {
        Guard.check();
        Flow flow = flow(plan, times);
        rows.put(plan, flow.rows() * times);
        return flow;
    }

    private Flow flow(Plan plan, double times) {
        if (plan instanceof Variable variable) {
            return variables.getOrDefault(variable, Flow.ONE);
        } else if (plan instanceof Constant constant) {
            return Flow.ONE.times(constant.value().getLength());
        } else if (plan instanceof Documents || plan instanceof Root) {
            BitSet root = PathSet.of(dictionary, PathDictionary.ROOT).toBitSet();
            return new Flow(plan instanceof Documents documents && documents.all() ? statistics.nodes(root) : 1, root);
        } else if (plan instanceof Step step) {
            return step(step, visit(step.input(), times));
        } else if (plan instanceof Filter filter) {
            return filter(filter.input(), filter.item(), filter.condition(), times);
        } else if (plan instanceof Join join) {
            return filter(join.input(), join.item(), join.match(), times);
        } else if (plan instanceof Flwor flwor) {
            return flwor(flwor, times);
        } else if (plan instanceof Once once) {
            return visit(once.input(), Math.min(times, 1));
        } else if (plan instanceof ByDocument each) {
            variables.put(each.part(), visit(each.input(), times));
            variables.put(each.root(), flow(new Documents(false, null), 1));
            return visit(each.body(), times);
        }
        List<Flow> parts =
                Plans.children(plan).stream().map(child -> visit(child, times)).toList();
        if (plan instanceof Slice slice
                && slice.length() instanceof Constant length
                && length.value().head() instanceof NumericValue most) {
            return new Flow(
                    Math.min(parts.get(0).rows(), most.getDoubleValue()),
                    parts.get(0).paths());
        } else if (plan instanceof Concat
                || (plan instanceof Combine combine && combine.operator() == SetOperator.UNION)) {
            BitSet paths = new BitSet();
            parts.forEach(part -> paths.or(part.paths()));
            return new Flow(parts.stream().mapToDouble(Flow::rows).sum(), paths);
        } else if (plan instanceof Call call) {
            Flow first = parts.isEmpty() ? Flow.ONE : parts.get(0);
            boolean each = call.builtin().isCheck() || call.builtin().isConversion();
            return each
                    ? first
                    : new Flow(
                            call.builtin() == Builtin.DISTINCT_VALUES ? Math.min(first.rows(), distinct(first)) : 1,
                            first.paths());
        }
        boolean passes = plan instanceof Atomise
                || plan instanceof InOrder
                || plan instanceof Reverse
                || plan instanceof Slice
                || plan instanceof Combine;
        return passes ? parts.get(0) : plan instanceof If ? parts.get(1) : Flow.ONE;
    }

    /** A step from a share of its start paths' nodes reaches that share of its own. */
    private Flow step(Step step, Flow from) {
        Axis axis = step.axis().downward();
        BitSet reached = axis == null
                ? PathPattern.EMPTY
                        .then(Axis.DESCENDANT_OR_SELF, step.test())
                        .resolve(dictionary)
                        .toBitSet()
                : PathPattern.EMPTY.then(axis, step.test()).match(dictionary, from.paths());
        long nodes = statistics.nodes(reached);
        return new Flow(
                axis == null
                        ? Math.min(from.rows(), (double) nodes)
                        : from.rows() * nodes / Math.max(1, statistics.nodes(from.paths())),
                reached);
    }

    private Flow filter(Plan input, Variable item, Plan condition, double times) {
        Flow items = visit(input, times);
        variables.put(item, new Flow(1, items.paths()));
        return items.times(share(condition, times * items.rows()));
    }

    private double share(Plan condition, double times) {
        double share = UNKNOWN_SHARE;
        if (condition instanceof And and) {
            share = and.conditions().stream()
                    .mapToDouble(part -> share(part, times))
                    .reduce(1, (left, right) -> left * right);
        } else if (condition instanceof Or or) {
            share = Math.min(
                    1,
                    or.conditions().stream()
                            .mapToDouble(part -> share(part, times))
                            .sum());
        } else if (condition instanceof Not not) {
            share = 1 - share(not.condition(), times);
        } else if (condition instanceof Exists exists) {
            share = Math.min(1, visit(exists.input(), times).rows());
        } else if (condition instanceof Compare compare) {
            Flow left = visit(compare.left(), times);
            Flow right = visit(compare.right(), times);
            double equal = 1 / Math.max(2, Math.max(distinct(left), distinct(right)));
            share = Math.min(
                    1,
                    left.rows()
                            * right.rows()
                            * (compare.operator() == Comparison.EQ
                                    ? equal
                                    : compare.operator() == Comparison.NE ? 1 - equal : RANGE_SHARE));
        } else {
            visit(condition, times);
        }
        rows.put(condition, share * times);
        return share;
    }

    private double distinct(Flow values) {
        return values.paths().isEmpty() ? values.rows() : statistics.distinctValues(values.paths());
    }

    private Flow flwor(Flwor flwor, double times) {
        double tuples = 1;
        for (Clause clause : flwor.clauses()) {
            double evaluations = times * tuples;
            if (clause instanceof For each) {
                Flow input = visit(each.input(), evaluations);
                variables.put(each.item(), new Flow(1, input.paths()));
                tuples *= input.rows();
            } else if (clause instanceof Let let) {
                variables.put(let.variable(), visit(let.value(), evaluations));
            } else if (clause instanceof Where where) {
                tuples *= share(where.condition(), evaluations);
            } else if (clause instanceof GroupBy group) {
                double groups = Math.min(
                        tuples,
                        group.keys().stream()
                                .mapToDouble(key -> distinct(visit(key.value(), evaluations)))
                                .reduce(1, (left, right) -> left * right));
                for (Let kept : group.kept()) {
                    variables.put(
                            kept.variable(), visit(kept.value(), evaluations).times(tuples / Math.max(groups, 1)));
                }
                tuples = groups;
            } else if (clause instanceof OrderBy order) {
                order.keys().forEach(key -> visit(key.value(), evaluations));
            }
            rows.put(clause, times * tuples);
        }
        return visit(flwor.result(), times * tuples).times(tuples);
    }
}
