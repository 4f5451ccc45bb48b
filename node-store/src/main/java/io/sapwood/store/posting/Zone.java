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
record Zone(int tier, long group, long range) implements Comparable<Zone> {
    static final int BYTES = 1 + Keys.SERIAL_BYTES + Integer.BYTES;
    static final int TIERS = 3;

    static final int SLOT_BITS = 18;
    private static final int[] ID_BITS = {8, 13, SLOT_BITS};

    static Zone of(long serial, long node) {
        int tier = tierOf(node);
        return new Zone(tier, groupOf(tier, serial), node >> SLOT_BITS);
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

    /** How many of a slot's bits are its node's. Those above are its document's. */
    int idBits() {
        return ID_BITS[tier];
    }

    /** Numbers a node within the zone. */
    int slot(long serial, long node) {
        return (int) (serial << idBits() | (node & ((1 << idBits()) - 1))) & ((1 << SLOT_BITS) - 1);
    }

    long serial(int slot) {
        return group << (SLOT_BITS - idBits()) | slot >> idBits();
    }

    long node(int slot) {
        return range << SLOT_BITS | (slot & ((1 << idBits()) - 1));
    }

    /** The least id that the zone holds of a document. */
    long firstNode() {
        return Math.max(range << SLOT_BITS, tier == 0 ? 0 : 1 << ID_BITS[tier - 1]);
    }

    /** The id after its greatest. */
    long endNode() {
        return (range << SLOT_BITS) + (1 << idBits());
    }

    /** In the order of the keys. */
    @Override
    public int compareTo(Zone other) {
        int sign = tier != other.tier ? tier - other.tier : Long.compare(group, other.group);
        return sign != 0 ? sign : Long.compare(range, other.range);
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
        return serial >> (SLOT_BITS - ID_BITS[tier]);
    }
}
