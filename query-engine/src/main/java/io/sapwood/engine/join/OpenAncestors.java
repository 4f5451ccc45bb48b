package io.sapwood.engine.join;

import java.util.Arrays;

/** The stack of a join: the nodes of its ancestor side that contain the place it has reached, outermost first. */
final class OpenAncestors {
    private long[] positions = new long[16];
    private long[] ends = new long[16];
    private int[] depths = new int[16];
    private int size;

    int size() {
        return size;
    }

    boolean isEmpty() {
        return size == 0;
    }

    long position(int index) {
        return positions[index];
    }

    int depth(int index) {
        return depths[index];
    }

    /** {@code end} is the position after the node's subtree, or {@link Cursor#END} if that is not known. */
    void push(long position, int depth, long end) {
        if (size == positions.length) {
            positions = Arrays.copyOf(positions, 2 * size);
            ends = Arrays.copyOf(ends, 2 * size);
            depths = Arrays.copyOf(depths, 2 * size);
        }
        positions[size] = position;
        ends[size] = end;
        depths[size++] = depth;
    }

    void pop() {
        size--;
    }

    /** Drops the nodes that are known to end before this position. */
    void closeBefore(long position) {
        while (size > 0 && ends[size - 1] <= position) {
            size--;
        }
    }

    /** Drops the nodes at this depth and below. */
    void closeFromDepth(int depth) {
        while (size > 0 && depths[size - 1] >= depth) {
            size--;
        }
    }

    /** The index of the first node at this depth or below, or {@link #size}. */
    int firstFromDepth(int depth) {
        if (size == 0 || depths[0] >= depth) {
            return 0;
        }
        // Depths rise by at least one a node, which leaves few places to search when the depth is near the top.
        int from = Math.min(Math.max(size - 1 - (depths[size - 1] - depth), 0), size);
        int found = Arrays.binarySearch(depths, from, size, depth);
        return found >= 0 ? found : -found - 1;
    }
}
