package io.sapwood.engine.execute;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.compute.Aggregates;
import io.sapwood.engine.compute.Domain;
import io.sapwood.engine.compute.NumberFunctions;
import io.sapwood.engine.compute.RegexMatcher;
import io.sapwood.engine.compute.SetAggregates;
import io.sapwood.engine.compute.StringFunctions;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.navigate.Spans;
import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Leaf;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Booleans;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Doubles;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.Items;
import io.sapwood.engine.vector.Longs;
import io.sapwood.engine.vector.NodeSet;
import io.sapwood.engine.vector.Nodes;
import io.sapwood.engine.vector.Strings;
import io.sapwood.engine.vector.Texts;
import io.sapwood.engine.vector.Values;
import io.sapwood.engine.vector.Vector;
import io.sapwood.engine.vector.Vectors;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.column.Column;
import io.sapwood.store.column.Columns;
import io.sapwood.store.path.PathDictionary;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates calls. One that varies with a single argument is made once for each distinct value of that, whether it is
 * computed in bulk or by Saxon. So any function of one stored value costs what its dictionary has, not what its column has.
 */
final class Calls {
    private static final Texts BLANK = new Texts.Builder(1).end().build(false);

    /** Making one asks Saxon about as much as matching so many values would. */
    private static final int WORTH_AN_AUTOMATON = 32;

    private final Execution execution;
    private final Executor executor;

    Calls(Execution execution, Executor executor) {
        this.execution = execution;
        this.executor = executor;
    }

    Batch call(Call call, Scope scope) {
        List<Batch> arguments = executor.evaluate(call.arguments(), scope);
        Builtin builtin = call.builtin();
        if (builtin.isCheck()) {
            return check(call, arguments.get(0));
        } else if (builtin.isConversion()) {
            Batch tight = arguments.get(0).tight();
            return tight.items().size() == 0 ? tight : tight.with(convert(call, tight.items()));
        } else if (WordConditions.isIndexed(call, execution)
                && Vectors.isNodes(arguments.get(0).items())) {
            return WordConditions.test(execution, call, arguments, scope.size);
        } else if (scope.size > 1
                && !call.leaf().createsNodes()
                && arguments.stream().allMatch(Batch::isConstant)) {
            arguments.replaceAll(argument -> Batch.constant(1, argument.items()));
            return Batch.constant(scope.size, apply(call, arguments, 1).dense().items());
        }
        return apply(call, arguments, scope.size);
    }

    private Batch apply(Call call, List<Batch> arguments, int size) {
        Builtin builtin = call.builtin();
        if (builtin.isAggregate()) {
            Batch input = arguments.get(0).dense();
            NodeSet set = size == 1 && input.items() instanceof Values values ? values.set() : null;
            if (set != null
                    && ((Values) input.items()).isUntyped()
                    && SetAggregates.ofNumbers(builtin, set) instanceof Doubles known) {
                return Batch.singles(known);
            } else if (set != null && builtin == Builtin.DISTINCT_VALUES) {
                input = Batch.constant(1, new Values(SetAggregates.firsts(set), ((Values) input.items()).isUntyped()));
            }
            arguments.set(0, readInChunks(input, builtin));
            Batch result = Aggregates.apply(builtin, arguments, execution.controller);
            return result != null ? result : bySaxon(call, arguments, size);
        }
        arguments.replaceAll(Batch::tight);
        if (arguments.size() == 1
                && Vectors.isNodes(arguments.get(0).items())
                && (builtin.isOfName() || builtin == Builtin.STRING)) {
            Batch nodes = arguments.get(0);
            return orBlank(nodes.with(
                    builtin == Builtin.STRING
                            ? new Values(nodes.items(), false)
                            : names(builtin, (Nodes) nodes.items().plain())));
        } else if (builtin == Builtin.NUMBER && arguments.get(0).items() instanceof Strings strings) {
            return orElse(
                    arguments.get(0).with(new Doubles(strings.numbers(false))), new Doubles(new double[] {Double.NaN}));
        }
        int varying = -1;
        for (int at = 0; at < arguments.size() && size > 1; at++) {
            varying = arguments.get(at).isConstant() ? varying : varying == -1 ? at : arguments.size();
        }
        boolean byValue = varying >= 0
                && varying < arguments.size()
                && !call.leaf().createsNodes()
                && arguments.get(varying).hasCounts(0, 1);
        Vector.Coded coded = byValue ? arguments.get(varying).items().coded() : null;
        return coded == null ? inBulk(call, arguments, size) : forEachDistinct(call, arguments, varying, coded);
    }

