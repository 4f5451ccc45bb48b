package io.sapwood.store.tree;

import com.carrotsearch.hppc.LongArrayList;
import io.sapwood.model.block.Block;
import io.sapwood.model.block.IdRuns;
import java.util.Arrays;

/**
 * From a node id to the number of the block that last held it. Ids are never reused, so a deleted one needs no removal:
 * its block simply lacks it. Immutable.
 *
 * <p>Ids are in groups of 256. A group is a sorted array of longs, each the start of a range and the range's block.
 */
final class IdMap {
    static final IdMap EMPTY = new IdMap(new SparseArray<>());

    private static final int GROUP_BITS = 8;
    private static final int GROUP_SIZE = 1 << GROUP_BITS;
    private static final long[] UNUSED_GROUP = {range(0, Block.NONE)};

    private final SparseArray<long[]> groups;

    private IdMap(SparseArray<long[]> groups) {
        this.groups = groups;
    }

    /** A block number, or {@link Block#NONE}. */
    int blockOf(long id) {
        long[] group = group(groups, id);
        return (int) group[find(group, (int) id & (GROUP_SIZE - 1))];
    }

    IdMap with(BlockSummary block) {
        SparseArray<long[]> changed = groups;
        IdRuns ids = block.ids();
        for (int run = 0; run < ids.count(); run++) {
            long end = ids.first(run) + ids.length(run);
            for (long id = ids.first(run); id < end; id = (id | (GROUP_SIZE - 1)) + 1) {
                int from = (int) id & (GROUP_SIZE - 1);
                int to = (int) Math.min(GROUP_SIZE, from + end - id);
                long[] group = group(changed, id);
                int at = find(group, from);
                if ((int) group[at] != block.number() || (at + 1 < group.length && start(group[at + 1]) < to)) {
                    changed = changed.with(id >> GROUP_BITS, assign(group, from, to, block.number()));
                }
            }
        }
        return changed == groups ? this : new IdMap(changed);
    }

    private static long[] assign(long[] group, int from, int to, int block) {
        LongArrayList ranges = new LongArrayList(group.length + 2);
        for (int at = 0; at < group.length && start(group[at]) < from; at++) {
            ranges.add(group[at]);
        }
        append(ranges, from, block);
        if (to < GROUP_SIZE) {
            for (int at = find(group, to); at < group.length; at++) {
                append(ranges, Math.max(to, start(group[at])), (int) group[at]);
            }
        }
        return ranges.toArray();
    }

    private static void append(LongArrayList ranges, int start, int block) {
        if (ranges.isEmpty() || (int) ranges.get(ranges.size() - 1) != block) {
            ranges.add(range(start, block));
        }
    }

    private static long[] group(SparseArray<long[]> groups, long id) {
        long[] group = groups.get(id >> GROUP_BITS);
        return group == null ? UNUSED_GROUP : group;
    }

    /** The range that holds the offset. */
    private static int find(long[] group, int offset) {
        int found = Arrays.binarySearch(group, range(offset, -1));
        return found >= 0 ? found : -found - 2;
    }

    private static long range(int start, int block) {
        return (long) start << 32 | Integer.toUnsignedLong(block);
    }

    private static int start(long range) {
        return (int) (range >> 32);
    }
}
