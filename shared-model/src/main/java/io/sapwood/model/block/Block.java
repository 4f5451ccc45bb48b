package io.sapwood.model.block;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A run of nodes in document order, as columns. No node is shallower than the first, so all hang from one element of an
 * earlier block, the anchor. A document is its blocks end to end, starting with number 0. An element's attributes and
 * namespace declarations are always in its block; its children may go on in the following ones.
 *
 * <p>A block says all that is needed to index it, so blocks can be applied in any order. Immutable. Values stay UTF-8
 * in the image, and bucket numbers are decoded only when asked for.
 */
public final class Block {
    /** No block, or no row. */
    public static final int NONE = -1;

    private final BlockCodec.Header header;
    private final BlockCodec.Columns columns;
    private final byte[] image;
    private final byte[] kinds;
    private final int[] parents;
    private final int[] ends;
    private final int[] valueOffsets;
    private final int depth;

    Block(byte[] image, BlockCodec.Header header, BlockCodec.Columns columns) {
        this.image = image;
        this.header = header;
        this.columns = columns;
        kinds = columns.kinds;
        parents = columns.parents;
        ends = columns.ends;
        valueOffsets = columns.valueOffsets;
        depth = header.anchor().path().size();
    }

    /** Keeps the array. Throws {@link FormatException} if it is no image of a block. */
    public static Block decode(byte[] image) {
        return BlockCodec.decode(image);
    }

    /** The encoded block. Not to be changed. */
    public byte[] image() {
        return image;
    }

    public int number() {
        return header.number();
    }

    /** The number of the following block, or {@link #NONE}. */
    public int next() {
        return header.next();
    }

    public Anchor anchor() {
        return header.anchor();
    }

    public Partitioning partitioning() {
        return header.partitioning();
    }

    public Seam seam() {
        return header.seam();
    }

    public int size() {
        return kinds.length;
    }

    /** The depth of the first row. The root element has depth 0. */
    public int depth() {
        return depth;
    }

    public int depth(int row) {
        return depth + columns.levels[row];
    }

    public NodeKind kind(int row) {
        return NodeKind.of(kinds[row]);
    }

    public boolean is(int row, NodeKind kind) {
        return kinds[row] == kind.code();
    }

    /** The row of the parent, or {@link #NONE} if that is the anchor. */
    public int parent(int row) {
        return parents[row];
    }

    /** The row after the node's subtree. If that is {@link #size}, an element may go on in the next block. */
    public int end(int row) {
        return ends[row];
    }

    public Name name(int row) {
        return columns.names[columns.nameIndexes[row]];
    }

    /** An index into the block's own table of names. */
    public int nameIndex(int row) {
        return columns.nameIndexes[row];
    }

    public int nameCount() {
        return columns.names.length;
    }

    public Name nameAt(int nameIndex) {
        return columns.names[nameIndex];
    }

    public long id(int row) {
        return columns.ids.id(row);
    }

    public IdRuns ids() {
        return columns.ids;
    }

    /** Where the row's value starts in {@link #image}. An element's value is empty. */
    public int valueOffset(int row) {
        return valueOffsets[row];
    }

    public int valueLength(int row) {
        return valueOffsets[row + 1] - valueOffsets[row];
    }

    public String value(int row) {
        return new String(image, valueOffsets[row], valueLength(row), UTF_8);
    }

    public boolean hasValue(int row, byte[] utf8, int offset, int length) {
        return Arrays.equals(image, valueOffsets[row], valueOffsets[row + 1], utf8, offset, offset + length);
    }

    /** The keyword partition of each row. A node that is no element is in its parent's. Decoded on each call. */
    public long[] partitions() {
        int[] ordinals = BlockCodec.ordinals(this, columns.ordinalsAt);
        long[] partitions = new long[size()];
        for (int row = 0; row < partitions.length; row++) {
            long above = parents[row] == NONE ? anchor().partition() : partitions[parents[row]];
            partitions[row] = ordinals[row] == 0 ? above : partitioning().partition(above, depth(row), ordinals[row]);
        }
        return partitions;
    }

    /** The nodes as new rows, with their bucket numbers and ordinals. Decoded on each call. */
    public List<Row> rows() {
        int[] ordinals = BlockCodec.ordinals(this, columns.ordinalsAt);
        List<Row> rows = new ArrayList<>(size() + 16);
        IdRuns ids = columns.ids;
        for (int run = 0; run < ids.count(); run++) {
            for (long id = ids.first(run); id < ids.first(run) + ids.length(run); id++) {
                int row = rows.size();
                rows.add(
                        is(row, NodeKind.ELEMENT)
                                ? Row.element(depth(row), id, name(row), ordinals[row])
                                : Row.leaf(
                                        kind(row),
                                        depth(row),
                                        id,
                                        name(row),
                                        image,
                                        valueOffsets[row],
                                        valueLength(row)));
            }
        }
        TagRuns.decode(new ByteReader(image, columns.tagsAt), rows);
        return rows;
    }

    public BlockDraft toDraft() {
        return new BlockDraft(number(), next(), anchor(), partitioning(), seam(), rows());
    }

    /** About what the decoded block takes on the heap. */
    public long heapBytes() {
        return 400L + image.length + 19L * size() + 4L * (depth + nameCount()) + 12L * ids().count();
    }
}