    private Batch forEachDistinct(Call call, List<Batch> arguments, int varying, Vector.Coded coded) {
        Batch given = arguments.get(varying);
        int distinct = coded.values().size();
        Batch values = Batch.singles(coded.values());
        int[] codes = coded.codes();
        if (!given.isSingles()) {
            int[] offsets = Indexes.range(0, distinct + 2);
            offsets[distinct + 1] = distinct;
            values = Batch.dense(coded.values(), offsets);
            codes = new int[given.size()];
            for (int i = 0; i < codes.length; i++) {
                codes[i] = given.count(i) == 0 ? distinct : coded.codes()[given.from(i)];
            }
        }
        List<Batch> fewer = new ArrayList<>();
        for (int at = 0; at < arguments.size(); at++) {
            fewer.add(
                    at == varying
                            ? values
                            : Batch.constant(values.size(), arguments.get(at).items()));
        }
        return inBulk(call, fewer, values.size()).pick(codes);
    }

    private Batch inBulk(Call call, List<Batch> arguments, int size) {
        Builtin builtin = call.builtin();
        Batch result = null;
        if (builtin == Builtin.MATCHES) {
            result = matches(arguments, size);
        } else if (builtin.isOfStrings()
                && arguments.stream()
                        .allMatch(argument -> argument.hasCounts(0, 1) && StringFunctions.accepts(argument.items()))) {
            Vector values = StringFunctions.apply(
                    builtin,
                    arguments.stream()
                            .map(argument -> orBlank(argument).items())
                            .toList(),
                    size);
            result = values == null
                    ? null
                    : values.size() == size ? Batch.singles(values) : Batch.constant(size, values);
        } else if (builtin.isArithmetic() && arguments.stream().allMatch(argument -> argument.hasCounts(0, 1))) {
            result = arithmetic(builtin, arguments, size);
        }
        return result != null ? result : bySaxon(call, arguments, size);
    }

    private @Nullable Batch matches(List<Batch> arguments, int size) {
        List<Batch> fixed = arguments.subList(1, arguments.size());
        if (size < WORTH_AN_AUTOMATON
                || !(arguments.get(0).items() instanceof Strings)
                || !fixed.stream().allMatch(Batch::isConstant)) {
            return null;
        }
        RegexMatcher matcher = RegexMatcher.of(
                fixed.get(0).items().item(0).getStringValue(),
                fixed.size() == 1 ? "" : fixed.get(1).items().item(0).getStringValue(),
                execution.controller.getConfiguration());
        Texts texts = ((Strings) orBlank(arguments.get(0)).items()).texts();
        return matcher == null || texts.size() != size ? null : Batch.singles(matcher.matches(texts));
    }

    /** It gives nothing where an operand does. */
    private static @Nullable Batch arithmetic(Builtin builtin, List<Batch> arguments, int size) {
        boolean[] complete = new boolean[size];
        for (int i = 0; i < size; i++) {
            complete[i] = arguments.get(0).count(i) > 0
                    && arguments.get(arguments.size() - 1).count(i) > 0;
        }
        int[] some = Indexes.where(complete, true);
        List<Vector> operands = arguments.stream()
                .map(argument ->
                        (some.length == size ? argument : argument.pick(some).tight()).items())
                .toList();
        Vector values = some.length == 0 ? Items.NONE : NumberFunctions.apply(builtin, operands, some.length);
        return values == null ? null : some.length == size ? Batch.singles(values) : Batch.owned(size, values, some);
    }

    private Batch bySaxon(Call call, List<Batch> arguments, int size) {
        List<Batch> read = arguments.stream()
                .map(argument -> argument.hasCounts(0, 1) ? argument.read() : argument)
                .toList();
        Leaf.Caller caller = call.leaf().open(execution.controller);
        GroundedValue[] values = new GroundedValue[arguments.size()];
        List<Item> items = new ArrayList<>(size);
        int[] offsets = new int[size + 1];
        long characters = 0;
        try {
            for (int i = 0; i < size; i++) {
                Guard.check();
                for (int at = 0; at < values.length; at++) {
                    values[at] = i > 0 && read.get(at).isConstant()
                            ? values[at]
                            : read.get(at).value(i);
                }
                characters = Vectors.collect(caller.call(values), items, characters);
                offsets[i + 1] = items.size();
            }
        } catch (XPathException e) {
            throw new Declined(e);
        } catch (UncheckedXPathException e) {
            throw new Declined(e.getXPathException());
        }
        execution.profile.ran(call, Profile.SAXON);
        return Batch.dense(Vectors.of(items, execution.trees), offsets);
    }

