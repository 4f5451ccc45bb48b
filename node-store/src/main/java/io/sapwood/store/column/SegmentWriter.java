package io.sapwood.store.column;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.IntObjectHashMap;
import com.carrotsearch.hppc.LongArrayList;
import io.sapwood.model.block.Block;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.node.Name;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.tree.StoredDocument;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Turns a run of blocks into a {@link Segment}. Each node is a row, and a document node is one too, before its first
 * block, with the document's name as its value. Arrays are {@link PackedInts}, and other numbers little-endian.
 *
 * <pre>
 * "SAPSEG", 2 bytes format
 * columns     see ColumnWriter; one for each path with nodes, and for each path above those
 * rows        the column of each row; the low byte of its index in that column
 * blocks      the first row of each, and the row count; the number of each; 8 bytes each, their stamps
 * documents   the first block of each, and the block count; 8 bytes each, their generations;
 *             the start of each name, and their end; the names
 * directory   varints: the counts of rows, blocks, documents and strings; the strings; the count of columns; and for
 *             each its parent column, kind, URI, local name and offset
 * 4 bytes each: the offsets of "rows" and "directory", and the CRC-32C of all that comes before it
 * </pre>
 */
final class SegmentWriter {
    private final PathDictionary paths;
    private final List<ColumnWriter> columns = new ArrayList<>();
    private final IntObjectHashMap<ColumnWriter> byPath = new IntObjectHashMap<>();
    private final Map<String, Integer> strings = new LinkedHashMap<>(Map.of("", 0));
    private final IntArrayList rowColumns = new IntArrayList();
    private final IntArrayList rowIndexes = new IntArrayList();
    private final IntArrayList blockRows = new IntArrayList();
    private final IntArrayList blockNumbers = new IntArrayList();
    private final LongArrayList stamps = new LongArrayList();
    private final IntArrayList documentBlocks = new IntArrayList();
    private final LongArrayList generations = new LongArrayList();
    private final IntArrayList nameStarts = new IntArrayList();
    private final ByteWriter names = new ByteWriter();
    private String document = "";

    SegmentWriter(PathDictionary paths) {
        this.paths = paths;
        ColumnWriter root = new ColumnWriter(0, PathDictionary.ROOT, null, paths.kind(PathDictionary.ROOT));
        columns.add(root);
        byPath.put(PathDictionary.ROOT, root);
    }

    int blocks() {
        return stamps.size();
    }

    /** Blocks come in the order of the collection, though some may be left out. */
    void add(StoredDocument source, int ordinal) {
        if (blocks() == 0 || !source.name().equals(document)) {
            document = source.name();
            documentBlocks.add(blocks());
            generations.add(source.entry().head().getGeneration());
            nameStarts.add(names.size());
            names.writeBytes(document.getBytes(UTF_8));
        }
        StoredBlock stored = source.blockUncached(ordinal);
        Block block = stored.block();
        blockRows.add(rowColumns.size());
        blockNumbers.add(block.number());
        stamps.add(source.summary(ordinal).stamp());
        if (ordinal == 0) {
            byte[] name = document.getBytes(UTF_8);
            addRow(columns.get(0), 0, name, 0, name.length);
        }
        int[] prefixes = new int[block.nameCount()];
        Arrays.setAll(prefixes, name -> string(block.nameAt(name).prefix()));
        for (int row = 0; row < block.size(); row++) {
            addRow(
                    column(stored.path(row)),
                    prefixes[block.nameIndex(row)],
                    block.image(),
                    block.valueOffset(row),
                    block.valueOffset(row + 1));
        }
    }

    private void addRow(ColumnWriter column, int prefix, byte[] value, int from, int to) {
        rowIndexes.add(column.size() % ColumnRows.INDEX_MODULUS);
        column.add(rowColumns.size(), prefix, value, from, to);
        rowColumns.add(column.number);
    }

    private ColumnWriter column(int path) {
        ColumnWriter column = byPath.get(path);
        if (column != null) {
            return column;
        }
        IntArrayList missing = new IntArrayList();
        for (int above = path; column == null; column = byPath.get(above)) {
            missing.add(above);
            above = paths.parent(above);
        }
        while (!missing.isEmpty()) {
            int below = missing.removeLast();
            column = new ColumnWriter(columns.size(), below, column, paths.kind(below));
            columns.add(column);
            byPath.put(below, column);
        }
        return column;
    }

    private int string(String text) {
        return text.isEmpty() ? 0 : strings.computeIfAbsent(text, unused -> strings.size());
    }

    /** To be called once. The stream is left open. */
    void writeTo(OutputStream stream) throws IOException {
        SegmentOutput out = new SegmentOutput(stream);
        out.write(new ByteWriter()
                .writeFixed(Segment.MAGIC, Segment.MAGIC_BYTES)
                .writeFixed(Segment.FORMAT, 2)
                .toByteArray());
        ByteWriter entries = new ByteWriter().writeVarint(columns.size());
        for (ColumnWriter column : columns) {
            Name name = paths.name(paths.nameId(column.path));
            entries.writeVarint(column.parent == null ? 0 : column.parent.number)
                    .writeByte(column.kind.code())
                    .writeVarint(string(name.uri()))
                    .writeVarint(string(name.local()))
                    .writeVarint(out.position());
            column.writeTo(out);
        }
        int rowsAt = out.position();
        out.writeInWholeBytes(rowColumns);
        out.writeInWholeBytes(rowIndexes);
        blockRows.add(rowColumns.size());
        out.write(blockRows);
        out.write(blockNumbers);
        out.write(stamps.toArray());
        documentBlocks.add(blocks());
        out.write(documentBlocks);
        out.write(generations.toArray());
        nameStarts.add(names.size());
        out.write(nameStarts);
        out.write(names);

        int directoryAt = out.position();
        ByteWriter directory = new ByteWriter()
                .writeVarint(rowColumns.size())
                .writeVarint(blocks())
                .writeVarint(generations.size())
                .writeVarint(strings.size());
        strings.keySet().forEach(directory::writeString);
        out.write(directory);
        out.write(entries);
        out.writeInt(rowsAt);
        out.writeInt(directoryAt);
        out.writeInt(out.checksum());
    }
}
