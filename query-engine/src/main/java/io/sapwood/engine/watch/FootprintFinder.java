package io.sapwood.engine.watch;

import io.sapwood.engine.pattern.Axis;
import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Clause;
import io.sapwood.engine.plan.Clause.For;
import io.sapwood.engine.plan.Clause.GroupBy;
import io.sapwood.engine.plan.Clause.Let;
import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.plan.Demand;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Atomise;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Constant;
import io.sapwood.engine.plan.Plan.Count;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.InOrder;
import io.sapwood.engine.plan.Plan.Reverse;
import io.sapwood.engine.plan.Plan.Root;
import io.sapwood.engine.plan.Plan.Slice;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/**
 * Derives a {@link Footprint} by evaluating a plan over patterns instead of nodes.
 *
 * <p>Nodes that go where they cannot be followed, such as into a function, count with their whole subtrees. Whatever is
 * done with them later is thereby covered, so long as it does not leave those subtrees. A query that might has no patterns.
 */
final class FootprintFinder {
    private static final int MAX_PATTERNS = 256;

    private final @Nullable String contextDocument;
    private final Set<PathPattern> patterns = new HashSet<>();
    private final Map<Variable, Set<PathPattern>> variables = new HashMap<>();
    private boolean unbounded;

    /** How many times the query turns to the documents. */
    private int starts;

    /** The longest downward path from the documents, and the filter directly on it. */
    private @Nullable Step firstPath;

    private Footprint.@Nullable Key key;

    private FootprintFinder(@Nullable String contextDocument) {
        this.contextDocument = contextDocument;
    }

    /** @param plan as it was simplified, or null if the query has none */
    static Footprint of(@Nullable Plan plan, @Nullable String contextDocument) {
        if (plan == null) {
            return new Footprint(null, null);
        }
        FootprintFinder finder = new FootprintFinder(contextDocument);
        finder.whole(finder.reach(plan));
        return finder.unbounded
                ? new Footprint(null, null)
                : new Footprint(Set.copyOf(finder.patterns), finder.anchor(plan));
    }

    private Footprint.@Nullable Anchor anchor(Plan plan) {
        if (starts != 1 || firstPath == null) {
            return null;
        }
        Documents documents = (Documents) Plans.startOfPattern(firstPath);
        String document = documents.all() ? null : documents.name() != null ? documents.name() : contextDocument;
        return new Footprint.Anchor(Plans.pattern(firstPath), document, key, isSeparable(plan));
    }

    /** The patterns of the plan's stored nodes, other than those that are covered already. */
    private Set<PathPattern> reach(Plan plan) {
        if (plan instanceof Documents || plan instanceof Root) {
            starts++;
            return Set.of(PathPattern.EMPTY);
        } else if (plan instanceof Variable variable) {
            return variables.getOrDefault(variable, Set.of());
        } else if (plan instanceof Step step) {
            return step(step);
        } else if (plan instanceof Filter filter) {
            Set<PathPattern> input = reach(filter.input());
            variables.put(filter.item(), input);
            if (filter.input().equals(firstPath)) {
                key = key(filter);
            }
            reach(filter.condition());
            return input;
        } else if (plan instanceof Flwor flwor) {
            flwor.clauses().forEach(this::clause);
            return reach(flwor.result());
        }
        Set<PathPattern> inside = new HashSet<>();
        Plans.children(plan).forEach(child -> inside.addAll(reach(child)));
        Builtin builtin = plan instanceof Call call ? call.builtin() : null;
        unbounded |= plan instanceof Call call && call.leaf().roams();
        if (Plans.isBoolean(plan) || plan instanceof Count || (builtin != null && builtin.isOfName())) {
            return Set.of();
        } else if (plan instanceof Atomise || Plans.isConstructor(plan) || (builtin != null && !builtin.isCheck())) {
            whole(inside);
            return Set.of();
        }
        return inside;
    }

    private void clause(Clause clause) {
        if (clause instanceof For each) {
            variables.put(each.item(), reach(each.input()));
        } else if (clause instanceof Let let) {
            variables.put(let.variable(), reach(let.value()));
        } else if (clause instanceof GroupBy group) {
            Stream.concat(group.keys().stream(), group.kept().stream()).forEach(this::clause);
        } else {
            Plans.children(new Flwor(List.of(clause), Plan.EMPTY)).forEach(this::reach);
        }
    }

    private Set<PathPattern> step(Step step) {
        Set<PathPattern> from = reach(step.input());
        Axis axis = step.axis().downward();
        if (axis == null) {
            unbounded = true;
            return Set.of();
        }
        firstPath = Plans.startOfPattern(step) instanceof Documents ? step : firstPath;
        Set<PathPattern> reached =
                from.stream().map(start -> start.then(axis, step.test())).collect(Collectors.toSet());
        patterns.addAll(reached);
        unbounded |= patterns.size() > MAX_PATTERNS;
        return reached;
    }

    private void whole(Set<PathPattern> nodes) {
        for (PathPattern node : nodes) {
            PathPattern subtree = node.then(Axis.DESCENDANT_OR_SELF, NodeTest.ANY);
            patterns.addAll(List.of(node, subtree, subtree.then(Axis.ATTRIBUTE, NodeTest.ANY)));
        }
    }

    private static Footprint.@Nullable Key key(Filter filter) {
        for (Demand demand : Demand.of(filter.condition(), filter.item())) {
            if (demand.operator() == Comparison.EQ
                    && demand.values() instanceof Constant constant
                    && constant.value() instanceof StringValue value) {
                return new Footprint.Key(Plans.pattern(filter.input()).then(demand.pattern()), value.getStringValue());
            }
        }
        return null;
    }

    /** Whether the result is stored nodes, and is that of each outermost subtree of the first path in turn. */
    private static boolean isSeparable(Plan plan) {
        if (plan instanceof InOrder ordered && ordered.input() instanceof Flwor flwor) {
            return flwor.clauses().size() == 1
                    && flwor.clauses().get(0) instanceof For each
                    && each.position() == null
                    && isSeparable(each.input())
                    && selectsBelow(flwor.result(), each.item());
        }
        return plan instanceof Step step
                ? step.input() instanceof Documents || isSeparable(step.input())
                : plan instanceof Filter filter && isSeparable(filter.input());
    }

    private static boolean selectsBelow(Plan plan, Variable start) {
        boolean selects = plan instanceof Step
                || plan instanceof Filter
                || plan instanceof Slice
                || plan instanceof Reverse
                || plan instanceof InOrder;
        return selects ? selectsBelow(Plans.children(plan).get(0), start) : plan.equals(start);
    }
}
