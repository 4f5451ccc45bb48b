package io.sapwood.engine.watch;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;

/**
 * What turns one result into another. To apply it, take out the removed items, which have their old indexes; then put in
 * the added ones, lowest index first; then replace the changed ones. An item that has moved is removed and added.
 */
public final class Delta {
    private final StringJoiner added = new StringJoiner(",");
    private final StringJoiner removed = new StringJoiner(",");
    private final StringJoiner changed = new StringJoiner(",");

    private Delta() {}

    /** As JSON, or nothing if the results are equal. */
    public static Optional<String> between(List<ResultItem> before, List<ResultItem> after) {
        int shorter = Math.min(before.size(), after.size());
        int start = 0;
        while (start < shorter && before.get(start).equals(after.get(start))) {
            start++;
        }
        int tail = 0;
        while (start + tail < shorter
                && before.get(before.size() - 1 - tail).equals(after.get(after.size() - 1 - tail))) {
            tail++;
        }
        if (start + tail == Math.max(before.size(), after.size())) {
            return Optional.empty();
        }
        Delta delta = new Delta();
        delta.describe(before.subList(start, before.size() - tail), after.subList(start, after.size() - tail), start);
        return Optional.of("{\"added\":[" + delta.added + "],\"removed\":[" + delta.removed + "],\"changed\":["
                + delta.changed + "]}");
    }

    private void describe(List<ResultItem> before, List<ResultItem> after, int offset) {
        int[] origins = origins(before, after);
        BitSet staying = longestRising(origins);
        BitSet kept = new BitSet();
        for (int index = 0; index < after.size(); index++) {
            if (!staying.get(index)) {
                added.add(after.get(index).at(offset + index));
                continue;
            }
            kept.set(origins[index]);
            if (!after.get(index).equals(before.get(origins[index]))) {
                changed.add(after.get(index).at(offset + index));
            }
        }
        for (int index = kept.nextClearBit(0); index < before.size(); index = kept.nextClearBit(index + 1)) {
            removed.add(before.get(index).at(offset + index));
        }
    }

    /** For each new item its old index, or -1. Repeats of one item pair off in order. */
    private static int[] origins(List<ResultItem> before, List<ResultItem> after) {
        Map<Object, Deque<Integer>> places = new HashMap<>();
        for (int index = 0; index < before.size(); index++) {
            places.computeIfAbsent(before.get(index).identity(), unused -> new ArrayDeque<>(1))
                    .add(index);
        }
        return after.stream()
                .map(item -> places.get(item.identity()))
                .mapToInt(left -> left == null || left.isEmpty() ? -1 : left.remove())
                .toArray();
    }

    /** The indexes of a longest rising subsequence of the values that are not negative. */
    private static BitSet longestRising(int[] values) {
        // For each length, the least value that a subsequence of that length ends in, and its index.
        int[] ends = new int[values.length];
        int[] endIndexes = new int[values.length];
        int[] previous = new int[values.length];
        int longest = 0;
        for (int index = 0; index < values.length; index++) {
            if (values[index] >= 0) {
                int length = -Arrays.binarySearch(ends, 0, longest, values[index]) - 1;
                ends[length] = values[index];
                endIndexes[length] = index;
                previous[index] = length == 0 ? -1 : endIndexes[length - 1];
                longest = Math.max(longest, length + 1);
            }
        }
        BitSet rising = new BitSet();
        for (int index = longest == 0 ? -1 : endIndexes[longest - 1]; index >= 0; index = previous[index]) {
            rising.set(index);
        }
        return rising;
    }
}
