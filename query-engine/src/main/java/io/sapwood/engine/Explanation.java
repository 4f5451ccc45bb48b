package io.sapwood.engine;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.execute.Profile;
import io.sapwood.engine.navigate.Spans;
import io.sapwood.engine.optimise.Estimates;
import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Clause;
import io.sapwood.engine.plan.Clause.For;
import io.sapwood.engine.plan.Clause.GroupBy;
import io.sapwood.engine.plan.Clause.OrderBy;
import io.sapwood.engine.plan.Clause.Where;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.ByDocument;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Combine;
import io.sapwood.engine.plan.Plan.Count;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.Join;
import io.sapwood.engine.plan.Plan.NewElement;
import io.sapwood.engine.plan.Plan.Slice;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.PlanText;
import io.sapwood.engine.plan.Plans;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.engine.tree.Forest;
import io.sapwood.model.json.Json;
import io.sapwood.store.column.Column;
import io.sapwood.store.column.Columns;
import io.sapwood.store.path.PathSet;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The plans of a query that has run, as a tree of operators with their estimated and actual rows. */
final class Explanation {
    private static final int MAX_DETAIL_CHARS = 200;

    private final Profile profile;
    private final Estimates estimates;

    private Explanation(Profile profile, Estimates estimates) {
        this.profile = profile;
        this.estimates = estimates;
    }

    /** @param method how the query as a whole ran */
    static ObjectNode of(String method, long items, List<Plan> plans, Forest forest, Profile profile) {
        ObjectNode root = node("query", method, items, items);
        for (Plan plan : plans) {
            new Explanation(profile, new Estimates(plan, forest.paths(), statistics(forest))).add(plan, root);
        }
        return root;
    }

    private static Estimates.Statistics statistics(Forest forest) {
        ColumnTrees trees = forest.columnTrees();
        Map<BitSet, Long> counts = new HashMap<>();
        return new Estimates.Statistics() {
            @Override
            public long nodes(BitSet paths) {
                return counts.computeIfAbsent(
                        paths,
                        unused -> trees != null
                                ? paths.stream()
                                        .mapToLong(path -> size(trees.columns(), path, forest.contextName()))
                                        .sum()
                                : Spans.count(forest, new PathSet(forest.paths(), paths)));
            }

            @Override
            public long distinctValues(BitSet paths) {
                return trees == null
                        ? nodes(paths)
                        : paths.stream()
                                .mapToLong(path -> trees.valuePath(path) < 0
                                        ? trees.columns().column(path).size()
                                        : trees.columns()
                                                .column(trees.valuePath(path))
                                                .codeCount())
                                .sum();
            }
        };
    }

    /** The nodes of a path: in the request's document, if it names one. */
    private static long size(Columns columns, int path, @Nullable String document) {
        Column column = columns.column(path);
        if (document == null) {
            return column.size();
        }
        int index = columns.document(document);
        return (long) column.firstFrom(columns.documentStart(index + 1))
                - column.firstFrom(columns.documentStart(index));
    }

    private void add(Plan plan, ObjectNode parent) {
        ObjectNode node = add(
                plan,
                operator(plan),
                () -> PlanText.of(
                        plan instanceof Filter filter
                                ? filter.condition()
                                : plan instanceof Join join ? join.match() : plan),
                parent);
        if (plan instanceof Flwor flwor) {
            for (Clause clause : flwor.clauses()) {
                ObjectNode own = add(clause, operator(clause), () -> PlanText.of(clause), node);
                Plans.children(new Flwor(List.of(clause), Plan.EMPTY)).forEach(part -> add(part, own));
            }
            add(flwor.result(), node);
            return;
        }
        Plan last = plan;
        while (last instanceof Step step && step.input() instanceof Step) {
            last = step.input();
        }
        Plans.children(last).forEach(child -> add(child, node));
    }

    /** Gives the node for what is inside the part: its own, or the parent if it is not shown. */
    private ObjectNode add(Object part, @Nullable String usual, Supplier<String> detail, ObjectNode parent) {
        String chosen = profile.method(part);
        String operator = chosen != null ? chosen : usual;
        Long rows = profile.rows(part);
        if (operator == null || rows == null) {
            return parent;
        }
        ObjectNode node = node(operator, detail.get(), estimates.rows(part), rows);
        parent.withArrayProperty("children").add(node);
        return node;
    }

    private static @Nullable String operator(Object part) {
        if (part instanceof Combine combine) {
            return combine.operator().name().toLowerCase(Locale.ROOT);
        } else if (part instanceof Call call && call.builtin().isAggregate() && call.builtin() != Builtin.STRING_JOIN) {
            return call.builtin() == Builtin.DISTINCT_VALUES ? "distinct" : "aggregate";
        }
        return OPERATORS.get(part.getClass());
    }

    private static final Map<Class<?>, String> OPERATORS = Map.ofEntries(
            Map.entry(Documents.class, "documents"),
            Map.entry(Step.class, "path-index"),
            Map.entry(Filter.class, "filter"),
            Map.entry(Where.class, "filter"),
            Map.entry(Count.class, "count"),
            Map.entry(Slice.class, "slice"),
            Map.entry(For.class, "loop"),
            Map.entry(GroupBy.class, "group"),
            Map.entry(OrderBy.class, "sort"),
            Map.entry(ByDocument.class, "by-document"),
            Map.entry(NewElement.class, "construct"));

    private static ObjectNode node(String operator, String detail, long estimatedRows, long actualRows) {
        ObjectNode node = Json.object()
                .put("operator", operator)
                .put(
                        "detail",
                        detail.length() > MAX_DETAIL_CHARS ? detail.substring(0, MAX_DETAIL_CHARS) + "…" : detail)
                .put("estimatedRows", estimatedRows)
                .put("actualRows", actualRows);
        node.putArray("children");
        return node;
    }
}
