package io.sapwood.engine.vector;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.engine.tree.StoredNode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.BigIntegerValue;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.Int64Value;
import org.jspecify.annotations.Nullable;

/** Makes vectors of the most telling kind. */
public final class Vectors {
    private Vectors() {}

    /** Stored nodes become {@link Nodes}, unless the trees are null because the query does not run on columns. */
    public static Vector of(List<? extends Item> items, @Nullable ColumnTrees trees) {
        if (items.isEmpty()) {
            return Items.NONE;
        }
        Object kind = kindOf(items.get(0));
        for (Item item : items) {
            if (!kind.equals(kindOf(item))) {
                return new Items(items);
            }
        }
        if (kind.equals(BuiltInAtomicType.STRING) || kind.equals(BuiltInAtomicType.UNTYPED_ATOMIC)) {
            Texts.Builder texts = new Texts.Builder(items.size());
            items.forEach(item -> texts.add(item.getStringValue()));
            return texts.build(kind.equals(BuiltInAtomicType.UNTYPED_ATOMIC));
        } else if (kind.equals(BuiltInAtomicType.BOOLEAN)) {
            boolean[] values = new boolean[items.size()];
            for (int i = 0; i < values.length; i++) {
                values[i] = ((BooleanValue) items.get(i)).getBooleanValue();
            }
            return new Booleans(values);
        } else if (kind.equals(BuiltInAtomicType.INTEGER)) {
            long[] values = new long[items.size()];
            Arrays.setAll(values, i -> ((Int64Value) items.get(i)).longValue());
            return new Longs(values);
        } else if (kind.equals(BuiltInAtomicType.DOUBLE)) {
            double[] values = new double[items.size()];
            Arrays.setAll(values, i -> ((DoubleValue) items.get(i)).getDoubleValue());
            return new Doubles(values);
        }
        return kind.equals(StoredNode.class) && trees != null ? nodes(items, trees) : new Items(items);
    }

    public static Vector of(SequenceIterator sequence, @Nullable ColumnTrees trees) {
        List<Item> items = new ArrayList<>();
        collect(sequence, items, 0);
        return of(items, trees);
    }

    /** Adds a sequence's items to a list that holds so many characters, and gives the number that it holds then. */
    public static long collect(SequenceIterator sequence, List<Item> items, long characters) {
        long held = characters;
        for (Item item = sequence.next(); item != null; item = sequence.next()) {
            Guard.check();
            held = Items.charged(held, item);
            items.add(item);
            Declined.unlessWithin(items.size(), Items.MAX_SIZE);
        }
        return held;
    }

    private static Object kindOf(Item item) {
        return item instanceof AtomicValue atomic && !(item instanceof BigIntegerValue)
                ? atomic.getItemType()
                : item.getClass();
    }

    private static Nodes nodes(List<? extends Item> items, ColumnTrees trees) {
        long[] places = new long[items.size()];
        Arrays.setAll(places, i -> trees.placeOf((StoredNode) items.get(i)));
        return Nodes.at(trees, places);
    }

    public static Vector concat(List<Vector> vectors) {
        List<Vector> parts = new ArrayList<>(vectors);
        parts.removeIf(part -> part.size() == 0);
        if (parts.size() <= 1) {
            return parts.isEmpty() ? Items.NONE : parts.get(0);
        }
        int size = Declined.unlessWithin(parts.stream().mapToLong(Vector::size).sum(), Declined.MAX_ITEMS);
        if (parts.stream().allMatch(Vectors::isNodes)) {
            return Nodes.concat(parts.stream().map(part -> (Nodes) part.plain()).toList(), size);
        } else if (parts.get(0) instanceof Strings first
                && parts.stream()
                        .allMatch(
                                part -> part instanceof Strings strings && strings.isUntyped() == first.isUntyped())) {
            return parts.stream().allMatch(Values.class::isInstance)
                    ? new Values(
                            Nodes.concat(
                                    parts.stream()
                                            .map(part -> ((Values) part).nodes())
                                            .toList(),
                                    size),
                            first.isUntyped())
                    : texts(parts, size, first.isUntyped());
        } else if (parts.stream().allMatch(Doubles.class::isInstance)) {
            return new Doubles(joined(new double[size], parts, part -> ((Doubles) part).values));
        } else if (parts.stream().allMatch(Longs.class::isInstance)) {
            return new Longs(joined(new long[size], parts, part -> ((Longs) part).values));
        } else if (parts.stream().allMatch(Booleans.class::isInstance)) {
            return new Booleans(joined(new boolean[size], parts, part -> ((Booleans) part).values));
        }
        return new Chain(parts);
    }

    /** Whether the vector is of nodes in columns, so that its {@link Vector#plain} form is {@link Nodes}. */
    public static boolean isNodes(Vector vector) {
        return vector instanceof Nodes || vector instanceof NodeSet;
    }

    private static <A> A joined(A all, List<Vector> parts, Function<Vector, A> array) {
        int at = 0;
        for (Vector part : parts) {
            System.arraycopy(array.apply(part), 0, all, at, part.size());
            at += part.size();
        }
        return all;
    }

    private static Texts texts(List<Vector> parts, int size, boolean untyped) {
        Texts.Builder builder = new Texts.Builder(0);
        int[] codes = new int[size];
        int at = 0;
        for (Vector part : parts) {
            Vector.Coded coded = part.coded();
            Texts distinct = ((Strings) (coded == null ? part : coded.values())).texts();
            for (int i = 0; i < part.size(); i++) {
                codes[at++] = builder.size() + (coded == null ? i : coded.codes()[i]);
            }
            for (int i = 0; i < distinct.size(); i++) {
                builder.append(distinct, i);
                builder.end();
            }
        }
        return builder.build(codes, untyped);
    }
}
