package io.sapwood.model.bucket;

import org.jspecify.annotations.Nullable;

/**
 * Shortens the numbers around an insert. It widens a window of tags until they fit in a run of free buckets between the
 * window's outer neighbours. Those before the place then count up from the start of the run, and those after it down from its
 * end. So the free buckets lie where the next inserts are likely, and the next window need only reach back to them.
 */
final class Rebalance {
    /** Where a run that has no end is taken to end. */
    private static final long TOP = BucketNumber.largestComponent(Integer.BYTES);

    private final AdjacentTags neighbours;
    private final long count;

    /** The buckets from {@code first} on, which differ in their last component. */
    private record Run(BucketNumber first, long size) {
        BucketNumber last() {
            return first.plusBuckets(size - 1);
        }
    }

    /** For {@code count} new tags, which have a tag before them. */
    Rebalance(AdjacentTags neighbours, long count) {
        this.neighbours = neighbours;
        this.count = count;
    }

    /** Null if it would take more tags than that on either side to get numbers of that length. */
    @Nullable
    Placement within(int reach, int bytes) {
        int before = 0;
        int after = 0;
        for (long radius = 1; radius <= reach; radius *= 2) {
            // The document's first tag stays, as the outer neighbour.
            while (before < radius && neighbours.before(before + 1) != null) {
                before++;
            }
            while (after < radius && neighbours.after(after) != null) {
                after++;
            }
            BucketNumber left = neighbours.before(before);
            Run run = left == null ? null : between(left, neighbours.after(after), before + count + after);
            if (run != null && run.last().encodedLength() <= bytes) {
                BucketNumber first = run.first().plusBuckets(before);
                return new Placement(
                        first,
                        false,
                        BucketNumbering.consecutive(first, -1, before, -1),
                        BucketNumbering.consecutive(run.last(), 1L - after, after, 1));
            }
        }
        return null;
    }

    /** The free run with the fewest components that holds so many tags, and as many again. */
    private static @Nullable Run between(BucketNumber left, @Nullable BucketNumber right, long tags) {
        if (right != null && right.inBucketOf(left)) {
            return null;
        }
        int shared = right == null ? 0 : left.sharedComponents(right);
        boolean leftIsPrefix = shared == left.components();
        long low = leftIsPrefix ? 0 : left.component(shared);
        long free = right == null ? Math.max(TOP - low, 2 * tags) : right.component(shared) - low - 1;
        if (free >= 2 * tags) {
            return new Run(left.branch(shared, low + 1), free);
        }
        if (leftIsPrefix) {
            return null;
        }
        // Under the component where the two part, nothing follows the left one.
        long taken = shared + 1 < left.components() ? left.component(shared + 1) : 0;
        return new Run(left.branch(shared + 1, taken + 1), Math.max(TOP - taken, 2 * tags));
    }
}
