package io.sapwood.store.posting;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.store.rocks.Keys;

/**
 * A term's postings are chunked by zone, a fixed set of at most 2^18 nodes. So a chunk is found without a look-up, adding
 * to it needs no read, and rewriting it has a bounded cost.
 *
 * <p>A document's first 2^8 ids share a zone with those of 1,023 other documents, its ids up to 2^13 with 31 others, and
 * its later ids have zones of their own. Many small documents thus make about as few chunks as one large one.
 *
 * @param tier which of those three
 * @param group the serial without its low bits
 * @param range in the last tier, the id without its low bits
 */
record Zone(int tier, long group, long range) {
    static final int BYTES = 1 + Keys.SERIAL_BYTES + Integer.BYTES;
    static final int TIERS = 3;

    private static final int NODE_BITS = 18;
    private static final int[] ID_BITS = {8, 13, NODE_BITS};

    static Zone of(long serial, long node) {
        int tier = tierOf(node);
        return new Zone(tier, groupOf(tier, serial), node >> NODE_BITS);
    }

    /** The first zone of a tier in which the document may have nodes. */
    static Zone first(int tier, long serial) {
        return new Zone(tier, groupOf(tier, serial), 0);
    }

    /** The zone at the end of a key. */
    static Zone ofKey(byte[] key) {
        ByteReader in = new ByteReader(key, key.length - BYTES);
        return new Zone(in.readByte(), in.readFixed(Keys.SERIAL_BYTES), in.readFixed(Integer.BYTES));
    }

    boolean holds(long serial, long node) {
        return tier == tierOf(node) && group == groupOf(tier, serial) && range == node >> NODE_BITS;
    }

    /** Ends a key that has its term. */
    ByteWriter appendTo(ByteWriter key) {
        return key.writeByte(0)
                .writeByte(tier)
                .writeFixed(group, Keys.SERIAL_BYTES)
                .writeFixed(range, Integer.BYTES);
    }

    private static int tierOf(long node) {
        return node >> ID_BITS[0] == 0 ? 0 : node >> ID_BITS[1] == 0 ? 1 : 2;
    }

    private static long groupOf(int tier, long serial) {
        return serial >> (NODE_BITS - ID_BITS[tier]);
    }
}
