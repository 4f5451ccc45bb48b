package io.sapwood.model.bucket;

import org.jspecify.annotations.Nullable;

/** The tags on both sides of the place of an insert. Distance 0 is the nearest, and null is past the document's edge. */
public interface AdjacentTags {
    @Nullable
    BucketNumber before(int distance);

    @Nullable
    BucketNumber after(int distance);
}
