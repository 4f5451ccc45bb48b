package io.sapwood.model.block;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The image of a block, which is the same in Kafka and in RocksDB. Integers are varints, and a section starts with its
 * length in bytes.
 *
 * <pre>
 * format
 * number, next + 1, partition depth, partition factor, seam before, seam after
 * names       count, then prefix, URI and local name of each; index 0 is "no name" and is not written
 * anchor      id, partition, depth, then a name index for each element on its path
 * ids         see IdRuns, which also gives the number of rows
 * kinds       a byte a row
 * structure   section: for each row, how many levels it is above a child of the row before; its name index if its
 *             kind has a name; the length of its value unless it is an element
 * ordinals    section: for each element that the partitioning counts, its ordinal as a difference from the one before
 * tags        section: see TagRuns
 * values      UTF-8, end to end
 * </pre>
 */
final class BlockCodec {
    private static final int FORMAT = 1;
    private static final int MAX_PARTITION_DEPTH = 62;

    /** Lets the many blocks in a cache share their names. Lossy and racy, which costs only a duplicate. */
    private static final @Nullable Name[] RECENT_NAMES = new Name[4_096];

    private BlockCodec() {}

    record Header(int number, int next, Anchor anchor, Partitioning partitioning, Seam seam) {}

    static final class Columns {
        final Name[] names;
        final IdRuns ids;
        final byte[] kinds;
        final char[] levels;
        final int[] nameIndexes;
        final int[] parents;
        final int[] ends;
        final int[] valueOffsets;
        int ordinalsAt;
        int tagsAt;

        private Columns(Name[] names, IdRuns ids, byte[] kinds) {
            this.names = names;
            this.ids = ids;
            this.kinds = kinds;
            levels = new char[kinds.length];
            nameIndexes = new int[kinds.length];
            parents = new int[kinds.length];
            ends = new int[kinds.length];
            valueOffsets = new int[kinds.length + 1];
        }
    }

    static byte[] encode(BlockDraft block) {
        List<Row> rows = block.rows();
        Map<Name, Integer> names = new LinkedHashMap<>(64);
        ByteWriter anchor = new ByteWriter()
                .writeVarint(block.anchor().id())
                .writeVarint(block.anchor().partition())
                .writeVarint(block.anchor().path().size());
        block.anchor().path().forEach(name -> anchor.writeVarint(indexOf(name, names)));

        ByteWriter structure = new ByteWriter(3 * rows.size() + 16);
        ByteWriter ordinals = new ByteWriter();
        int childDepth = block.anchor().path().size();
        int ordinal = 0;
        int valueBytes = 0;
        for (Row row : rows) {
            structure.writeVarint(childDepth - row.depth());
            childDepth = row.isElement() ? row.depth() + 1 : row.depth();
            if (row.kind().hasName()) {
                structure.writeVarint(indexOf(row.name(), names));
            }
            if (!row.isElement()) {
                structure.writeVarint(row.valueLength());
                valueBytes = Math.addExact(valueBytes, row.valueLength());
            } else if (block.partitioning().counts(row.depth())) {
                ordinals.writeSigned(row.ordinal() - ordinal);
                ordinal = row.ordinal();
            }
        }
        ByteWriter tags = new ByteWriter();
        TagRuns.encode(rows, tags);

        ByteWriter out = new ByteWriter(valueBytes + 5 * rows.size() + 16 * names.size() + tags.size() + 128)
                .writeByte(FORMAT)
                .writeVarint(block.number())
                .writeVarint(block.next() + 1L)
                .writeVarint(block.partitioning().depth())
                .writeVarint(block.partitioning().factor())
                .writeString(block.seam().before())
                .writeString(block.seam().after())
                .writeVarint(names.size());
        names.keySet()
                .forEach(name ->
                        out.writeString(name.prefix()).writeString(name.uri()).writeString(name.local()));
        IdRuns.of(rows).encode(out.writeBytes(anchor.array(), 0, anchor.size()));
        rows.forEach(row -> out.writeByte(row.kind().code()));
        out.writeSection(structure).writeSection(ordinals).writeSection(tags);
        rows.forEach(row -> row.writeValue(out));
        return out.toByteArray();
    }

