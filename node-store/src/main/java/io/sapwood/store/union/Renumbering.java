package io.sapwood.store.union;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.IntIntHashMap;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.posting.RenumberedPostings;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import io.sapwood.store.tree.BlockSummary;
import io.sapwood.store.value.ValueIndexer;
import java.util.stream.IntStream;

/**
 * Turns the numbers that one store has given a collection's documents and paths into those of a union. A serial gains the
 * store's slot as its high bits, and a path is looked up in the union's dictionary. Safe for any thread.
 */
final class Renumbering {
    /** No serial may start with the byte 255, which marks past images. */
    static final int SLOTS = 0xFF0;

    private static final int SERIAL_BITS = 28;

    private final long firstSerial;
    private volatile Paths paths = new Paths(new int[] {PathDictionary.ROOT}, new IntIntHashMap());

    /** The union's numbers by the store's, and the other way. Immutable. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Paths(int[] shared, IntIntHashMap stored) {}

    Renumbering(int slot) {
        firstSerial = (long) slot << SERIAL_BITS;
    }

    /** Learns the paths that the store has gained. */
    void catchUp(View view, long collection, PathDictionary shared) {
        IntArrayList known = IntArrayList.from(paths.shared());
        byte[] from =
                Keys.paths(collection).writeFixed(known.size(), Integer.BYTES).toByteArray();
        try (View.Scan scan = view.scan(
                Family.RECORDS, from, Keys.after(Keys.paths(collection).toByteArray()))) {
            while (scan.next()) {
                known.add(shared.adopt(scan.value(), known::get));
            }
        }
        synchronized (this) {
            if (known.size() > paths.shared().length) {
                paths = new Paths(
                        known.toArray(),
                        IntIntHashMap.from(
                                known.toArray(),
                                IntStream.range(0, known.size()).toArray()));
            }
        }
    }

    boolean hasSerial(long serial) {
        return serial >> SERIAL_BITS == firstSerial >> SERIAL_BITS;
    }

    /** The store's key for one of the union's, or for a bound of a scan. */
    byte[] storedKey(Family family, byte[] key) {
        if (family != Family.POSTINGS) {
            return withSlotFlipped(family, key);
        }
        byte[] own = ValueIndexer.withPath(
                key, Keys.COLLECTION_BYTES, path -> paths.stored().getOrDefault(path, PathDictionary.ABSENT));
        return RenumberedPostings.ceilingBefore(own, termEnd(key), firstSerial, 1L << SERIAL_BITS);
    }

    /** Only the terms of values can hold a zero byte. */
    private static int termEnd(byte[] key) {
        int end = Keys.COLLECTION_BYTES + ValueIndexer.termBytes(key, Keys.COLLECTION_BYTES);
        while (end < key.length && key[end] != 0) {
            end++;
        }
        return end;
    }

    byte[] key(Family family, byte[] stored) {
        return family == Family.POSTINGS
                ? RenumberedPostings.key(
                        ValueIndexer.withPath(stored, Keys.COLLECTION_BYTES, path -> paths.shared()[path]), firstSerial)
                : withSlotFlipped(family, stored);
    }

    byte[] value(Family family, byte[] key, byte[] stored) {
        if (family == Family.POSTINGS) {
            return RenumberedPostings.chunk(
                    stored,
                    firstSerial,
                    ValueIndexer.termBytes(key, Keys.COLLECTION_BYTES) > 0 ? paths.shared() : null);
        }
        return switch (Keys.typeOf(family, key)) {
            case 'G', 'H' -> withSlot(stored);
            case 'O', 'Q' -> BlockSummary.withPaths(stored, paths.shared());
            default -> stored;
        };
    }

    private byte[] withSlotFlipped(Family family, byte[] key) {
        int at = Keys.serialAt(family, key);
        if (at < 0) {
            return key;
        }
        byte[] flipped = key.clone();
        flipped[at] ^= (byte) (firstSerial >> 32);
        flipped[at + 1] ^= (byte) (firstSerial >> 24);
        return flipped;
    }

    /** Of a record that starts with a serial. */
    private byte[] withSlot(byte[] record) {
        ByteReader in = new ByteReader(record);
        long serial = in.readVarint();
        if (serial >> SERIAL_BITS != 0) {
            throw ErrorCode.LIMIT_EXCEEDED.error("A shard's store has numbered more than " + (1 << SERIAL_BITS)
                    + " loads of this collection. Delete its folder, to have it rebuilt.");
        }
        return new ByteWriter()
                .writeVarint(firstSerial + serial)
                .writeBytes(record, in.position(), in.remaining())
                .toByteArray();
    }
}
