package io.sapwood.store.path;

import io.sapwood.model.block.Block;

/** A block with this store's numbers for its names and paths. Immutable. */
public final class StoredBlock {
    private final Block block;
    private final int[] nameIds;
    private final int[] paths;

    StoredBlock(Block block, int[] nameIds, int[] paths) {
        this.block = block;
        this.nameIds = nameIds;
        this.paths = paths;
    }

    public Block block() {
        return block;
    }

    public int size() {
        return paths.length;
    }

    public int path(int row) {
        return paths[row];
    }

    /** Whether a row has the path, prefix and value of a row in another block. */
    public boolean isSameNode(int row, StoredBlock other, int otherRow) {
        return paths[row] == other.paths[otherRow]
                && block.name(row).equals(other.block.name(otherRow))
                && other.block.hasValue(otherRow, block.image(), block.valueOffset(row), block.valueLength(row));
    }

    public int nameId(int row) {
        return nameIds[block.nameIndex(row)];
    }

    /** The first row from {@code from} on that lies on one of the paths, or {@link #size}. */
    public int nextOn(PathSet wanted, int from) {
        return nextOn(wanted, from, paths.length);
    }

    /** The first such row before {@code to}, or a row that is not before it. */
    public int nextOn(PathSet wanted, int from, int to) {
        return wanted.indexIn(paths, from, to);
    }

    public long heapBytes() {
        return block.heapBytes() + 4L * (paths.length + nameIds.length) + 64;
    }
}
