package io.sapwood.engine.compute;

import com.carrotsearch.hppc.LongHashSet;
import io.sapwood.engine.plan.Clause.SortKey;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Doubles;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.Longs;
import io.sapwood.engine.vector.Strings;
import io.sapwood.engine.vector.Texts;
import io.sapwood.engine.vector.Vector;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;
import net.sf.saxon.Controller;
import net.sf.saxon.expr.sort.AtomicComparer;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AtomicValue;
import org.apache.lucene.util.NumericUtils;
import org.jspecify.annotations.Nullable;

/** The values of one key of an {@code order by}, at most one for each tuple. */
public final class SortColumn {
    private final SortKey key;
    private final int size;
    private final Vector values;

    /** The index of each tuple's value, or -1. */
    private final int[] slots;

    private final @Nullable AtomicComparer comparer;

    public SortColumn(SortKey key, Batch batch, Controller controller) {
        Batch dense = batch.dense();
        this.key = key;
        size = dense.size();
        values = dense.items().plain();
        slots = new int[size];
        for (int i = 0; i < size; i++) {
            slots[i] = dense.count(i) == 0 ? -1 : dense.from(i);
        }
        boolean primitive =
                values instanceof Doubles || values instanceof Longs || (values instanceof Texts && key.byCodePoints());
        comparer = primitive ? null : key.comparer().provideContext(controller.newXPathContext());
    }

    /** All tuples in the order of the keys, and else in their own. One counting sort for each key, from the last. */
    public static int[] sort(List<SortColumn> keys) {
        int[] order = Indexes.range(0, keys.get(0).size);
        for (int key = keys.size() - 1; key >= 0; key--) {
            int[] ranks = Indexes.gather(keys.get(key).ranks(), order);
            order = Indexes.gather(order, Indexes.byGroup(ranks, Indexes.starts(ranks, order.length + 2)));
        }
        return order;
    }

    /** The first so many of them. Most tuples cost one comparison, with the worst of the best so far. */
    public static int[] top(List<SortColumn> keys, int count) {
        IntBinaryOperator order = (left, right) -> {
            int result = 0;
            for (int key = 0; key < keys.size() && result == 0; key++) {
                result = keys.get(key).compare(left, right);
            }
            return result;
        };
        int[] best = new int[2 * count + 16];
        int held = 0;
        int worst = -1;
        for (int tuple = 0; tuple < keys.get(0).size; tuple++) {
            if (worst < 0 || order.applyAsInt(tuple, worst) < 0) {
                best[held++] = tuple;
            }
            if (held == best.length) {
                Indexes.sort(best, 0, held, order);
                held = count;
                worst = best[count - 1];
            }
        }
        Indexes.sort(best, 0, held, order);
        return Arrays.copyOf(best, Math.min(held, count));
    }

    private int compare(int leftTuple, int rightTuple) {
        int left = slots[leftTuple];
        int right = slots[rightTuple];
        if (comparer != null) {
            return bySaxon(comparer, left, right);
        }
        int order = Integer.compare(tier(left), tier(right));
        if (order == 0 && tier(left) == 0) {
            order = values instanceof Texts texts
                    ? texts.compare(left, texts, right)
                    : values instanceof Longs longs
                            ? Long.compare(longs.values[left], longs.values[right])
                            : Double.compare(
                                    ((Doubles) values).values[left] + 0.0, ((Doubles) values).values[right] + 0.0);
        }
        return key.descending() ? -order : order;
    }

    /** 0 for an ordinary value. NaN lies between those and no value. */
    private int tier(int slot) {
        int distance = slot < 0 ? 2 : values instanceof Doubles doubles && Double.isNaN(doubles.values[slot]) ? 1 : 0;
        return key.emptyLeast() ? -distance : distance;
    }

    private int bySaxon(AtomicComparer saxon, int left, int right) {
        try {
            return saxon.compareAtomicValues(
                    left < 0 ? null : (AtomicValue) values.item(left),
                    right < 0 ? null : (AtomicValue) values.item(right));
        } catch (XPathException | ClassCastException e) {
            throw new Declined("two keys of a sort cannot be compared");
        }
    }

    /** Numbers from 0 to {@code size + 1} that compare as the tuples do. */
    private int[] ranks() {
        int[] ranks = new int[size];
        if (comparer != null) {
            int[] order = Indexes.range(0, size);
            Indexes.sort(order, 0, size, this::compare);
            for (int at = 1; at < size; at++) {
                ranks[order[at]] = ranks[order[at - 1]] + (compare(order[at - 1], order[at]) == 0 ? 0 : 1);
            }
            return ranks;
        }
        int[] ofValues = ranksOf(values);
        for (int i = 0; i < size; i++) {
            int tier = tier(slots[i]);
            int rank =
                    tier == 0 ? ofValues[slots[i]] + (key.emptyLeast() ? 2 : 0) : tier < 0 ? tier + 2 : size - 1 + tier;
            ranks[i] = key.descending() ? size + 1 - rank : rank;
        }
        return ranks;
    }

    /** For texts, doubles or longs: numbers below the vector's size that compare as the values do, with NaN last. */
    public static int[] ranksOf(Vector values) {
        if (values instanceof Strings) {
            DistinctKeys keys = new DistinctKeys(Domain.TEXT);
            int[] numbers = keys.add(values);
            int[] sorted = keys.sorted();
            int[] ranks = new int[sorted.length];
            for (int rank = 0; rank < sorted.length; rank++) {
                ranks[sorted[rank]] = rank;
            }
            return Indexes.gather(ranks, numbers);
        }
        long[] bits = values instanceof Longs longs ? longs.values : new long[values.size()];
        for (int i = 0; values instanceof Doubles doubles && i < bits.length; i++) {
            bits[i] = NumericUtils.doubleToSortableLong(doubles.values[i] + 0.0);
        }
        LongHashSet distinct = new LongHashSet();
        for (long value : bits) {
            distinct.add(value);
        }
        long[] sorted = distinct.toArray();
        Arrays.sort(sorted);
        int[] ranks = new int[bits.length];
        for (int i = 0; i < ranks.length; i++) {
            ranks[i] = Arrays.binarySearch(sorted, bits[i]);
        }
        return ranks;
    }
}