    private Batch check(Call call, Batch input) {
        Vector items = input.items();
        Builtin builtin = call.builtin();
        boolean passes = switch (builtin) {
            case AT_MOST_ONE -> input.hasCounts(0, 1);
            case EXACTLY_ONE -> input.hasCounts(1, 1);
            case AT_LEAST_ONE -> input.hasCounts(1, Integer.MAX_VALUE);
            case ALL_NODES -> Vectors.isNodes(items) || items instanceof Spans || items instanceof Constructed;
            case ALL_ELEMENTS -> Vectors.isNodes(items) && isElements(items);
            case ALL_STRINGS -> items instanceof Strings strings && !strings.isUntyped();
            case ALL_NUMBERS -> items instanceof Doubles || items instanceof Longs;
            default ->
                items instanceof Strings
                        || items instanceof Doubles
                        || items instanceof Longs
                        || items instanceof Booleans;
        };
        if (passes || (items.size() == 0 && builtin.compareTo(Builtin.ALL_NODES) >= 0)) {
            return input;
        } else if (builtin.compareTo(Builtin.ALL_NODES) < 0) {
            throw new Declined("a sequence has the wrong number of items");
        }
        return builtin == Builtin.PATH_RESULT && Vectors.isNodes(items)
                ? executor.paths.inOrder(input)
                : bySaxon(call, List.of(input), input.size());
    }

    private static boolean isElements(Vector items) {
        NodeSet set = items instanceof NodeSet given ? given : ((Nodes) items).toSet();
        return set.paths().stream()
                .allMatch(path ->
                        path != PathDictionary.ROOT && set.trees().paths().kind(path) == NodeKind.ELEMENT);
    }

    private Vector convert(Call call, Vector items) {
        Builtin builtin = call.builtin();
        boolean untyped = items instanceof Strings strings && strings.isUntyped();
        if (builtin == Builtin.UNTYPED_TO_STRING || builtin == Builtin.UNTYPED_TO_DOUBLE) {
            if (!untyped && (items instanceof Strings || items instanceof Doubles || items instanceof Longs)) {
                return items;
            }
        }
        if (builtin.isToDouble()) {
            if (items instanceof Strings || items instanceof Doubles || items instanceof Longs) {
                return new Doubles(Domain.doubles(items));
            }
        } else if (StringFunctions.accepts(items)) {
            return requireNonNull(StringFunctions.asStrings(items)).as(builtin == Builtin.TO_UNTYPED);
        }
        return apply(call, new ArrayList<>(List.of(Batch.singles(items))), items.size())
                .dense()
                .items();
    }

    /** Reads the stored values that an aggregate is about to need, on all cores. */
    private static Batch readInChunks(Batch input, Builtin aggregate) {
        if (!(input.items() instanceof Values values) || Chunks.isOne(values.size() / 8)) {
            return input;
        }
        boolean numbers =
                values.isUntyped() && aggregate != Builtin.DISTINCT_VALUES && aggregate != Builtin.STRING_JOIN;
        return !numbers
                ? input
                : input.with(Vectors.concat(Chunks.all(
                        values.size(),
                        (from, to) ->
                                new Doubles(Domain.doubles(values.gather(Indexes.range((int) from, (int) to)))))));
    }

    private static Texts names(Builtin function, Nodes nodes) {
        Columns columns = nodes.trees().columns();
        Texts.Builder names = new Texts.Builder(1);
        int[] codes = new int[nodes.size()];
        for (Nodes.Group group : nodes.byPath()) {
            Name name = columns.paths().name(columns.paths().nameId(group.path()));
            Column column = function == Builtin.NAME && !name.uri().isEmpty() ? columns.column(group.path()) : null;
            boolean alike = column == null || column.hasOnePrefix();
            for (int i = 0; i < group.indexes().length; i++) {
                if (i == 0 || !alike) {
                    names.add(
                            column == null
                                    ? name.local()
                                    : new Name(column.prefix(group.indexes()[i]), name.uri(), name.local()).toString());
                }
                codes[group.member(i)] = names.size() - 1;
            }
        }
        return names.build(codes, false);
    }

    /** For a tight batch of at most one string or integer each. A constant stays one. */
    private static Batch orBlank(Batch strings) {
        return strings.hasCounts(1, 1)
                ? strings
                : orElse(
                        strings.with(requireNonNull(StringFunctions.asStrings(strings.items()))
                                .as(false)),
                        BLANK);
    }

    private static Batch orElse(Batch values, Vector standIn) {
        if (values.hasCounts(1, 1)) {
            return values;
        } else if (values.items().size() == 0) {
            return Batch.constant(values.size(), standIn);
        }
        int[] indexes = new int[values.size()];
        for (int i = 0; i < indexes.length; i++) {
            indexes[i] = values.count(i) == 0 ? values.items().size() : values.from(i);
        }
        return Batch.singles(Vectors.concat(List.of(values.items(), standIn)).gather(indexes));
    }
}
