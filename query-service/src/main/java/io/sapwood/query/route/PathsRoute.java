package io.sapwood.query.route;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.edge.call.Call;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.guard.Guard;
import io.sapwood.model.json.Json;
import io.sapwood.query.browse.PathCensus;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import java.io.IOException;
import java.util.Iterator;

/** The paths of a collection's elements and attributes, with counts and sample values. */
final class PathsRoute {
    private static final int DEFAULT_PAGE = 1_000;
    private static final int LARGEST_PAGE = 10_000;
    private static final int MAX_DOCUMENTS = 20_000;

    private final Reads reads;
    private final QueryEngine engine;

    PathsRoute(Reads reads, QueryEngine engine) {
        this.reads = reads;
        this.engine = engine;
    }

    void paths(Call call) {
        Parameters parameters = new Parameters(call, "prefix", "limit");
        int limit = Math.min(parameters.count("limit", DEFAULT_PAGE), LARGEST_PAGE);
        reads.collection(
                call,
                parameters.after(),
                read -> engine.withinLimits(
                        read.out(), read.cancellation(), out -> count(read, parameters.string("prefix", ""), limit)));
    }

    private void count(Reads.Read read, String prefix, int limit) throws IOException {
        StoredCollection collection = read.collection();
        PathCensus census = new PathCensus(collection.paths(), Guard::check);
        Iterator<DocumentEntry> entries = collection.entries(prefix, "").iterator();
        int documents = 0;
        for (; documents < MAX_DOCUMENTS && entries.hasNext(); documents++) {
            census.add(collection.open(entries.next()));
        }
        ObjectNode json = Json.object();
        ArrayNode list = json.putArray("paths");
        Iterator<ObjectNode> paths = census.paths();
        while (list.size() < limit && paths.hasNext()) {
            list.add(paths.next());
        }
        read.send(
                json.put("more", paths.hasNext()).put("documents", documents).put("moreDocuments", entries.hasNext()));
    }
}
