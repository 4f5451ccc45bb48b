package io.sapwood.engine.vector;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.IntIntHashMap;
import io.sapwood.engine.guard.Guard;
import java.util.Arrays;
import java.util.function.IntBinaryOperator;
import java.util.function.IntPredicate;

/** Arrays of indexes. */
public final class Indexes {
    public static final int[] NONE = {};

    private Indexes() {}

    /** The first index below {@code size} that passes a test which all later ones pass too, or else {@code size}. */
    public static int first(int size, IntPredicate test) {
        int low = 0;
        for (int high = size; low < high; ) {
            int middle = (low + high) >>> 1;
            if (test.test(middle)) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    public static int[] range(int from, int to) {
        int[] indexes = new int[Declined.unlessWithin(to - from, Declined.MAX_ITEMS)];
        for (int i = 0; i < indexes.length; i++) {
            indexes[i] = from + i;
        }
        return indexes;
    }

    public static int[] gather(int[] values, int[] indexes) {
        int[] gathered = new int[indexes.length];
        for (int i = 0; i < indexes.length; i++) {
            gathered[i] = values[indexes[i]];
        }
        return gathered;
    }

    /** The indexes at which the flags have this value. */
    public static int[] where(boolean[] flags, boolean value) {
        int[] indexes = new int[flags.length + 1];
        int count = 0;
        for (int i = 0; i < flags.length; i++) {
            indexes[count] = i;
            count += flags[i] == value ? 1 : 0;
        }
        return Arrays.copyOf(indexes, count);
    }

    /** Where each group starts once the members are ordered by group, and then the end. */
    public static int[] starts(int[] groupOf, int groups) {
        int[] starts = new int[groups + 1];
        for (int group : groupOf) {
            starts[group + 1]++;
        }
        for (int group = 0; group < groups; group++) {
            starts[group + 1] += starts[group];
        }
        return starts;
    }

    /** The members by group, and in their own order within each. */
    public static int[] byGroup(int[] groupOf, int[] starts) {
        int[] next = starts.clone();
        int[] members = new int[groupOf.length];
        for (int member = 0; member < groupOf.length; member++) {
            members[next[groupOf[member]]++] = member;
        }
        return members;
    }

    /** Numbers the distinct values, which are not negative, from 0. Adds each to {@code distinct} when it first comes. */
    public static int[] renumber(int[] values, IntArrayList distinct) {
        int least = Integer.MAX_VALUE;
        int greatest = -1;
        for (int value : values) {
            least = Math.min(least, value);
            greatest = Math.max(greatest, value);
        }
        int[] numbers = new int[values.length];
        if (greatest - (long) least < 32L * values.length) {
            int[] seen = new int[Math.max(0, greatest - least + 1)];
            for (int i = 0; i < values.length; i++) {
                int slot = values[i] - least;
                if (seen[slot] == 0) {
                    distinct.add(values[i]);
                    seen[slot] = distinct.size();
                }
                numbers[i] = seen[slot] - 1;
            }
            return numbers;
        }
        IntIntHashMap seen = new IntIntHashMap(values.length);
        for (int i = 0; i < values.length; i++) {
            numbers[i] = seen.getOrDefault(values[i], distinct.size());
            if (numbers[i] == distinct.size()) {
                seen.put(values[i], numbers[i]);
                distinct.add(values[i]);
            }
        }
        return numbers;
    }

    /** A stable merge sort of a range. It is linear on runs that are in order already. */
    public static void sort(int[] indexes, int from, int to, IntBinaryOperator order) {
        sort(indexes, from, to, order, new int[(to - from) / 2 + 1]);
    }

    private static void sort(int[] indexes, int from, int to, IntBinaryOperator order, int[] spare) {
        if (to - from < 2) {
            return;
        }
        int middle = (from + to) >>> 1;
        sort(indexes, from, middle, order, spare);
        sort(indexes, middle, to, order, spare);
        if (order.applyAsInt(indexes[middle - 1], indexes[middle]) <= 0) {
            return;
        }
        Guard.check();
        System.arraycopy(indexes, from, spare, 0, middle - from);
        for (int left = 0, right = middle, at = from; left < middle - from; at++) {
            boolean takesRight = right < to && order.applyAsInt(spare[left], indexes[right]) > 0;
            indexes[at] = takesRight ? indexes[right++] : spare[left++];
        }
    }
}
