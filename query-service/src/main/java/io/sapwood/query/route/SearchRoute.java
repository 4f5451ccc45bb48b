package io.sapwood.query.route;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.edge.call.Call;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.search.KeywordSearch;
import io.sapwood.engine.search.SearchRequest;
import io.sapwood.engine.search.SearchResult;
import io.sapwood.engine.search.Tolerance;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.StoredDocument;
import java.util.Map;
import java.util.function.Function;

/** Keyword search. */
final class SearchRoute {
    private static final int DEFAULT_LIMIT = 10;
    private static final int MAX_LIMIT = 100_000;

    private final Reads reads;
    private final QueryEngine engine;

    SearchRoute(Reads reads, QueryEngine engine) {
        this.reads = reads;
        this.engine = engine;
    }

    void search(Call call) {
        Parameters parameters = new Parameters(
                call,
                "q",
                "fuzzy",
                "near",
                "minDepth",
                "limit",
                "offset",
                "order",
                "within",
                "namespaces",
                "document",
                "at",
                "explain");
        String xpath = parameters.optional("within");
        Map<String, String> namespaces = xpath == null ? Map.of() : parameters.stringMap("namespaces");
        SearchRequest request = new SearchRequest(
                parameters.string("q", ""),
                new Tolerance(
                        parameters.count("fuzzy", 0),
                        parameters.optional("near") == null ? null : parameters.count("near", 0)),
                parameters.count("minDepth", 0),
                SearchRequest.Order.named(parameters.string("order", "score")),
                parameters.optional("document"),
                null,
                parameters.flag("explain"));
        int offset = parameters.count("offset", 0);
        int limit = parameters.count("limit", DEFAULT_LIMIT);
        reads.collectionAt(
                call,
                parameters.after(),
                parameters.optional("at"),
                read -> engine.withinMemory(() -> {
                    Settings settings = read.info().settings();
                    Within within = xpath == null ? null : new Within(settings, xpath, namespaces);
                    SearchResult result = new KeywordSearch(read.collection(), settings)
                            .search(
                                    within == null ? request : request.within(within),
                                    KeywordSearch.limit(engine.limits().timeout(), read.cancellation()::isCancelled));
                    if (within != null) {
                        within.check(read.collection());
                    }
                    if (Math.min(limit, result.total() - offset) > MAX_LIMIT) {
                        throw ErrorCode.BAD_REQUEST.error("A reply holds at most " + MAX_LIMIT
                                + " hits. Lower \"limit\" and page with \"offset\".");
                    }
                    ObjectNode reply =
                            Json.object().put("total", result.total()).putPOJO("hits", result.page(offset, limit));
                    result.explanation().ifPresent(explanation -> reply.putPOJO("plan", explanation));
                    read.send(reply);
                }));
    }

    private final class Within implements Function<StoredDocument, long[]> {
        private final Settings settings;
        private final String xpath;
        private final Map<String, String> namespaces;
        private boolean evaluated;

        Within(Settings settings, String xpath, Map<String, String> namespaces) {
            this.settings = settings;
            this.xpath = xpath;
            this.namespaces = namespaces;
        }

        @Override
        public long[] apply(StoredDocument document) {
            evaluated = true;
            try {
                return engine.select(document, settings, xpath, namespaces);
            } catch (SapwoodException e) {
                throw e.within("\"within\"");
            }
        }

        /** Refuses a malformed XPath even if no document had the words. */
        void check(StoredCollection collection) {
            if (!evaluated) {
                collection.entries("", "", 1).forEach(entry -> apply(collection.open(entry)));
            }
        }
    }
}
