package io.sapwood.store.value;

import io.sapwood.model.block.Block;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.posting.Indexer;
import java.nio.ByteBuffer;
import java.util.BitSet;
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

    @Override
    public void index(StoredBlock stored, BitSet rows, Sink sink) {
        Block block = stored.block();
        for (int row = rows.nextSetBit(0); row >= 0; row = rows.nextSetBit(row + 1)) {
            int offset = block.valueOffset(row);
            int length = block.valueLength(row);
            if ((block.is(row, NodeKind.TEXT) || block.is(row, NodeKind.ATTRIBUTE))
                    && !isBlank(block.image(), offset, length)) {
                int hash = hash(block.image(), offset, length);
                sink.post(new BytesRef(stringTerm(hash)), stringTag(hash), block.id(row), stored.path(row));
                if (Numbers.isNumber(block, row)) {
                    long bits = Numbers.sortable(Numbers.value(block, row));
                    sink.post(
                            new BytesRef(numberTerm(stored.path(row), bits)),
                            numberTag(bits),
                            block.id(row),
                            stored.path(row));
                }
            }
        }
    }

    static boolean isBlank(byte[] utf8, int offset, int length) {
        return Numbers.skipSpace(utf8, offset, offset + length) == offset + length;
    }

    static int hash(byte[] utf8, int offset, int length) {
        CRC32C crc = new CRC32C();
        crc.update(utf8, offset, length);
        return (int) crc.getValue();
    }

    static byte[] stringTerm(int hash) {
        return new byte[] {'V', (byte) (hash >>> (HASH_TAG_BITS + 8)), (byte) (hash >>> HASH_TAG_BITS)};
    }

    static long stringTag(int hash) {
        return hash & ((1 << HASH_TAG_BITS) - 1);
    }

    static byte[] numberTerm(int path, long sortable) {
        return ByteBuffer.allocate(7)
                .put((byte) 'N')
                .putInt(path)
                .putShort((short) (sortable >>> 48))
                .array();
    }

    static long numberTag(long sortable) {
        return sortable >>> 32 & 0xFFFF;
    }
}
