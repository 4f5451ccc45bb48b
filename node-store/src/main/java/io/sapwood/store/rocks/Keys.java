package io.sapwood.store.rocks;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The layout of the store. All keys of a collection start with 1 and its id, so dropping it is one range in each family.
 * A serial is the store's own number for one generation of a document.
 *
 * <pre>
 * RECORDS   0 'F'                                        format and log id
 *           0 'P' partition                              LogPosition
 *           0 'T' partition                              nothing; marks postings written ahead of their batch
 *           collection 'C'                               counts of documents and nodes, and the next serial
 *           collection 'D' path                          a record of the PathDictionary
 *           collection 'E' partition name 0 version      Step
 *           collection 'G' partition name 0 generation   Generation
 *           collection 'H' name                          DocumentEntry
 *           collection 'J' partition offset [index]      Notice
 *           collection 'K' partition name 0 generation   nothing; marks a generation that a step keeps
 *           collection 'L' partition events name         the version and the time of a step
 *           collection 'O' serial block                  BlockSummary
 *           collection 'Q' name 0 generation block version   BlockSummary of a past image
 *           collection 'R' partition name 0 key          Receipt
 *           collection 'S' serial                        name
 *           collection 'U' serial block                  generation, image length; marks a StagedBlock
 *           collection 'V' partition name 0              the version of its deletion
 *           collection 'W' partition name 0 generation   nothing; marks a generation that no head names
 *           collection 'Z' partition                     Horizon
 * BLOCKS    collection serial block                      the image
 *           collection 255 name 0 generation block version   a past image, and the last version that had it
 * POSTINGS  collection term 0 zone                       see PostingRuns
 * </pre>
 */
public final class Keys {
    public static final int COLLECTION_BYTES = 7;
    public static final int SERIAL_BYTES = 5;
    public static final int PARTITION_BYTES = 3;

    private static final byte PAST_IMAGE = (byte) 0xFF;

    private Keys() {}

    public static byte[] format() {
        return new byte[] {0, 'F'};
    }

    public static ByteWriter torn() {
        return new ByteWriter().writeByte(0).writeByte('T');
    }

    public static byte[] torn(int partition) {
        return torn().writeFixed(partition, PARTITION_BYTES).toByteArray();
    }

    public static ByteWriter positions() {
        return new ByteWriter().writeByte(0).writeByte('P');
    }

    public static byte[] position(int partition) {
        return positions().writeFixed(partition, PARTITION_BYTES).toByteArray();
    }

    public static ByteWriter collection(long collection) {
        return new ByteWriter().writeByte(1).writeFixed(collection, COLLECTION_BYTES - 1);
    }

    public static long collectionOf(byte[] key) {
        return new ByteReader(key, 1).readFixed(COLLECTION_BYTES - 1);
    }

    public static byte[] counts(long collection) {
        return collection(collection).writeByte('C').toByteArray();
    }

    public static ByteWriter paths(long collection) {
        return collection(collection).writeByte('D');
    }

    public static byte[] head(long collection, String name) {
        return collection(collection)
                .writeByte('H')
                .writeBytes(name.getBytes(UTF_8))
                .toByteArray();
    }

    public static String nameOfHead(byte[] key) {
        return new String(key, COLLECTION_BYTES + 1, key.length - COLLECTION_BYTES - 1, UTF_8);
    }

    /** Of a write's first notice. */
    public static byte[] notice(long collection, int partition, long offset) {
        return notice(collection, partition, offset, 0);
    }

    public static byte[] notice(long collection, int partition, long offset, int index) {
        ByteWriter key = collection(collection)
                .writeByte('J')
                .writeFixed(partition, PARTITION_BYTES)
                .writeFixed(offset, Long.BYTES);
        return (index == 0 ? key : key.writeFixed(index, Integer.BYTES)).toByteArray();
    }

    public static ByteWriter summaries(long collection, long serial) {
        return collection(collection).writeByte('O').writeFixed(serial, SERIAL_BYTES);
    }

    public static byte[] summary(long collection, long serial, int block) {
        return summaries(collection, serial).writeFixed(block, Integer.BYTES).toByteArray();
    }

    public static byte[] serial(long collection, long serial) {
        return collection(collection)
                .writeByte('S')
                .writeFixed(serial, SERIAL_BYTES)
                .toByteArray();
    }

    public static ByteWriter unindexed(long collection) {
        return collection(collection).writeByte('U');
    }

    public static byte[] unindexed(long collection, long serial, int block) {
        return unindexed(collection)
                .writeFixed(serial, SERIAL_BYTES)
                .writeFixed(block, Integer.BYTES)
                .toByteArray();
    }

