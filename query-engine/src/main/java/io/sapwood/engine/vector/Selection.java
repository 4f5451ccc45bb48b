package io.sapwood.engine.vector;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Some nodes of one column, as rising indexes. A range takes no room. Immutable. */
public final class Selection {
    public static final Selection NONE = range(0, 0);

    private final int from;
    private final int to;
    private final int @Nullable [] list;

    private Selection(int from, int to, int @Nullable [] list) {
        this.from = from;
        this.to = to;
        this.list = list;
    }

    public static Selection range(int from, int to) {
        return new Selection(from, to, null);
    }

    /** The indexes rise strictly. */
    public static Selection of(int[] indexes) {
        if (indexes.length == 0) {
            return NONE;
        }
        int end = indexes[indexes.length - 1] + 1;
        return new Selection(indexes[0], end, end - indexes[0] == indexes.length ? null : indexes);
    }

    /** The indexes may repeat, and come in any order. */
    public static Selection ofUnsorted(int[] indexes) {
        int[] sorted = indexes.clone();
        for (int i = 1; i < sorted.length; i++) {
            if (sorted[i] < sorted[i - 1]) {
                Arrays.sort(sorted);
                break;
            }
        }
        int count = Math.min(sorted.length, 1);
        for (int i = 1; i < sorted.length; i++) {
            sorted[count] = sorted[i];
            count += sorted[i] != sorted[count - 1] ? 1 : 0;
        }
        return of(count == sorted.length ? sorted : Arrays.copyOf(sorted, count));
    }

    /** The ranges rise, and do not overlap. */
    public static Selection ofRanges(int[] from, int[] to) {
        if (from.length == 1) {
            return range(from[0], to[0]);
        }
        long size = 0;
        for (int i = 0; i < from.length; i++) {
            size += to[i] - from[i];
        }
        int[] indexes = new int[Declined.unlessWithin(size, Declined.MAX_ITEMS)];
        for (int i = 0, at = 0; i < from.length; i++) {
            for (int index = from[i]; index < to[i]; index++) {
                indexes[at++] = index;
            }
        }
        return of(indexes);
    }

    /** The least index, and the one after the greatest. */
    public int from() {
        return from;
    }

    public int to() {
        return to;
    }

    public int size() {
        return list == null ? to - from : list.length;
    }

    public boolean isEmpty() {
        return from == to;
    }

    public boolean isRange() {
        return list == null;
    }

    public int get(int at) {
        return list == null ? from + at : list[at];
    }

    public int[] toArray() {
        return list == null ? Indexes.range(from, to) : list;
    }

    public int[] gather(int[] chosen) {
        if (list != null || from == 0) {
            return list == null ? chosen : Indexes.gather(list, chosen);
        }
        int[] indexes = new int[chosen.length];
        for (int i = 0; i < chosen.length; i++) {
            indexes[i] = from + chosen[i];
        }
        return indexes;
    }

    /** From one member up to another, by their places in this selection. */
    public Selection slice(int first, int end) {
        if (first == 0 && end == size()) {
            return this;
        }
        return list == null ? range(from + first, from + end) : of(Arrays.copyOfRange(list, first, end));
    }

    /** How many members are below an index. */
    public int rank(int index) {
        if (list == null) {
            return Math.max(0, Math.min(index, to) - from);
        }
        int found = Arrays.binarySearch(list, index);
        return found >= 0 ? found : -found - 1;
    }

    public boolean contains(int index) {
        return list == null ? from <= index && index < to : Arrays.binarySearch(list, index) >= 0;
    }

    public Selection union(Selection other) {
        if (other.isEmpty() || covers(other)) {
            return this;
        } else if (isEmpty() || other.covers(this)) {
            return other;
        }
        int[] left = toArray();
        int[] right = other.toArray();
        int[] both = new int[left.length + right.length];
        int count = 0;
        int i = 0;
        int j = 0;
        while (i < left.length && j < right.length) {
            int least = Math.min(left[i], right[j]);
            both[count++] = least;
            i += left[i] == least ? 1 : 0;
            j += right[j] == least ? 1 : 0;
        }
        System.arraycopy(
                i < left.length ? left : right,
                i < left.length ? i : j,
                both,
                count,
                left.length - i + right.length - j);
        return of(Arrays.copyOf(both, count + left.length - i + right.length - j));
    }

    public Selection intersect(Selection other) {
        if (isRange() || other.isRange()) {
            Selection range = isRange() ? this : other;
            Selection rest = isRange() ? other : this;
            return rest.slice(rest.rank(range.from), rest.rank(range.to));
        }
        return size() <= other.size() ? sift(other, true) : other.sift(this, true);
    }

    public Selection except(Selection other) {
        if (other.isEmpty() || isEmpty()) {
            return this;
        }
        return other.covers(this) ? NONE : sift(other, false);
    }

    private boolean covers(Selection other) {
        return isRange() && from <= other.from && other.to <= to;
    }

    /** The members that are, or are not, in the other. */
    private Selection sift(Selection other, boolean shared) {
        int[] kept = new int[Declined.unlessWithin(size(), Declined.MAX_ITEMS)];
        int[] others = other.toArray();
        boolean searches = kept.length * 16L < others.length;
        int count = 0;
        for (int i = 0, j = 0; i < kept.length; i++) {
            int index = get(i);
            j = searches ? other.rank(index) : j;
            while (j < others.length && others[j] < index) {
                j++;
            }
            kept[count] = index;
            count += (j < others.length && others[j] == index) == shared ? 1 : 0;
        }
        return of(count == kept.length ? kept : Arrays.copyOf(kept, count));
    }
}
