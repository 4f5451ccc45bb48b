package io.sapwood.store.tree;

import io.sapwood.model.block.Block;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The blocks of one version of a document, in document order. A block's index here is its ordinal. Immutable: the next
 * version shares every page that an edit leaves alone.
 */
final class Outline {
    private static final Outline EMPTY =
            new Outline(new Page[0], new int[] {0}, new int[0], new SparseArray<>(), IdMap.EMPTY, 0);

    private final Page[] pages;

    /** The ordinal of each page's first block, and then the number of blocks. */
    private final int[] starts;

    private final int[] pageIndexById;
    private final SparseArray<Integer> pageIdByNumber;
    private final IdMap ids;
    private final long heapBytes;

    private Outline(
            Page[] pages,
            int[] starts,
            int[] pageIndexById,
            SparseArray<Integer> pageIdByNumber,
            IdMap ids,
            long heapBytes) {
        this.pages = pages;
        this.starts = starts;
        this.pageIndexById = pageIndexById;
        this.pageIdByNumber = pageIdByNumber;
        this.ids = ids;
        this.heapBytes = heapBytes;
    }

    static Outline of(List<BlockSlot> slots) {
        return EMPTY.splice(0, 0, slots);
    }

    int size() {
        return starts[pages.length];
    }

    long heapBytes() {
        return 600 + heapBytes;
    }

    BlockSlot slot(int ordinal) {
        int page = pageOf(ordinal);
        return pages[page].slots[ordinal - starts[page]];
    }

    /** The ordinal of the block with this number, or {@link Block#NONE}. */
    int ordinalOf(int number) {
        Integer id = number < 0 ? null : pageIdByNumber.get(number);
        int page = id == null ? -1 : pageIndexById[id];
        if (page >= 0) {
            int[] numbers = pages[page].numbers;
            for (int i = 0; i < numbers.length; i++) {
                if (numbers[i] == number) {
                    return starts[page] + i;
                }
            }
        }
        return Block.NONE;
    }

    /** The position of the node with this id, or {@link Position#NONE}. Reads no block. */
    long positionOf(long id) {
        int ordinal = ordinalOf(ids.blockOf(id));
        int row =
                ordinal == Block.NONE ? Block.NONE : slot(ordinal).summary.ids().rowOf(id);
        return row == Block.NONE ? Position.NONE : Position.of(ordinal, row);
    }

    /** The first block from {@code from} on that starts at this depth or above it, or {@link #size}. */
    int nextAtOrAbove(int from, int depth) {
        for (int page = pageOf(from); page < pages.length; page++) {
            int[] depths = pages[page].depths;
            for (int i = Math.max(from - starts[page], 0); pages[page].leastDepth <= depth && i < depths.length; i++) {
                if (depths[i] <= depth) {
                    return starts[page] + i;
                }
            }
        }
        return size();
    }

    /** The last block up to {@code from} that starts at this depth or above it. Block 0 always does. */
    int previousAtOrAbove(int from, int depth) {
        for (int page = pageOf(from); page >= 0; page--) {
            int[] depths = pages[page].depths;
            for (int i = Math.min(from - starts[page], depths.length - 1);
                    pages[page].leastDepth <= depth && i >= 0;
                    i--) {
                if (depths[i] <= depth) {
                    return starts[page] + i;
                }
            }
        }
        return 0;
    }

    /** The first block in the range with a node on one of the paths, or {@code to}. */
    int nextHolding(PathSet paths, PathDictionary dictionary, int from, int to) {
        for (int page = pageOf(from); page < pages.length && starts[page] < to; page++) {
            for (long lanes = candidates(page, paths, dictionary, from, to); lanes != 0; lanes &= lanes - 1) {
                int lane = Long.numberOfTrailingZeros(lanes);
                if (pages[page].depths[lane] <= paths.greatestDepth()
                        && pages[page].slots[lane].summary.holdsAny(paths)) {
                    return starts[page] + lane;
                }
            }
        }
        return to;
    }

    /** How many nodes of the blocks in the range lie on the paths. */
    long count(PathSet paths, PathDictionary dictionary, int from, int to) {
        long count = 0;
        for (int page = pageOf(from); page < pages.length && starts[page] < to; page++) {
            long lanes = candidates(page, paths, dictionary, from, to);
            boolean whole = from <= starts[page] && starts[page + 1] <= to;
            count += whole && Long.bitCount(lanes) > 1 ? pages[page].count(paths) : pages[page].count(paths, lanes);
        }
        return count;
    }

