package io.sapwood.store.column;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.carrotsearch.hppc.IntIntHashMap;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.path.PathDictionary;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A run of blocks as columns, in a mapped file or, while it is small and new, in memory. See {@link SegmentWriter} for the
 * layout. Immutable, and readable by whoever holds it: the last {@link #release} unmaps it.
 *
 * <p>It names its paths in full and its blocks by their stamps, and so relies on no number that the store could give
 * anew after a crash.
 */
final class Segment {
    static final long MAGIC = 0x534150534547L;
    static final int MAGIC_BYTES = 6;
    static final int FORMAT = 1;

    private static final int FOOTER_BYTES = 3 * Integer.BYTES;

    final int rows;
    final int blocks;
    final int documents;
    final PackedInts rowColumns;

    /** By column. */
    final int[] paths;

    final int[] depths;
    final NodeKind[] kinds;

    private final SegmentFile file;
    private final ByteBuffer buffer;
    private final String[] strings;
    private final Name[] names;
    private final int[] offsets;
    private final int[] parents;
    private final IntIntHashMap columnOfPath;
    private final PackedInts rowIndexes;
    private final PackedInts blockRows;
    private final PackedInts blockNumbers;
    private final PackedInts documentBlocks;
    private final int generationsAt;
    private final PackedInts nameStarts;
    private final AtomicInteger holders = new AtomicInteger(1);

    /** Filled on first use. A column's fields are final, so a race only repeats some work. */
    private final @Nullable SegmentColumn[] columns;

    /** The caller holds it. Throws {@link FormatException} if it is damaged, or has paths that the store has not. */
    Segment(SegmentFile file, PathDictionary dictionary) {
        this.file = file;
        buffer = file.buffer();
        int footer = buffer.limit() - FOOTER_BYTES;
        check(buffer, footer);
        byte[] directory = new byte[footer - buffer.getInt(footer + Integer.BYTES)];
        buffer.get(footer - directory.length, directory);
        ByteReader in = new ByteReader(directory);
        rows = in.readInt();
        blocks = in.readInt();
        documents = in.readInt();
        strings = new String[in.readCount()];
        Arrays.setAll(strings, unused -> in.readString());
        paths = new int[in.readCount()];
        depths = new int[paths.length];
        kinds = new NodeKind[paths.length];
        names = new Name[paths.length];
        offsets = new int[paths.length];
        parents = new int[paths.length];
        columns = new SegmentColumn[paths.length];
        columnOfPath = new IntIntHashMap(paths.length);
        for (int column = 0; column < paths.length; column++) {
            parents[column] = in.readInt(column);
            int parent = paths[parents[column]];
            kinds[column] = NodeKind.of(in.readByte());
            int name = dictionary.findName(strings[in.readInt()], strings[in.readInt()]);
            int path = column == 0 ? PathDictionary.ROOT : dictionary.child(parent, kinds[column], name);
            if (path == PathDictionary.ABSENT) {
                throw new FormatException.Corrupt("A segment has a path that the store lacks");
            }
            paths[column] = path;
            depths[column] = dictionary.depth(path);
            names[column] = dictionary.name(name);
            offsets[column] = in.readInt();
            columnOfPath.put(path, column);
        }
        rowColumns = new PackedInts(buffer, buffer.getInt(footer), rows);
        rowIndexes = new PackedInts(buffer, rowColumns.end(), rows);
        blockRows = new PackedInts(buffer, rowIndexes.end(), blocks + 1);
        blockNumbers = new PackedInts(buffer, blockRows.end(), blocks);
        documentBlocks = new PackedInts(buffer, blockNumbers.end() + Long.BYTES * blocks, documents + 1);
        generationsAt = documentBlocks.end();
        nameStarts = new PackedInts(buffer, generationsAt + Long.BYTES * documents, documents + 1);
    }

    private static void check(ByteBuffer buffer, int footer) {
        byte[] header = new byte[MAGIC_BYTES + 2];
        if (footer < header.length) {
            throw new FormatException.Corrupt("A segment is cut short");
        }
        buffer.get(0, header);
        ByteReader in = new ByteReader(header);
        if (in.readFixed(MAGIC_BYTES) != MAGIC) {
            throw new FormatException.Corrupt("A file among the segments is none");
        }
        FormatException.checkVersion("A segment", in.readFixed(2), FORMAT);
        CRC32C checksum = new CRC32C();
        checksum.update(buffer.slice(0, buffer.limit() - Integer.BYTES));
        if ((int) checksum.getValue() != buffer.getInt(buffer.limit() - Integer.BYTES)) {
            throw new FormatException.Corrupt("A segment fails its checksum");
        }
    }

    boolean isOnDisk() {
        return file.isOnDisk();
    }

    int bytes() {
        return buffer.limit();
    }

    /** Only for one who holds it already. */
    void hold() {
        holders.incrementAndGet();
    }

    void release() {
        if (holders.decrementAndGet() == 0) {
            file.close();
        }
    }

    /** Null if no node of the segment lies on the path or below it. */
    @Nullable
    SegmentColumn columnOf(int path) {
        int column = columnOfPath.getOrDefault(path, -1);
        return column < 0 ? null : column(column);
    }

    SegmentColumn column(int number) {
        SegmentColumn column = columns[number];
        if (column == null) {
            column = new SegmentColumn(buffer, offsets[number], () -> column(parents[number]));
            columns[number] = column;
        }
        return column;
    }

    /** The index of a row in its column. */
    int indexOf(int row, SegmentColumn column) {
        return column.rows.indexOf(row, rowIndexes.get(row));
    }

    Name nameOfRow(int row, int column) {
        SegmentColumn part = column(column);
        return name(column, part.hasOnePrefix() ? 0 : indexOf(row, part));
    }

    Name name(int column, int index) {
        int prefix = column(column).prefixes.get(index);
        Name name = names[column];
        return prefix == 0 ? name : new Name(strings[prefix], name.uri(), name.local());
    }

    String string(int number) {
        return strings[number];
    }

    int firstRow(int block) {
        return blockRows.get(block);
    }

    int blockOfRow(int row) {
        return blockRows.lowerBound(row + 1, 0, blocks) - 1;
    }

    int blockNumber(int block) {
        return blockNumbers.get(block);
    }

    LongBuffer stamps(int fromBlock, int count) {
        return buffer.slice(blockNumbers.end() + Long.BYTES * fromBlock, Long.BYTES * count)
                .order(ByteOrder.LITTLE_ENDIAN)
                .asLongBuffer();
    }

    int firstBlock(int document) {
        return documentBlocks.get(document);
    }

    int documentOfBlock(int block) {
        return documentBlocks.lowerBound(block + 1, 0, documents) - 1;
    }

    long generation(int document) {
        return buffer.getLong(generationsAt + Long.BYTES * document);
    }

    String documentName(int document) {
        byte[] name = new byte[nameStarts.get(document + 1) - nameStarts.get(document)];
        buffer.get(nameStarts.end() + nameStarts.get(document), name);
        return new String(name, UTF_8);
    }
}
