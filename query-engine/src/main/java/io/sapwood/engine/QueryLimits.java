package io.sapwood.engine;

import java.time.Duration;

/**
 * What one query may take. Memory has no setting: its limits are shares of the heap.
 *
 * @param timeout for compiling and evaluating, not counting the time spent waiting for the reader of the result
 */
public record QueryLimits(Duration timeout) {
    public QueryLimits {
        if (timeout.isNegative() || timeout.isZero()) {
            throw new IllegalArgumentException("The time limit of queries must be positive, not " + timeout);
        }
    }

    public static QueryLimits defaults() {
        return new QueryLimits(Duration.ofSeconds(30));
    }

    public QueryLimits withTimeout(Duration limit) {
        return new QueryLimits(limit);
    }
}
