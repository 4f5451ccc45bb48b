package io.sapwood.engine.watch;

import io.sapwood.engine.pattern.PathPattern;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a query's result can depend on. It holds for every version of the collection.
 *
 * @param patterns reach every node whose coming, going or changing may change the result; null if any may
 * @param anchor the nodes from which all of the query starts, or null if there are no such
 */
public record Footprint(
        @Nullable Set<PathPattern> patterns, @Nullable Anchor anchor) {
    /**
     * The query reads nothing but the subtrees of these nodes.
     *
     * @param document the only one in which they are sought, or null for all
     * @param key a test that such a node must pass to matter at all
     * @param separable whether the result is stored nodes, and is that of each outermost subtree in turn
     */
    public record Anchor(
            PathPattern pattern,
            @Nullable String document,
            @Nullable Key key,
            boolean separable) {}

    /** One of the nodes that the pattern reaches from the document node, by way of the anchor, has this string value. */
    public record Key(PathPattern pattern, String value) {}
}
