package io.sapwood.store.value;

import io.sapwood.model.block.Block;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.posting.Indexer;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.function.IntUnaryOperator;
import java.util.zip.CRC32C;
import org.apache.lucene.util.BytesRef;

/**
 * Posts every attribute and text that is not blank, with its path as the payload.
 *
 * <pre>
 * term                                        tag
 * 'V', 12 bits of the value's CRC-32C         its other 20 bits
 * 'N', path, top 16 bits of the number        its next 16 bits
 * </pre>
 *
 * <p>Values share terms so that a million distinct values do not make a million keys.
 */
public final class ValueIndexer implements Indexer {
    private static final int HASH_TAG_BITS = 20;
    private static final int STRING_TERM_BYTES = 3;
    private static final int NUMBER_TERM_BYTES = 7;

    private final CRC32C crc = new CRC32C();
    private final BytesRef term = new BytesRef(NUMBER_TERM_BYTES);

    @Override
    public void index(StoredBlock stored, BitSet rows, Sink sink) {
        Block block = stored.block();
        long[] ids = rows.isEmpty() ? new long[0] : block.ids().toArray();
        for (int row = rows.nextSetBit(0); row >= 0; row = rows.nextSetBit(row + 1)) {
            int offset = block.valueOffset(row);
            int length = block.valueLength(row);
            if ((block.is(row, NodeKind.TEXT) || block.is(row, NodeKind.ATTRIBUTE))
                    && !isBlank(block.image(), offset, length)) {
                int hash = hash(crc, block.image(), offset, length);
                sink.post(setStringTerm(term, hash), stringTag(hash), ids[row], stored.path(row));
                if (Numbers.isNumber(block, row)) {
                    long bits = Numbers.sortable(Numbers.value(block, row));
                    sink.post(setNumberTerm(term, stored.path(row), bits), numberTag(bits), ids[row], stored.path(row));
                }
            }
        }
    }

    /** The length of the term that starts here, if it is one of this index, and otherwise 0. */
    public static int termBytes(byte[] key, int at) {
        return at == key.length ? 0 : key[at] == 'V' ? STRING_TERM_BYTES : key[at] == 'N' ? NUMBER_TERM_BYTES : 0;
    }

    /** The key with another number for the path in the term that starts here, if that has one. */
    public static byte[] withPath(byte[] key, int at, IntUnaryOperator numbers) {
        if (termBytes(key, at) != NUMBER_TERM_BYTES || key.length < at + NUMBER_TERM_BYTES) {
            return key;
        }
        ByteBuffer copy = ByteBuffer.wrap(key.clone());
        return copy.putInt(at + 1, numbers.applyAsInt(copy.getInt(at + 1))).array();
    }

    static boolean isBlank(byte[] utf8, int offset, int length) {
        return Numbers.skipSpace(utf8, offset, offset + length) == offset + length;
    }

    static int hash(byte[] utf8, int offset, int length) {
        return hash(new CRC32C(), utf8, offset, length);
    }

    private static int hash(CRC32C crc, byte[] utf8, int offset, int length) {
        crc.reset();
        crc.update(utf8, offset, length);
        return (int) crc.getValue();
    }

    static byte[] stringTerm(int hash) {
        return setStringTerm(new BytesRef(STRING_TERM_BYTES), hash).bytes;
    }

    private static BytesRef setStringTerm(BytesRef term, int hash) {
        return set(term, 'V' << 16 | hash >>> HASH_TAG_BITS, STRING_TERM_BYTES);
    }

    static long stringTag(int hash) {
        return hash & ((1 << HASH_TAG_BITS) - 1);
    }

    static byte[] numberTerm(int path, long sortable) {
        return setNumberTerm(new BytesRef(NUMBER_TERM_BYTES), path, sortable).bytes;
    }

    private static BytesRef setNumberTerm(BytesRef term, int path, long sortable) {
        return set(term, (long) 'N' << 48 | (long) path << 16 | sortable >>> 48, NUMBER_TERM_BYTES);
    }

    private static BytesRef set(BytesRef term, long bytes, int length) {
        for (int at = 0; at < length; at++) {
            term.bytes[at] = (byte) (bytes >> (Byte.SIZE * (length - 1 - at)));
        }
        term.length = length;
        return term;
    }

    static long numberTag(long sortable) {
        return sortable >>> 32 & 0xFFFF;
    }
}
