package io.sapwood.model.bucket;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds numbers for inserted tags. The first of these that applies is taken:
 *
 * <ol>
 *   <li><b>unused</b> buckets between the neighbours, such as those that a delete freed;
 *   <li><b>sparse</b>: a new component on the left neighbour's bucket, while it has gained fewer than {@code
 *       sparseLevels};
 *   <li><b>offset</b>: the next offsets of that bucket, shifting later ones as far as needed;
 *   <li><b>overflow</b>: a new component all the same, with the bucket's later offsets moved behind the new tags.
 * </ol>
 *
 * <p>None of them relabels outside one bucket. Only a number that would pass {@link #MAX_BYTES} does, by a {@link Rebalance}
 * of at most {@link #maxRelabelled} tags.
 */
public record BucketNumbering(int sparseLevels, int bucketSize) {
    /** A number is longer than this only where {@link #maxRelabelled} tags are too few to shorten it. */
    public static final int MAX_BYTES = 64;

    /** No number is longer than this, as SQL databases bound the keys of an index. */
    public static final int HARD_MAX_BYTES = 512;

    /** An insert adds less than this to the length of the tags around it. */
    public static final int STEP_BYTES = 16;

    /** The most tags that one insert relabels, unless its number would pass {@link #HARD_MAX_BYTES}. */
    public int maxRelabelled() {
        return MAX_BYTES * Math.max(bucketSize, 64);
    }

    /** Numbers for {@code count} consecutive tags. With no tag before them, the document must have none at all. */
    public Placement place(AdjacentTags neighbours, long count) {
        BucketNumber left = neighbours.before(0);
        if (left == null) {
            return inBuckets(BucketNumber.FIRST);
        }
        Placement placement = placeAfter(left, neighbours, count);
        int length = placement.tag(count - 1).encodedLength();
        for (BucketNumber moved : placement.after()) {
            length = Math.max(length, moved.encodedLength());
        }
        if (length <= MAX_BYTES) {
            return placement;
        }
        Rebalance rebalance = new Rebalance(neighbours, count);
        Placement shorter = null;
        // The shorter they get, the longer it is until the next time.
        for (int bytes = STEP_BYTES; shorter == null && bytes < length - STEP_BYTES / 2; bytes += STEP_BYTES / 2) {
            shorter = rebalance.within(maxRelabelled() / 2, bytes);
        }
        if (shorter == null && length > HARD_MAX_BYTES) {
            shorter = rebalance.within(Integer.MAX_VALUE, HARD_MAX_BYTES / 2);
        }
        return shorter == null ? placement : shorter;
    }

    private Placement placeAfter(BucketNumber left, AdjacentTags neighbours, long count) {
        List<BucketNumber> later = new ArrayList<>();
        BucketNumber right = neighbours.after(0);
        for (; right != null && right.inBucketOf(left); right = neighbours.after(later.size())) {
            later.add(right);
        }
        if (later.isEmpty()) {
            BucketNumber unused = unusedBetween(left, right, count);
            if (unused != null) {
                return inBuckets(unused);
            }
            if (left.components() <= sparseLevels) {
                return inBuckets(left.branch(left.components(), 1));
            }
        }
        if (left.offset() + count + later.size() < bucketSize) {
            return inOffsets(left, (int) count, later);
        }
        BucketNumber first = right != null && extendsBucket(right, left, left.components())
                ? justBefore(right, left.components(), count + later.size())
                : left.branch(left.components(), 1);
        return new Placement(first, false, List.of(), consecutive(first, count, later.size(), 1));
    }

    /** The first of {@code count} free buckets in a row between the two, which are in different buckets. */
    private static @Nullable BucketNumber unusedBetween(BucketNumber left, @Nullable BucketNumber right, long count) {
        int shared = right == null ? 0 : left.sharedComponents(right);
        if (right != null && shared == left.components()) {
            return justBefore(right, shared, count);
        }
        if (right == null || right.component(shared) - left.component(shared) > count) {
            return left.branch(shared, left.component(shared) + 1);
        }
        // Under the component where the two part, nothing follows the left one: appends count up for ever.
        return shared + 1 < left.components() ? left.branch(shared + 1, left.component(shared + 1) + 1) : null;
    }

    /**
     * Buckets that share {@code kept} components with {@code right} and end just before it, so that repeated inserts
     * after one tag count down. No bucket ends in 0, which keeps that component free as a way further down: each 0 opens
     * a range one byte wider, and so length grows with the logarithm of the inserts.
     */
    private static BucketNumber justBefore(BucketNumber right, int kept, long count) {
        int level = kept;
        while (right.component(level) == 0) {
            level++;
        }
        if (right.component(level) > count) {
            return right.branch(level, right.component(level) - count);
        }
        long top = BucketNumber.largestComponent(Math.min(level - kept + 1, Integer.BYTES));
        return right.branch(level, 0).branch(level + 1, Math.max(top - count, 0) + 1);
    }

    private static Placement inBuckets(BucketNumber first) {
        return new Placement(first, false, List.of(), List.of());
    }

    private static Placement inOffsets(BucketNumber left, int count, List<BucketNumber> later) {
        List<BucketNumber> shifted = new ArrayList<>();
        int free = left.offset() + count + 1;
        for (int i = 0; i < later.size() && later.get(i).offset() < free; i++) {
            shifted.add(left.atOffset(free++));
        }
        return new Placement(left.atOffset(left.offset() + 1), true, List.of(), shifted);
    }

    /** Whether the tag's bucket is longer than, and starts with, the first {@code kept} components of {@code of}. */
    private static boolean extendsBucket(@Nullable BucketNumber tag, BucketNumber of, int kept) {
        return tag != null && tag.components() > kept && tag.sharedComponents(of) >= kept;
    }

    static List<BucketNumber> consecutive(BucketNumber base, long from, int count, int step) {
        List<BucketNumber> numbers = new ArrayList<>(count);
        for (long i = 0; i < count; i++) {
            numbers.add(base.plusBuckets(from + i * step));
        }
        return numbers;
    }
}
