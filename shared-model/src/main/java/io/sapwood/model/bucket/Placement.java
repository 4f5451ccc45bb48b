package io.sapwood.model.bucket;

import java.util.List;

/**
 * The numbers for an insert.
 *
 * @param first the number of the first new tag
 * @param byOffset whether the other new tags take the next offsets, and not the next buckets
 * @param before new numbers for existing tags before the place, nearest first
 * @param after likewise after the place
 */
public record Placement(BucketNumber first, boolean byOffset, List<BucketNumber> before, List<BucketNumber> after) {
    /** The number of the new tag with this index. */
    public BucketNumber tag(long index) {
        return byOffset ? first.atOffset(first.offset() + (int) index) : first.plusBuckets(index);
    }
}