    private static int indexOf(Name name, Map<Name, Integer> names) {
        Integer index = names.get(name);
        if (index == null) {
            index = names.size() + 1;
            names.put(name, index);
        }
        return index;
    }

    static Block decode(byte[] image) {
        ByteReader in = new ByteReader(image);
        FormatException.checkVersion("A block", in.readByte(), FORMAT);
        int number = in.readInt();
        int next = in.readInt() - 1;
        Partitioning partitioning = new Partitioning(in.readInt(MAX_PARTITION_DEPTH), in.readInt());
        check(partitioning.factor() > 0, "a partition factor of 0");
        Seam seam = new Seam(in.readString(), in.readString());
        Name[] names = readNames(in);
        Header header = new Header(
                number, next, readAnchor(in, names), partitioning, seam.equals(Seam.NONE) ? Seam.NONE : seam);

        IdRuns ids = IdRuns.decode(in);
        check(ids.rows() > 0, "no rows");
        int kindsAt = in.skip(ids.rows());
        Columns columns = new Columns(names, ids, Arrays.copyOfRange(image, kindsAt, in.position()));
        int structureAt = in.skip(in.readCount());
        columns.ordinalsAt = in.skip(in.readCount());
        columns.tagsAt = in.skip(in.readCount());
        readStructure(new ByteReader(image, structureAt), columns, in.position(), image.length);
        return new Block(image, header, columns);
    }

    private static Name[] readNames(ByteReader in) {
        Name[] names = new Name[in.readCount() + 1];
        names[0] = Name.NONE;
        for (int i = 1; i < names.length; i++) {
            Name name = new Name(in.readString(), in.readString(), in.readString());
            int slot = name.hashCode() & (RECENT_NAMES.length - 1);
            Name recent = RECENT_NAMES[slot];
            names[i] = recent != null && recent.equals(name) ? recent : name;
            RECENT_NAMES[slot] = names[i];
        }
        return names;
    }

    private static Anchor readAnchor(ByteReader in, Name[] names) {
        long id = in.readVarint();
        long partition = in.readVarint();
        Name[] path = new Name[in.readCount()];
        for (int i = 0; i < path.length; i++) {
            path[i] = names[in.readInt(names.length - 1)];
        }
        return new Anchor(id, List.of(path), partition);
    }

    private static void readStructure(ByteReader in, Columns columns, int valuesAt, int imageLength) {
        int size = columns.kinds.length;
        int open = Block.NONE;
        int level = 0;
        int valueAt = valuesAt;
        for (int row = 0; row < size; row++) {
            NodeKind kind = NodeKind.of(columns.kinds[row]);
            for (int closed = in.readInt(level); closed > 0; closed--) {
                columns.ends[open] = row;
                open = columns.parents[open];
                level--;
            }
            check(level < Character.MAX_VALUE && (level > 0 || !kind.inStartTag()), "a node at an impossible level");
            columns.levels[row] = (char) level;
            columns.parents[row] = open;
            columns.ends[row] = row + 1;
            columns.nameIndexes[row] = kind.hasName() ? in.readInt(columns.names.length - 1) : 0;
            columns.valueOffsets[row] = valueAt;
            if (kind == NodeKind.ELEMENT) {
                open = row;
                level++;
            } else {
                valueAt += in.readInt(imageLength - valueAt);
            }
        }
        for (; open != Block.NONE; open = columns.parents[open]) {
            columns.ends[open] = size;
        }
        columns.valueOffsets[size] = valueAt;
        check(valueAt == imageLength, "bytes after its last value");
    }

    static int[] ordinals(Block block, int sectionAt) {
        int[] ordinals = new int[block.size()];
        if (block.depth() <= block.partitioning().depth()) {
            ByteReader in = new ByteReader(block.image(), sectionAt);
            int ordinal = 0;
            for (int row = 0; row < ordinals.length; row++) {
                if (block.is(row, NodeKind.ELEMENT) && block.partitioning().counts(block.depth(row))) {
                    ordinal += (int) in.readSigned();
                    ordinals[row] = ordinal;
                }
            }
        }
        return ordinals;
    }

    private static void check(boolean holds, String fault) {
        if (!holds) {
            throw new FormatException.Corrupt("A block has " + fault);
        }
    }
}
