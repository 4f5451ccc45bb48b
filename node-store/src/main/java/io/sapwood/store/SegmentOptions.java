package io.sapwood.store;

import java.time.Duration;

/**
 * How a store keeps columns.
 *
 * @param rows how many nodes a segment is to have
 * @param quiet how long a collection must have gone without a write for its segments to be rewritten
 */
public record SegmentOptions(int rows, Duration quiet) {
    /** Segments so large that a lookup meets few, and so small that one is written in a fraction of a second. */
    public static final SegmentOptions DEFAULTS = new SegmentOptions(1 << 20, Duration.ofMillis(250));
}
