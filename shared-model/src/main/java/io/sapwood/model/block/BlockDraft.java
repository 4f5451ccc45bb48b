package io.sapwood.model.block;

import java.util.List;

/**
 * A block as rows, which can be edited and encoded.
 *
 * @param next the number of the block that follows in document order, or {@link Block#NONE}
 */
public record BlockDraft(int number, int next, Anchor anchor, Partitioning partitioning, Seam seam, List<Row> rows) {
    public BlockDraft withSeam(Seam newSeam) {
        return new BlockDraft(number, next, anchor, partitioning, newSeam, rows);
    }

    /** Every element must have both its numbers by now. */
    public Block toBlock() {
        return Block.decode(BlockCodec.encode(this));
    }
}
