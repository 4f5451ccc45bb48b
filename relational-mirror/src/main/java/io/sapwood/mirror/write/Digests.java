package io.sapwood.mirror.write;

import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Table;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.util.BytesRef;

/**
 * What the table of blocks remembers of each node, so that a change can be found without the old block and without
 * reading rows back. For each node in turn: its id * 2, + 1 if it is in the table of attributes, as a varint; eight bytes
 * of the SHA-256 of its row; and a 1 and as many of that of its words, or a 0.
 */
final class Digests {
    private static final int CHUNK_BYTES = 8 << 10;

    /** {@code words} is 0 for a node without any. */
    record Digest(Table table, long row, long words) {}

    private final MessageDigest sha256;
    private final ByteWriter pending = new ByteWriter();

    Digests() {
        try {
            sha256 = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    /** By node id, in the order of the rows. */
    Map<Long, Digest> of(Shredder shredder, int ordinal, List<NodeRow> rows) {
        long[] words = new long[rows.size()];
        int[] current = {0};
        BitSet all = new BitSet();
        all.set(0, rows.size());
        shredder.words(ordinal, rows, all, (row, place, split, at, element) -> {
            if (row != current[0] && pending.size() > 0) {
                words[current[0]] = finish();
            }
            current[0] = row;
            if (pending.size() > CHUNK_BYTES) {
                feed();
            }
            BytesRef term = split.formOrTerm(at);
            pending.writeVarint(2 * element + (split.isDetached(at) ? 1 : 0)).writeVarint(term.length);
            pending.writeBytes(term.bytes, term.offset, term.length);
        });
        if (pending.size() > 0) {
            words[current[0]] = finish();
        }
        Map<Long, Digest> digests = new LinkedHashMap<>();
        for (NodeRow row : rows) {
            row.describe(pending);
            digests.put(row.id(), new Digest(Table.of(row.kind()), finish(), words[digests.size()]));
        }
        return digests;
    }

    /** The embedded database keeps none. They would not compress, and its one writer mostly has the old version at hand. */
    static boolean areStored(Session session) {
        return session.dialect().tables().contains(Table.BLOCKS);
    }

    /** The row of the table of blocks. */
    static Batches.Addition addition(long document, int block, Map<Long, Digest> digests) {
        ByteWriter out = new ByteWriter(16 * digests.size());
        digests.forEach((id, digest) -> {
            out.writeVarint(2 * id + (digest.table() == Table.ATTRIBUTES ? 1 : 0));
            out.writeFixed(digest.row(), Long.BYTES).writeByte(digest.words() == 0 ? 0 : 1);
            if (digest.words() != 0) {
                out.writeFixed(digest.words(), Long.BYTES);
            }
        });
        return new Batches.Addition(Table.BLOCKS, new Object[] {document, block, out.toByteArray()});
    }

    static Map<Long, Digest> decode(byte[] record) {
        Map<Long, Digest> into = new HashMap<>();
        ByteReader in = new ByteReader(record);
        while (in.remaining() > 0) {
            long code = in.readVarint();
            long row = in.readFixed(Long.BYTES);
            long words = in.readByte() == 0 ? 0 : in.readFixed(Long.BYTES);
            into.put(code / 2, new Digest(code % 2 == 0 ? Table.NODES : Table.ATTRIBUTES, row, words));
        }
        return into;
    }

    private void feed() {
        sha256.update(pending.array(), 0, pending.size());
        pending.clear();
    }

    /** Never 0. */
    private long finish() {
        feed();
        return ByteBuffer.wrap(sha256.digest()).getLong() | 1;
    }
}
