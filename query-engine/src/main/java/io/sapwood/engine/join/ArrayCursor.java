package io.sapwood.engine.join;

import java.util.Arrays;

/** A cursor over a sorted array. It gallops, so a move costs the logarithm of the distance. */
final class ArrayCursor extends Cursor {
    private final long[] positions;
    private int unread;

    ArrayCursor(long[] positions) {
        this.positions = positions;
    }

    @Override
    public long cost() {
        return positions.length;
    }

    @Override
    protected long seek(long target) {
        int from = unread;
        int stride = 1;
        while (stride < positions.length - from && positions[from + stride - 1] < target) {
            from += stride;
            stride *= 2;
        }
        int found = Arrays.binarySearch(positions, from, from + Math.min(stride, positions.length - from), target);
        unread = found >= 0 ? found : -found - 1;
        return unread < positions.length ? positions[unread++] : END;
    }
}
