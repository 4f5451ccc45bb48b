package io.sapwood.engine.execute;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.compute.Comparisons;
import io.sapwood.engine.compute.Domain;
import io.sapwood.engine.compute.StringFunctions;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.navigate.SetSteps;
import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.plan.Direction;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Atomise;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Compare;
import io.sapwood.engine.plan.Plan.Constant;
import io.sapwood.engine.plan.Plan.Exists;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.engine.vector.Booleans;
import io.sapwood.engine.vector.Doubles;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.NodeSet;
import io.sapwood.engine.vector.Nodes;
import io.sapwood.engine.vector.Selection;
import io.sapwood.engine.vector.Strings;
import io.sapwood.engine.vector.Texts;
import io.sapwood.engine.vector.Values;
import io.sapwood.engine.vector.Vector;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.column.Column;
import io.sapwood.store.column.Columns;
import io.sapwood.store.column.ValueTest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/**
 * A comparison of the values that a path reaches from a node with values that do not depend on the node, as a test of
 * dictionaries. Where a column has none to go by, its distinct values are compared. For one thread.
 */
final class ValueCondition {
    /** With more values than this, hashing a column's dictionary beats searching it for each. */
    private static final int MAX_SEARCHED = 64;

    /** How the comparison takes the value of a node. */
    private enum Taken {
        AS_IT_IS,
        AS_STRING,
        AS_NUMBER,
        /** By {@code fn:number}, which cannot fail. */
        AS_NUMBER_OR_NAN
    }

    /** One comparison. {@code operator} is null for {@code starts-with}. */
    private record Part(@Nullable Comparison operator, Vector values) {}

    private final Plan source;
    private final Plan path;
    private final Taken taken;
    private final boolean numeric;
    private final List<Part> parts = new ArrayList<>();

    /** All nodes of the paths that the path reaches, and whether it reaches at most one from any node. */
    private final NodeSet reach;

    private final boolean single;

    private ValueCondition(Plan source, Plan path, Taken taken, Part part, NodeSet from) {
        this.source = source;
        this.path = path;
        this.taken = taken;
        numeric = !(part.values() instanceof Strings);
        parts.add(part);
        boolean[] atMostOne = {true};
        reach = reach(
                path,
                from.keep((own, selection) ->
                        Selection.range(0, from.trees().columns().column(own).size())),
                atMostOne);
        single = atMostOne[0];
    }

    /** Null if the condition is no such comparison, or if on these nodes it may be an error to leave some unread. */
    static @Nullable ValueCondition of(Plan condition, Variable item, NodeSet nodes, Function<Plan, Vector> evaluator) {
        Compare compare = condition instanceof Compare given ? Plans.withOnLeft(given, item) : null;
        List<Plan> sides = compare != null
                ? List.of(compare.left(), compare.right())
                : condition instanceof Call call && call.builtin() == Builtin.STARTS_WITH ? call.arguments() : null;
        if (sides == null || Plans.uses(sides.get(1), item)) {
            return null;
        }
        Taken taken = Taken.AS_IT_IS;
        boolean needsSingle = compare == null || !compare.general();
        boolean missingIsBlank = compare == null;
        Plan operand = sides.get(0);
        for (; operand instanceof Call call; operand = call.arguments().get(0)) {
            Taken step = switch (call.builtin()) {
                case AT_MOST_ONE -> Taken.AS_IT_IS;
                case TO_STRING, UNTYPED_TO_STRING, STRING -> Taken.AS_STRING;
                case TO_DOUBLE, UNTYPED_TO_DOUBLE -> Taken.AS_NUMBER;
                case NUMBER -> Taken.AS_NUMBER_OR_NAN;
                default -> null;
            };
            if (step == null || (taken != Taken.AS_IT_IS && step != Taken.AS_IT_IS && step != Taken.AS_STRING)) {
                return null;
            }
            taken = taken == Taken.AS_IT_IS ? step : taken;
            needsSingle |= !call.builtin().isConversion();
            missingIsBlank |= call.builtin() == Builtin.STRING || call.builtin() == Builtin.NUMBER;
        }
        Plan path = operand instanceof Atomise atomise ? atomise.input() : operand;
        if (!SetFilter.isPath(path, item)) {
            return null;
        }
        Vector values = evaluator.apply(sides.get(1));
        boolean numbers = taken == Taken.AS_NUMBER || taken == Taken.AS_NUMBER_OR_NAN;
        boolean fits = values instanceof Strings
                ? !numbers
                : Domain.isNumeric(values)
                        && (numbers || (taken == Taken.AS_IT_IS && compare != null && compare.general()));
        if (!fits || values.size() == 0 || (values.size() > 1 && (compare == null || !compare.general()))) {
            return null;
        }
        ValueCondition lookup = new ValueCondition(
                condition, path, taken, new Part(compare == null ? null : compare.operator(), values.plain()), nodes);
        boolean missingPasses = missingIsBlank
                && (lookup.numeric
                        ? taken != Taken.AS_NUMBER_OR_NAN
                                || requireNonNull(compare).operator() == Comparison.NE
                        : lookup.passesBlank());
        return (needsSingle && !lookup.single) || missingPasses || lookup.comparesComments() ? null : lookup;
    }