    long[] stamps() {
        long[] stamps = new long[size()];
        for (int page = 0; page < pages.length; page++) {
            System.arraycopy(pages[page].stamps, 0, stamps, starts[page], pages[page].stamps.length);
        }
        return stamps;
    }

    private long candidates(int page, PathSet paths, PathDictionary dictionary, int from, int to) {
        return pages[page].candidates(paths, dictionary, from - starts[page], to - starts[page]);
    }

    /** The ordinals of the blocks that this outline does not share with another. */
    int[] notIn(Outline other) {
        IntStream.Builder ordinals = IntStream.builder();
        for (int page = 0; page < pages.length; page++) {
            int id = pages[page].id;
            int twin = id < other.pageIndexById.length ? other.pageIndexById[id] : -1;
            if (twin >= 0 && twin < other.pages.length && other.pages[twin] == pages[page]) {
                continue;
            }
            for (int lane = 0; lane < pages[page].slots.length; lane++) {
                int ordinal = other.ordinalOf(pages[page].numbers[lane]);
                if (ordinal == Block.NONE || other.slot(ordinal) != pages[page].slots[lane]) {
                    ordinals.add(starts[page] + lane);
                }
            }
        }
        return ordinals.build().toArray();
    }

    /** A copy in which the blocks from {@code from} up to {@code to} are replaced by these, of which there is at least one. */
    Outline splice(int from, int to, List<BlockSlot> slots) {
        int firstPage = Math.min(pageOf(from), Math.max(pages.length - 1, 0));
        int endPage = Math.min(Math.max(pageOf(to - 1), firstPage) + 1, pages.length);
        List<BlockSlot> content = new ArrayList<>(slots.size() + Page.CAPACITY);
        if (firstPage < endPage) {
            content.addAll(Arrays.asList(pages[firstPage].slots).subList(0, from - starts[firstPage]));
        }
        content.addAll(slots);
        if (firstPage < endPage) {
            List<BlockSlot> last = Arrays.asList(pages[endPage - 1].slots);
            content.addAll(last.subList(to - starts[endPage - 1], last.size()));
        }

        int count = (content.size() + Page.CAPACITY - 1) / Page.CAPACITY;
        Page[] newPages = new Page[pages.length - (endPage - firstPage) + count];
        System.arraycopy(pages, 0, newPages, 0, firstPage);
        System.arraycopy(pages, endPage, newPages, firstPage + count, pages.length - endPage);
        int idCount = pageIndexById.length;
        SparseArray<Integer> newPageIds = pageIdByNumber;
        for (int i = 0; i < count; i++) {
            List<BlockSlot> share = content.subList(
                    (int) ((long) content.size() * i / count), (int) (content.size() * (i + 1L) / count));
            Page page = new Page(
                    firstPage + i < endPage ? pages[firstPage + i].id : idCount++, share.toArray(BlockSlot[]::new));
            newPages[firstPage + i] = page;
            Integer id = page.id;
            for (int number : page.numbers) {
                newPageIds = id.equals(newPageIds.get(number)) ? newPageIds : newPageIds.with(number, id);
            }
        }

        IdMap newIds = ids;
        long bytes = heapBytes;
        for (BlockSlot slot : slots) {
            newIds = newIds.with(slot.summary);
            bytes += slot.summary.heapBytes();
        }
        for (int ordinal = from; ordinal < to; ordinal++) {
            bytes -= slot(ordinal).summary.heapBytes();
        }
        if (count == 1 && endPage - firstPage == 1 && slots.size() == to - from) {
            return new Outline(newPages, starts, pageIndexById, newPageIds, newIds, bytes);
        }
        int[] newStarts = new int[newPages.length + 1];
        int[] newIndexes = new int[idCount];
        Arrays.fill(newIndexes, -1);
        for (int page = 0; page < newPages.length; page++) {
            newStarts[page + 1] = newStarts[page] + newPages[page].slots.length;
            newIndexes[newPages[page].id] = page;
        }
        return new Outline(newPages, newStarts, newIndexes, newPageIds, newIds, bytes);
    }

    /** The number of pages for an ordinal past the end. */
    private int pageOf(int ordinal) {
        int found = Arrays.binarySearch(starts, ordinal);
        return found >= 0 ? found : -found - 2;
    }
}
