package io.sapwood.store.column;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.model.codec.ByteWriter;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Numbers distinct byte strings in the order of their arrival. Lucene's {@code BytesRefHash} does the same, but refuses
 * a string of more than 32 KB. For one thread while it is added to.
 */
public final class ByteStrings {
    public static final int ABSENT = -1;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** Differs from run to run, so that no input can be made to collide. */
    private static final long SEED = ThreadLocalRandom.current().nextLong();

    private static final long MIXER = 0x9E3779B97F4A7C15L;

    /** A sort key has so many of a string's bytes, then how many are left from the first of those, then its number. */
    private static final int KEY_BYTES = 4;

    private static final int LEFT_BITS = 3;
    private static final int NUMBER_BITS = Long.SIZE - 1 - Byte.SIZE * KEY_BYTES - LEFT_BITS;

    private final ByteWriter bytes = new ByteWriter(16);
    private int[] starts = new int[4];

    /** A string's hash and then its number plus one, or 0. */
    private long[] slots = new long[8];

    private int size;

    public int size() {
        return size;
    }

    /** The strings, end to end. */
    public byte[] bytes() {
        return bytes.array();
    }

    /** Where a string starts in {@link #bytes}, and so where the one before it ends. */
    public int start(int number) {
        return starts[number];
    }

    public int add(byte[] source, int from, int to) {
        int hash = hash(source, from, to);
        int slot = slotOf(hash, source, from, to);
        if (slots[slot] != 0) {
            return (int) slots[slot] - 1;
        }
        if (size + 1 == starts.length) {
            starts = Arrays.copyOf(starts, 2 * starts.length);
        }
        bytes.writeBytes(source, from, to - from);

        starts[++size] = bytes.size();
        slots[slot] = (long) hash << Integer.SIZE | size;
        if (2 * size > slots.length) {
            grow();
        }
        return size - 1;
    }

    /** The string's number, or {@link #ABSENT}. */
    public int find(byte[] source, int from, int to) {
        return (int) slots[slotOf(hash(source, from, to), source, from, to)] - 1;
    }

    /** The numbers in the order of their strings, which for UTF-8 is that of code points. */
    public int[] sorted() {
        long[] keys = new long[size];
        Arrays.setAll(keys, number -> number);
        // Ranges whose strings agree so far: the start, the end, and in how many bytes.
        IntArrayList ties = IntArrayList.from(0, size, 0);
        while (!ties.isEmpty()) {
            int depth = ties.removeLast();
            int to = ties.removeLast();
            sort(keys, ties.removeLast(), to, depth, ties);
        }
        int[] order = new int[size];
        Arrays.setAll(order, rank -> numberOf(keys[rank]));
        return order;
    }

    private void sort(long[] keys, int from, int to, int depth, IntArrayList ties) {
        for (int at = from; at < to; at++) {
            keys[at] = key(numberOf(keys[at]), depth);
        }
        Arrays.sort(keys, from, to);
        for (int start = from, end; start < to; start = end) {
            end = start + 1;
            while (end < to && keys[end] >> NUMBER_BITS == keys[start] >> NUMBER_BITS) {
                end++;
            }
            if (end - start > 1) {
                ties.add(start, end);
                ties.add(depth + KEY_BYTES);
            }
        }
    }

    private long key(int number, int depth) {
        byte[] all = bytes.array();
        int from = starts[number] + depth;
        int left = starts[number + 1] - from;
        long key = 0;
        for (int i = 0; i < KEY_BYTES; i++) {
            key = key << Byte.SIZE | (i < left ? all[from + i] & 0xFF : 0);
        }
        return (key << LEFT_BITS | Math.min(left, KEY_BYTES + 1)) << NUMBER_BITS | number;
    }

    private static int numberOf(long key) {
        return (int) (key & ((1L << NUMBER_BITS) - 1));
    }

    private static int hash(byte[] source, int from, int to) {
        long hash = SEED + to - from;
        int at = from;
        for (; at + Long.BYTES <= to; at += Long.BYTES) {
            hash = mix(hash ^ (long) LONGS.get(source, at));
        }
        long tail = 0;
        for (; at < to; at++) {
            tail = tail << Byte.SIZE | (source[at] & 0xFF);
        }
        return (int) mix(hash ^ tail);
    }

    private static long mix(long value) {
        return value * MIXER ^ Math.multiplyHigh(value, MIXER);
    }

    private int slotOf(int hash, byte[] source, int from, int to) {
        int slot = hash & (slots.length - 1);
        for (long entry = slots[slot]; entry != 0; entry = slots[slot]) {
            int end = (int) entry;
            if (entry >> Integer.SIZE == hash
                    && Arrays.equals(bytes.array(), starts[end - 1], starts[end], source, from, to)) {
                break;
            }
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    private void grow() {
        long[] old = slots;
        slots = new long[(old.length < 1 << 16 ? 4 : 2) * old.length];
        for (long entry : old) {
            if (entry != 0) {
                int slot = (int) (entry >> Integer.SIZE) & (slots.length - 1);
                while (slots[slot] != 0) {
                    slot = (slot + 1) & (slots.length - 1);
                }
                slots[slot] = entry;
            }
        }
    }
}