    /** Whether it is known, without a look at the data, that a condition raises no error. */
    static boolean cannotFail(Plan condition, Variable item) {
        if (condition instanceof Compare compare && compare.general()) {
            Compare turned = Plans.withOnLeft(compare, item);
            return turned.left() instanceof Atomise values
                    && isSteps(values.input(), item)
                    && turned.right() instanceof Constant constant
                    && constant.value().head() instanceof StringValue
                    && constant.value().getLength() == 1;
        }
        return condition instanceof Exists exists && isSteps(exists.input(), item);
    }

    private static boolean isSteps(Plan plan, Variable item) {
        return plan instanceof Step step ? !step.axis().isSideways() && isSteps(step.input(), item) : plan.equals(item);
    }

    Plan source() {
        return source;
    }

    Plan path() {
        return path;
    }

    /** Whether no node could make it fail, so that it may run before the conditions that are written ahead of it. */
    boolean cannotFail() {
        boolean[] casts = {true};
        if (numeric && taken != Taken.AS_NUMBER_OR_NAN) {
            reach.keep((own, selection) -> {
                casts[0] &= dictionaryOf(own) >= 0;
                return selection;
            });
        }
        return casts[0] && !Plans.any(path, Filter.class::isInstance);
    }

    /** Takes in another bound of the same one value, so that a range is one test. */
    boolean absorb(ValueCondition other) {
        boolean same = single
                && path.equals(other.path)
                && numeric == other.numeric
                && taken == other.taken
                && isRange()
                && other.isRange();
        return same && parts.addAll(other.parts);
    }

    /** About how many values pass. */
    long estimate() {
        ValueTest test = test();
        long count = 0;
        for (int at = 0; at < reach.pathCount(); at++) {
            int dictionary = test == null ? -1 : dictionaryOf(reach.pathAt(at));
            int size = reach.selectionAt(at).size();
            long found = dictionary < 0 ? size : columns().column(dictionary).estimate(requireNonNull(test));
            count += dictionary >= 0 && isInverted() ? size - found : found;
        }
        return count;
    }

    /** Those of the nodes whose own values pass. */
    NodeSet select(NodeSet nodes, Comparisons comparisons) {
        ValueTest test = test();
        boolean inverted = isInverted();
        return nodes.keep((own, selection) -> {
            Guard.check();
            int dictionary = test == null ? -1 : dictionaryOf(own);
            boolean scattered = selection.size() * 64L < selection.to() - selection.from()
                    && parts.get(0).operator() != Comparison.EQ;
            if (test == null || dictionary < 0 || scattered) {
                return compare(own, selection, comparisons);
            }
            Column column = columns().column(dictionary);
            Selection span = Selection.range(selection.from(), selection.to());
            Selection searched = dictionary == own ? span : SetSteps.children(columns(), dictionary, span);
            Selection found = Selection.of(column.select(test, searched.from(), searched.to()));
            found = dictionary == own ? found : SetSteps.parents(column, found);
            return inverted ? selection.except(found) : selection.intersect(found);
        });
    }

    private Selection compare(int own, Selection selection, Comparisons comparisons) {
        IntArrayList kept = new IntArrayList();
        Chunks.all(selection.size(), (from, to) -> {
                    int[] nodes = selection.slice((int) from, (int) to).toArray();
                    for (Part part : parts) {
                        Strings strings = new Values(new Nodes(reach.trees(), own, nodes), true);
                        Vector values =
                                numeric ? new Doubles(strings.numbers(taken != Taken.AS_NUMBER_OR_NAN)) : strings;
                        nodes = Indexes.gather(nodes, Indexes.where(passes(part, values, comparisons), true));
                    }
                    return nodes;
                })
                .forEach(kept::add);
        return Selection.of(kept.toArray());
    }

    private static boolean[] passes(Part part, Vector values, Comparisons comparisons) {
        return part.operator() == null
                ? ((Booleans) requireNonNull(StringFunctions.apply(
                                Builtin.STARTS_WITH, List.of(values, part.values()), values.size())))
                        .values
                : comparisons.against(part.operator(), true, values, part.values());
    }

