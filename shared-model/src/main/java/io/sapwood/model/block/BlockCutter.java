package io.sapwood.model.block;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.Name;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/**
 * Cuts a run of rows into linked blocks, in one pass. Loads and edits both go through it.
 *
 * <p>A block must end before a row that is shallower than its first. Without {@code packSiblings} it also ends when its
 * first node does, and otherwise when full. With it, a block takes sibling after sibling and, when full, is cut back to
 * the shallowest row that leaves it a fair size, so that subtrees stay whole and the next block can run long too.
 */
public final class BlockCutter {
    /** A block is also full at this many bytes of values, so that an edit beside long texts stays cheap. */
    private static final int FULL_BYTES = 64 << 10;

    private final int capacity;
    private final boolean packSiblings;
    private final Partitioning partitioning;
    private final IntSupplier numbers;
    private final Consumer<BlockDraft> out;

    /** The path down to the last row that went out, as it would anchor a block. */
    private final List<Ancestor> ancestors;

    private final List<Row> pending = new ArrayList<>();
    private long pendingBytes;
    private int number;

    /** An element above the rows. */
    public record Ancestor(long id, Name name, long partition) {}

    /**
     * @param ancestors those of the first row, from the root element down
     * @param numbers gives the number of each block in turn
     */
    public BlockCutter(
            Settings settings,
            Partitioning partitioning,
            List<Ancestor> ancestors,
            IntSupplier numbers,
            Consumer<BlockDraft> out) {
        this.capacity = settings.blockSize();
        this.packSiblings = settings.packSiblings();
        this.partitioning = partitioning;
        this.ancestors = new ArrayList<>(ancestors);
        this.numbers = numbers;
        this.out = out;
        number = numbers.getAsInt();
    }

    /** Whether a block of so many rows and bytes is worth joining to a neighbour. */
    public static boolean isThin(Settings settings, int rows, int bytes) {
        return rows <= settings.blockSize() / 4 && bytes <= FULL_BYTES / 4;
    }

    /** Whether two blocks with so many rows and bytes between them would be one, with room left for inserts. */
    public static boolean fitsEasily(Settings settings, int rows, long bytes) {
        return rows <= settings.blockSize() - settings.blockSize() / 8 && bytes <= FULL_BYTES;
    }

    public void add(Row row) {
        // Two blocks' worth of look-ahead lets the last two share their rows evenly.
        while (!row.kind().inStartTag() && (pending.size() > 2 * capacity || pendingBytes > 2L * FULL_BYTES)) {
            emit(cut(false), numbers.getAsInt());
        }
        pending.add(row);
        pendingBytes += row.valueLength();
    }

    /** Cuts what is left, and links the last block to {@code next}. */
    public void finish(int next) {
        while (!pending.isEmpty()) {
            int end = cut(true);
            emit(end, end == pending.size() ? next : numbers.getAsInt());
        }
    }

    /** The number of pending rows that make the next block. */
    private int cut(boolean last) {
        int floor = pending.get(0).depth() + (packSiblings ? 0 : 1);
        long bytes = pending.get(0).valueLength();
        for (int end = 1; end < pending.size(); end++) {
            Row row = pending.get(end);
            if (row.depth() < floor) {
                return end;
            }
            bytes += row.valueLength();
            if (end == capacity || bytes > FULL_BYTES) {
                int longest = last && packSiblings ? Math.min(end, Math.max(1, 2 * pending.size() / 3)) : end;
                return bestCut(packSiblings ? longest / 2 + 1 : 1, longest);
            }
        }
        return pending.size();
    }

    /** A cut in the range that parts no element from its attributes; past the range if it has none. */
    private int bestCut(int shortest, int longest) {
        int best = 0;
        for (int end = longest; end >= shortest || (best == 0 && end > 0); end--) {
            Row row = pending.get(end);
            if (!row.kind().inStartTag()
                    && (best == 0
                            || (packSiblings && row.depth() < pending.get(best).depth()))) {
                best = end;
            }
        }
        if (best == 0) {
            best = longest;
            while (best < pending.size() && pending.get(best).kind().inStartTag()) {
                best++;
            }
        }
        return best;
    }

    private void emit(int end, int next) {
        List<Row> taken = pending.subList(0, end);
        List<Row> rows = new ArrayList<>(taken);
        taken.clear();
        Anchor anchor = anchorAt(rows.get(0).depth());
        Deque<Row> open = new ArrayDeque<>();
        int shallowest = Integer.MAX_VALUE;
        for (int i = rows.size() - 1; i >= 0; i--) {
            Row row = rows.get(i);
            pendingBytes -= row.valueLength();
            if (row.depth() < shallowest && row.isElement()) {
                open.push(row);
            }
            shallowest = Math.min(shallowest, row.depth());
        }
        long partition = anchor.partition();
        for (Row element : open) {
            partition = partitioning.partition(partition, element.depth(), element.ordinal());
            ancestors.add(new Ancestor(element.id(), element.name(), partition));
        }
        out.accept(new BlockDraft(number, next, anchor, partitioning, Seam.NONE, rows));
        number = next;
    }

    private Anchor anchorAt(int depth) {
        ancestors.subList(depth, ancestors.size()).clear();
        if (depth == 0) {
            return Anchor.DOCUMENT;
        }
        Ancestor parent = ancestors.get(depth - 1);
        return new Anchor(parent.id(), ancestors.stream().map(Ancestor::name).toList(), parent.partition());
    }
}
