package io.sapwood.store.tree;

import com.carrotsearch.hppc.IntIntHashMap;
import io.sapwood.model.block.Block;
import io.sapwood.model.block.IdRuns;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.signature.Signature;
import io.sapwood.store.value.Numbers;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/**
 * What is known of a block without reading it. The summaries of a document are its path index: each lists the paths in
 * its block, and how many nodes lie on each. Immutable.
 */
public final class BlockSummary {
    /** Set in a count when every one of those nodes is a number. */
    private static final int ALL_NUMBERS = 1 << 15;

    private final int number;
    private final int next;
    private final int depth;
    private final int bytes;
    private final long anchor;
    private final long stamp;
    private final IdRuns ids;
    private final int[] paths;
    private final char[] counts;

    private BlockSummary(ByteReader in) {
        number = in.readInt();
        next = in.readInt() - 1;
        depth = in.readInt();
        bytes = in.readInt();
        anchor = in.readVarint();
        ids = IdRuns.decode(in);
        paths = new int[in.readCount()];
        counts = new char[paths.length];
        for (int i = 0; i < paths.length; i++) {
            paths[i] = in.readInt() + (i == 0 ? 0 : paths[i - 1]);
            int code = in.readInt();
            counts[i] = (char) (code >> 1 | (code & 1) * ALL_NUMBERS);
        }
        stamp = in.readFixed(Long.BYTES);
    }

    public static BlockSummary decode(byte[] record) {
        return new BlockSummary(new ByteReader(record));
    }

    /**
     * The record of a block's summary: number, next + 1, depth, image length, anchor id, id runs and the count of paths;
     * then for each path in order its difference from the last, and its nodes * 2, + 1 if all are numbers; and 8
     * bytes, the stamp.
     */
    public static byte[] encode(StoredBlock stored) {
        Block block = stored.block();
        IntIntHashMap codes = new IntIntHashMap(64);
        for (int row = 0; row < block.size(); row++) {
            int slot = codes.indexOf(stored.path(row));
            if (!codes.indexExists(slot)) {
                codes.indexInsert(slot, stored.path(row), Numbers.isNumber(block, row) ? 3 : 2);
            } else {
                int code = codes.indexGet(slot) + 2;
                codes.indexReplace(slot, (code & 1) == 0 || Numbers.isNumber(block, row) ? code : code - 1);
            }
        }
        ByteWriter out = new ByteWriter(64 + 3 * codes.size())
                .writeVarint(block.number())
                .writeVarint(block.next() + 1L)
                .writeVarint(block.depth())
                .writeVarint(block.image().length)
                .writeVarint(block.anchor().id());
        block.ids().encode(out);
        return finish(out, codes, stampOf(block.image()));
    }

    /** The record with other numbers for its paths. */
    public static byte[] withPaths(byte[] record, int[] numbers) {
        BlockSummary summary = decode(record);
        IntIntHashMap codes = new IntIntHashMap(summary.paths.length);
        for (int i = 0; i < summary.paths.length; i++) {
            codes.put(
                    numbers[summary.paths[i]],
                    (summary.counts[i] & ~ALL_NUMBERS) << 1 | summary.counts[i] / ALL_NUMBERS);
        }
        ByteWriter out = new ByteWriter(record.length)
                .writeVarint(summary.number)
                .writeVarint(summary.next + 1L)
                .writeVarint(summary.depth)
                .writeVarint(summary.bytes)
                .writeVarint(summary.anchor);
        summary.ids.encode(out);
        return finish(out, codes, summary.stamp);
    }

    private static byte[] finish(ByteWriter out, IntIntHashMap codes, long stamp) {
        int[] paths = codes.keys().toArray();
        Arrays.sort(paths);
        out.writeVarint(paths.length);
        for (int i = 0; i < paths.length; i++) {
            out.writeVarint(paths[i] - (i == 0 ? 0 : paths[i - 1])).writeVarint(codes.get(paths[i]));
        }
        return out.writeFixed(stamp, Long.BYTES).toByteArray();
    }

    /** Two checksums with different polynomials, both of which the processor computes. */
    private static long stampOf(byte[] image) {
        CRC32C high = new CRC32C();
        CRC32 low = new CRC32();
        high.update(image);
        low.update(image);
        return high.getValue() << Integer.SIZE | low.getValue();
    }

    /** Differs between any two images of a generation's blocks. */
    public long stamp() {
        return stamp;
    }

    /** Whether this is what {@link #encode} makes of the block. */
    public boolean describes(StoredBlock block) {
        BlockSummary other = decode(encode(block));
        return List.of(number, next, depth, bytes, anchor)
                        .equals(List.of(other.number, other.next, other.depth, other.bytes, other.anchor))
                && Arrays.equals(ids.toArray(), other.ids.toArray())
                && stamp == other.stamp
                && Arrays.equals(paths, other.paths)
                && Arrays.equals(counts, other.counts);
    }

    public int number() {
        return number;
    }

    public int next() {
        return next;
    }

    /** The depth of the block's first row, which is its shallowest. */
    public int depth() {
        return depth;
    }

    public int size() {
        return ids.rows();
    }

    /** The length of the image. */
    public int bytes() {
        return bytes;
    }

    /** The node id of the anchor. */
    public long anchor() {
        return anchor;
    }

    /** The node id of a row. */
    public long id(int row) {
        return ids.id(row);
    }

    public IdRuns ids() {
        return ids;
    }

    public boolean holdsAny(PathSet wanted) {
        for (int path : paths) {
            if (wanted.contains(path)) {
                return true;
            }
        }
        return false;
    }

    /** How many of the block's nodes lie on the paths. */
    public int count(PathSet wanted) {
        int count = 0;
        for (int i = 0; i < paths.length; i++) {
            if (wanted.contains(paths[i])) {
                count += counts[i] & ~ALL_NUMBERS;
            }
        }
        return count;
    }

    /** Adds the block's number of nodes on each of its paths. */
    public void addCounts(IntIntHashMap totals) {
        for (int i = 0; i < paths.length; i++) {
            totals.addTo(paths[i], counts[i] & ~ALL_NUMBERS);
        }
    }

    /** Whether every node of the block on the paths is in the numeric index. */
    public boolean allNumbers(PathSet wanted) {
        for (int i = 0; i < paths.length; i++) {
            if ((counts[i] & ALL_NUMBERS) == 0 && wanted.contains(paths[i])) {
                return false;
            }
        }
        return true;
    }

    /** Superimposes the signatures of the block's paths on the given one. */
    public long[] sign(PathDictionary dictionary, long[] signature) {
        for (int path : paths) {
            Signature.addAll(signature, dictionary.signature(path));
        }
        return signature;
    }

    long heapBytes() {
        return 250 + 6L * paths.length + 20L * ids.count();
    }
}
