package io.sapwood.query.route;

import io.sapwood.engine.search.SearchRequest;
import io.sapwood.engine.search.Tolerance;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A search as its caller has put it. It is the same on every shard. */
record SearchParameters(
        String words,
        Tolerance tolerance,
        int minDepth,
        SearchRequest.Order order,
        @Nullable String document,
        @Nullable String within,
        Map<String, String> namespaces,
        boolean explain) {
    static SearchParameters of(Parameters parameters) {
        String xpath = parameters.optional("within");
        return new SearchParameters(
                parameters.string("q", ""),
                new Tolerance(
                        parameters.count("fuzzy", 0),
                        parameters.optional("near") == null ? null : parameters.count("near", 0)),
                parameters.count("minDepth", 0),
                SearchRequest.Order.named(parameters.string("order", "score")),
                parameters.optional("document"),
                xpath,
                xpath == null ? Map.of() : parameters.stringMap("namespaces"),
                parameters.flag("explain"));
    }

    /** Without {@link #within}, which needs an engine. */
    SearchRequest request() {
        return new SearchRequest(words, tolerance, minDepth, order, document, null, explain);
    }
}
