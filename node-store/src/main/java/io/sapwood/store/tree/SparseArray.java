package io.sapwood.store.tree;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An immutable array with long indexes, as a 64-way trie. A changed copy shares all but one path with the original. */
final class SparseArray<T> {
    private static final int BITS = 6;
    private static final int MASK = (1 << BITS) - 1;
    private static final @Nullable Object[] NO_CHILDREN = {};

    private final @Nullable Object[] root;
    private final int rootShift;

    SparseArray() {
        this(NO_CHILDREN, 0);
    }

    private SparseArray(@Nullable Object[] root, int rootShift) {
        this.root = root;
        this.rootShift = rootShift;
    }

    @SuppressWarnings("unchecked") // Only with() fills the leaves.
    @Nullable
    T get(long index) {
        Object node = index >>> rootShift > MASK ? null : root;
        for (int shift = rootShift; shift >= 0 && node != null; shift -= BITS) {
            node = child((Object[]) node, (int) (index >>> shift) & MASK);
        }
        return (T) node;
    }

    SparseArray<T> with(long index, T value) {
        if (index >>> rootShift > MASK) {
            return new SparseArray<T>(new Object[] {root}, rootShift + BITS).with(index, value);
        }
        return new SparseArray<>(with(root, rootShift, index, value), rootShift);
    }

    private static @Nullable Object[] with(@Nullable Object[] node, int shift, long index, Object value) {
        int slot = (int) (index >>> shift) & MASK;
        @Nullable Object[] copy = Arrays.copyOf(node, Math.max(node.length, slot + 1));
        Object old = copy[slot];
        copy[slot] = shift == 0 ? value : with(old == null ? NO_CHILDREN : (Object[]) old, shift - BITS, index, value);
        return copy;
    }

    private static @Nullable Object child(@Nullable Object[] node, int slot) {
        return slot < node.length ? node[slot] : null;
    }
}