    /** The path of the column that a test of this path's values can search, or a negative number. */
    private int dictionaryOf(int own) {
        Column numbers = numeric ? reach.trees().ownValues(own) : null;
        return !numeric || (numbers != null && numbers.isNumbers())
                ? reach.trees().valuePath(own)
                : ColumnTrees.NO_VALUE_PATH;
    }

    private boolean isRange() {
        Part part = parts.get(0);
        return part.values().size() == 1 && part.operator() != Comparison.NE;
    }

    /** An element without a text is in no dictionary. If its blank value passes, the test finds those that do not. */
    private boolean isInverted() {
        return numeric ? parts.get(0).operator() == Comparison.NE : passesBlank();
    }

    private boolean passesBlank() {
        return parts.stream()
                .allMatch(part -> IntStream.range(0, part.values().size()).anyMatch(at -> {
                    int length = ((Texts) part.values()).length(at);
                    return part.operator() == null
                            ? length == 0
                            : part.operator().holds(-length);
                }));
    }

    /** Null if the dictionaries cannot decide. */
    private @Nullable ValueTest test() {
        Part first = parts.get(0);
        if (numeric) {
            return first.values().size() == 1 ? numberRange() : null;
        }
        Texts texts = (Texts) first.values();
        if (parts.size() == 1
                && first.operator() == (isInverted() ? Comparison.NE : Comparison.EQ)
                && texts.size() <= (isInverted() ? 1 : MAX_SEARCHED)) {
            return ValueTest.oneOf(
                    IntStream.range(0, texts.size()).mapToObj(texts::utf8).toList());
        }
        return isRange() ? textRange() : null;
    }

    private ValueTest numberRange() {
        double low = Double.NEGATIVE_INFINITY;
        double high = Double.POSITIVE_INFINITY;
        for (Part part : parts) {
            Comparison operator = part.operator() == Comparison.NE ? Comparison.EQ : requireNonNull(part.operator());
            double bound = Domain.doubles(part.values())[0];
            boolean none = !operator.holds(0) && Double.isInfinite(bound) && operator.holds(bound > 0 ? 1 : -1);
            low = none
                    ? Double.NaN
                    : operator.holds(-1) ? low : Math.max(low, operator.holds(0) ? bound : Math.nextUp(bound));
            high = operator.holds(1) ? high : Math.min(high, operator.holds(0) ? bound : Math.nextDown(bound));
        }
        return ValueTest.within(low, high);
    }

    /** No UTF-8 has the byte FF, and a value with a zero byte added is the least that is greater. */
    private ValueTest textRange() {
        byte[] from = {};
        byte[] to = {(byte) 0xFF};
        for (Part part : parts) {
            byte[] bound = ((Texts) part.values()).utf8(0);
            byte[] next = Arrays.copyOf(bound, bound.length + 1);
            Comparison operator = part.operator();
            next[bound.length] = (byte) (operator == null ? 0xFF : 0);
            byte[] least = operator == null ? bound : operator.holds(-1) ? from : operator.holds(0) ? bound : next;
            byte[] end = operator == null ? next : operator.holds(1) ? to : operator.holds(0) ? next : bound;
            from = Arrays.compareUnsigned(least, from) > 0 ? least : from;
            to = Arrays.compareUnsigned(end, to) < 0 ? end : to;
        }
        return isInverted() ? ValueTest.between(to, new byte[] {(byte) 0xFF}) : ValueTest.between(from, to);
    }

    /** Their values are strings, which no number can be compared with. */
    private boolean comparesComments() {
        return numeric
                && reach.paths().stream()
                        .mapToObj(columns().paths()::kind)
                        .anyMatch(kind -> kind == NodeKind.COMMENT || kind == NodeKind.INSTRUCTION);
    }

    private Columns columns() {
        return reach.trees().columns();
    }

    /** Follows the steps from whole columns, which costs nothing for each node. */
    private static NodeSet reach(Plan path, NodeSet start, boolean[] atMostOne) {
        if (!(path instanceof Step step)) {
            return path instanceof Filter filter ? reach(filter.input(), start, atMostOne) : start;
        }
        NodeSet from = reach(step.input(), start, atMostOne);
        Columns columns = start.trees().columns();
        NodeSet reached = SetSteps.columns(from, step.axis(), step.test());
        BitSet parents = new BitSet();
        for (int at = 0;
                at < reached.pathCount() && step.axis() != Direction.SELF && step.axis() != Direction.PARENT;
                at++) {
            int own = reached.pathAt(at);
            atMostOne[0] &= !step.axis().isDeep()
                    && columns.column(own).isSingle()
                    && !parents.get(columns.paths().parent(own));
            parents.set(Math.max(columns.paths().parent(own), 0));
        }
        return reached;
    }
}
