package io.sapwood.store.column;

import io.sapwood.model.codec.ByteWriter;
import java.util.Arrays;
import org.apache.lucene.util.MSBRadixSorter;
import org.apache.lucene.util.StringHelper;

/**
 * Numbers distinct byte strings in the order of their arrival. Lucene's {@code BytesRefHash} does the same, but refuses
 * a string of more than 32 KB. For one thread while it is added to.
 */
public final class ByteStrings {
    public static final int ABSENT = -1;

    private final ByteWriter bytes = new ByteWriter(16);
    private int[] starts = new int[4];
    private int[] hashes = new int[4];

    /** A string's number plus one, or 0. */
    private int[] slots = new int[8];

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
            return slots[slot] - 1;
        }
        if (size + 1 == starts.length) {
            starts = Arrays.copyOf(starts, 2 * starts.length);
            hashes = Arrays.copyOf(hashes, starts.length);
        }
        bytes.writeBytes(source, from, to - from);
        hashes[size] = hash;
        starts[++size] = bytes.size();
        slots[slot] = size;
        if (2 * size > slots.length) {
            grow();
        }
        return size - 1;
    }

    /** The string's number, or {@link #ABSENT}. */
    public int find(byte[] source, int from, int to) {
        return slots[slotOf(hash(source, from, to), source, from, to)] - 1;
    }

    /** The numbers in the order of their strings, which for UTF-8 is that of code points. */
    public int[] sorted() {
        int[] order = new int[size];
        Arrays.setAll(order, number -> number);
        byte[] all = bytes.array();
        if (size > 1) {
            new MSBRadixSorter(Integer.MAX_VALUE) {
                @Override
                protected int byteAt(int index, int offset) {
                    int at = starts[order[index]] + offset;
                    return at < starts[order[index] + 1] ? all[at] & 0xFF : -1;
                }

                @Override
                protected void swap(int first, int second) {
                    int held = order[first];
                    order[first] = order[second];
                    order[second] = held;
                }
            }.sort(0, size);
        }
        return order;
    }

    private static int hash(byte[] source, int from, int to) {
        return StringHelper.murmurhash3_x86_32(source, from, to - from, StringHelper.GOOD_FAST_HASH_SEED);
    }

    private int slotOf(int hash, byte[] source, int from, int to) {
        int slot = hash & (slots.length - 1);
        for (int number = slots[slot] - 1; number >= 0; number = slots[slot] - 1) {
            if (hashes[number] == hash
                    && Arrays.equals(bytes.array(), starts[number], starts[number + 1], source, from, to)) {
                break;
            }
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    private void grow() {
        slots = new int[4 * slots.length];
        for (int number = 0; number < size; number++) {
            int slot = hashes[number] & (slots.length - 1);
            while (slots[slot] != 0) {
                slot = (slot + 1) & (slots.length - 1);
            }
            slots[slot] = number + 1;
        }
    }
}