    public static byte[] block(long collection, long serial, int block) {
        return collection(collection)
                .writeFixed(serial, SERIAL_BYTES)
                .writeFixed(block, Integer.BYTES)
                .toByteArray();
    }

    /** What the keys of a generation's past images, or of their summaries, start with. */
    public static ByteWriter past(Family family, DocumentKey document, long generation) {
        return collection(document.collection())
                .writeByte(family == Family.BLOCKS ? PAST_IMAGE : 'Q')
                .writeBytes(document.name().getBytes(UTF_8))
                .writeByte(0)
                .writeFixed(generation, Long.BYTES);
    }

    public static byte[] past(Family family, DocumentKey document, long generation, int block, long version) {
        return past(family, document, generation)
                .writeFixed(block, Integer.BYTES)
                .writeFixed(version, Long.BYTES)
                .toByteArray();
    }

    public static ByteWriter timeline(long collection, int partition, long events) {
        return collection(collection)
                .writeByte('L')
                .writeFixed(partition, PARTITION_BYTES)
                .writeFixed(events, Long.BYTES);
    }

    /** The kinds of record that are kept by log partition, for the labeler of that partition to sweep. */
    public enum Owned {
        STEP('E'),
        GENERATION('G'),
        KEPT('K'),
        RECEIPT('R'),
        DELETION('V'),
        UNNAMED('W'),
        HORIZON('Z');

        private static final int NAME_AT = COLLECTION_BYTES + 1 + PARTITION_BYTES;

        private final char type;

        Owned(char type) {
            this.type = type;
        }

        public ByteWriter all(long collection) {
            return collection(collection).writeByte(type);
        }

        public ByteWriter all(long collection, int partition) {
            return all(collection).writeFixed(partition, PARTITION_BYTES);
        }

        public byte[] key(DocumentKey document, int partition) {
            return of(document, partition).toByteArray();
        }

        public byte[] key(DocumentKey document, int partition, long number) {
            return of(document, partition).writeFixed(number, Long.BYTES).toByteArray();
        }

        public byte[] key(DocumentKey document, int partition, String idempotencyKey) {
            return of(document, partition).writeString(idempotencyKey).toByteArray();
        }

        public static DocumentKey document(byte[] key) {
            return new DocumentKey(collectionOf(key), new String(key, NAME_AT, nameEnd(key) - NAME_AT, UTF_8));
        }

        /** Reads what follows the document's name. */
        public static ByteReader rest(byte[] key) {
            return new ByteReader(key, nameEnd(key) + 1);
        }

        private ByteWriter of(DocumentKey document, int partition) {
            return all(document.collection(), partition)
                    .writeBytes(document.name().getBytes(UTF_8))
                    .writeByte(0);
        }

        private static int nameEnd(byte[] key) {
            int end = NAME_AT;
            while (key[end] != 0) {
                end++;
            }
            return end;
        }
    }

    /** The letter of a record's key. It is 0 in the other families. */
    public static char typeOf(Family family, byte[] key) {
        int at = key[0] == 0 ? 1 : COLLECTION_BYTES;
        return family == Family.RECORDS && at < key.length ? (char) key[at] : 0;
    }

    /** Where a key, or the start of one, has its serial; or -1. */
    public static int serialAt(Family family, byte[] key) {
        if (family == Family.BLOCKS) {
            return key[COLLECTION_BYTES] == PAST_IMAGE ? -1 : COLLECTION_BYTES;
        }
        return "OSU".indexOf(typeOf(family, key)) >= 0 ? COLLECTION_BYTES + 1 : -1;
    }

    /** The partition in a key, or in the start of one; or -1. */
    public static int partitionOf(Family family, byte[] key) {
        int at = key[0] == 0 ? 2 : COLLECTION_BYTES + 1;
        return "EGJKLPRTVWZ".indexOf(typeOf(family, key)) >= 0 && key.length >= at + PARTITION_BYTES
                ? (int) new ByteReader(key, at).readFixed(PARTITION_BYTES)
                : -1;
    }

    /** The name in the key of a past image or of its summary, and otherwise null. */
    public static @Nullable String documentOfPast(Family family, byte[] key) {
        if (family == Family.BLOCKS ? key[COLLECTION_BYTES] != PAST_IMAGE : typeOf(family, key) != 'Q') {
            return null;
        }
        int end = COLLECTION_BYTES + 1;
        while (key[end] != 0) {
            end++;
        }
        return new String(key, COLLECTION_BYTES + 1, end - COLLECTION_BYTES - 1, UTF_8);
    }

    /** The least key above all that start with the prefix. */
    public static byte[] after(byte[] prefix) {
        int length = prefix.length;
        while (prefix[length - 1] == (byte) 0xFF) {
            length--;
        }
        byte[] next = Arrays.copyOf(prefix, length);
        next[length - 1]++;
        return next;
    }
}
