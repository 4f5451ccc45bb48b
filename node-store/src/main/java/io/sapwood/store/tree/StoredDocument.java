package io.sapwood.store.tree;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.model.block.Block;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.posting.Postings;
import io.sapwood.store.rocks.View;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One version of a document, navigated by {@link Position}. Immutable, and safe for any thread while its snapshot is open.
 *
 * <p>Attributes and namespace declarations have positions too, directly after their element. A block is named by its
 * ordinal, its place in document order, unless a method says "number". Ids are those in the blocks; {@link #publicId}
 * gives what callers see.
 */
public final class StoredDocument {
    private final DocumentEntry entry;
    private final Outline outline;
    private final BlockSource source;
    private final @Nullable Edit edits;

    /** A list of the blocks that {@link #splice} has touched, each once. The store's postings know nothing of them. */
    record Edit(int number, @Nullable Edit earlier) {}

    StoredDocument(DocumentEntry entry, Outline outline, BlockSource source, @Nullable Edit edits) {
        this.entry = entry;
        this.outline = outline;
        this.source = source;
        this.edits = edits;
    }

    public DocumentEntry entry() {
        return entry;
    }

    public String name() {
        return entry.name();
    }

    public PathDictionary paths() {
        return source.paths();
    }

    /** This document's postings as they are stored, without the effect of {@link #splice}. */
    public Postings postings() {
        return source.postings();
    }

    public int blockCount() {
        return outline.size();
    }

    public BlockSummary summary(int ordinal) {
        return outline.slot(ordinal).summary;
    }

    public StoredBlock block(int ordinal) {
        return source.block(outline.slot(ordinal));
    }

    /** The block that holds a node. */
    public Block blockAt(long position) {
        return block(Position.ordinal(position)).block();
    }

    /** The ordinal of the block with this number, or {@link Block#NONE}. */
    public int ordinalOf(int number) {
        return outline.ordinalOf(number);
    }

    /** The first block from {@code from} up to {@code to} with a node on one of the paths, or {@code to}. Reads no block. */
    public int nextBlockHolding(PathSet paths, int from, int to) {
        return outline.nextHolding(paths, paths(), from, to);
    }

    /** As {@link #block}, for a pass over many blocks that would push all others out of the cache. */
    public StoredBlock blockUncached(int ordinal) {
        return source.blockUncached(outline.slot(ordinal));
    }

    /** As {@link #blockUncached}, for one who needs no paths. */
    public Block bareBlock(int ordinal) {
        return source.bareBlock(outline.slot(ordinal));
    }

    /** The {@linkplain BlockSummary#stamp stamp} of each block. */
    public long[] stamps() {
        return outline.stamps();
    }

    /** The first block from {@code from} on whose first row is no deeper than this, or {@link #blockCount}. */
    public int nextBlockAtOrAbove(int from, int depth) {
        return outline.nextAtOrAbove(from, depth);
    }

    /** The position after the last node. */
    public long end() {
        return Position.of(outline.size(), 0);
    }

    public long id(long position) {
        return position == Position.ROOT
                ? 0
                : summary(Position.ordinal(position)).id(Position.row(position));
    }

    /** The position of the node with this id, or {@link Position#NONE}. Reads no block. */
    public long positionOf(long id) {
        return id == 0 ? Position.ROOT : id < 0 ? Position.NONE : outline.positionOf(id);
    }

    /** The id as callers see it. The document node is 0 in every generation. */
    public long publicId(long id) {
        return id == 0 ? 0 : entry.head().getIdBase() + id;
    }

    public long positionOfPublicId(long publicId) {
        long id = publicId - entry.head().getIdBase();
        return publicId == 0 ? Position.ROOT : id <= 0 ? Position.NONE : positionOf(id);
    }

    /** -1 for the document node, 0 for its children. */
    public int depth(long position) {
        return position == Position.ROOT ? -1 : blockAt(position).depth(Position.row(position));
    }

    /** Not for the document node. */
    public NodeKind kind(long position) {
        return blockAt(position).kind(Position.row(position));
    }

    /** The following position, which may be {@link #end}. */
    public long next(long position) {
        return position == Position.ROOT ? 0 : normalize(Position.ordinal(position), Position.row(position) + 1);
    }

    /** The preceding position, which may be {@link Position#ROOT}. */
    public long previous(long position) {
        int ordinal = Position.ordinal(position);
        return Position.row(position) > 0 || ordinal == 0
                ? position - 1
                : Position.of(ordinal - 1, summary(ordinal - 1).size() - 1);
    }

    /** {@link Position#NONE} for the document node. */
    public long parent(long position) {
        if (position == Position.ROOT) {
            return Position.NONE;
        }
        Block block = blockAt(position);
        int row = block.parent(Position.row(position));
        return row == Block.NONE ? positionOf(block.anchor().id()) : Position.of(Position.ordinal(position), row);
    }

    /** The first position after the node's subtree. */
    public long subtreeEnd(long position) {
        if (position == Position.ROOT) {
            return end();
        }
        int ordinal = Position.ordinal(position);
        int row = Position.row(position);
        Block block = blockAt(position);
        return block.end(row) < block.size()
                ? Position.of(ordinal, block.end(row))
                : Position.of(outline.nextAtOrAbove(ordinal + 1, block.depth(row)), 0);
    }

    /** The position after an element's attributes: its first child if it has one, and else its {@link #subtreeEnd}. */
    public long contentStart(long position) {
        if (position == Position.ROOT) {
            return 0;
        }
        Block block = blockAt(position);
        int row = Position.row(position) + 1;
        while (row < block.size() && block.kind(row).inStartTag()) {
            row++;
        }
        return normalize(Position.ordinal(position), row);
    }

    /** The last node before {@code limit} that is at this depth or above it, or {@link Position#ROOT}. */
    public long previousAtOrAbove(long limit, int depth) {
        long last = previous(limit);
        if (last == Position.ROOT || depth < 0) {
            return Position.ROOT;
        }
        int ordinal = outline.previousAtOrAbove(Position.ordinal(last), depth);
        Block block = block(ordinal).block();
        int row = ordinal == Position.ordinal(last) ? Position.row(last) : block.size() - 1;
        while (block.depth(row) > depth) {
            row = block.parent(row);
        }
        return Position.of(ordinal, row);
    }

    /** How many nodes from {@code from} up to {@code to} lie on the paths. Reads at most the two blocks at the ends. */
    public long count(PathSet paths, long from, long to) {
        long first = Math.max(from, 0);
        int firstWhole = Position.ordinal(first) + (Position.row(first) > 0 ? 1 : 0);
        int endWhole = Position.ordinal(to);
        if (firstWhole > endWhole) {
            return countInBlock(paths, first, to);
        }
        return countInBlock(paths, first, Position.of(firstWhole, 0))
                + outline.count(paths, paths(), firstWhole, endWhole)
                + countInBlock(paths, Position.of(endWhole, 0), to);
    }

    /**
     * The document with the blocks from {@code from} up to {@code to} replaced, in memory only. This is how the labeler
     * tries an edit: the result can be queried like any document, and is simply dropped if the edit is refused.
     */
    public StoredDocument splice(int from, int to, List<Block> blocks) {
        Edit touched = edits;
        for (int ordinal = from; ordinal < to; ordinal++) {
            BlockSlot slot = outline.slot(ordinal);
            touched = slot.unsaved ? touched : new Edit(slot.summary.number(), touched);
        }
        List<BlockSlot> slots = new ArrayList<>(blocks.size());
        for (Block block : blocks) {
            slots.add(BlockSlot.unsaved(paths().admit(block)));
            touched = ordinalOf(block.number()) == Block.NONE ? new Edit(block.number(), touched) : touched;
        }
        return new StoredDocument(entry, outline.splice(from, to, slots), source, touched);
    }

    /**
     * The blocks that may differ from those of another version of this generation. They are few if one version has come of
     * the other while it was cached, and otherwise all.
     */
    public int[] blocksNotSharedWith(StoredDocument other) {
        return outline.notIn(other.outline);
    }

    /** The same, read through another view, in which its blocks are the same but for those that have been spliced. */
    public StoredDocument through(View view) {
        return new StoredDocument(entry, outline, source.through(view), edits);
    }

    /** The version that splices have made. */
    public StoredDocument withHead(DocumentHead head) {
        return new StoredDocument(DocumentEntry.unsigned(entry.key(), entry.serial(), head), outline, source, edits);
    }

    /** The numbers of the blocks that {@link #splice} has added, replaced or removed, each once. */
    int[] splicedNumbers() {
        IntArrayList numbers = new IntArrayList();
        for (Edit edit = edits; edit != null; edit = edit.earlier()) {
            numbers.add(edit.number());
        }
        return numbers.toArray();
    }

    /** The range lies in one block, and may end with it. */
    private int countInBlock(PathSet paths, long from, long to) {
        int ordinal = Position.ordinal(from);
        if (from >= to || !summary(ordinal).holdsAny(paths)) {
            return 0;
        }
        StoredBlock block = block(ordinal);
        int endRow = ordinal == Position.ordinal(to) ? Position.row(to) : block.size();
        int count = 0;
        for (int row = Position.row(from); row < endRow; row++) {
            count += paths.contains(block.path(row)) ? 1 : 0;
        }
        return count;
    }

    private long normalize(int ordinal, int row) {
        return row < summary(ordinal).size() ? Position.of(ordinal, row) : Position.of(ordinal + 1, 0);
    }
}
