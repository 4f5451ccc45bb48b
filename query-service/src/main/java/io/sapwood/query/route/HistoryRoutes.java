package io.sapwood.query.route;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.edge.call.Call;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.diff.Patch;
import io.sapwood.engine.guard.Guard;
import io.sapwood.model.json.Json;
import io.sapwood.model.wire.Notice;
import io.sapwood.model.wire.Stamp;
import io.sapwood.query.history.Timeline;
import io.sapwood.store.tree.StoredDocument;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;

/** The versions of a document, and the difference between two. */
final class HistoryRoutes {
    private static final int DEFAULT_PAGE = 100;
    private static final int LARGEST_PAGE = 10_000;

    private final Reads reads;
    private final QueryEngine engine;

    HistoryRoutes(Reads reads, QueryEngine engine) {
        this.reads = reads;
        this.engine = engine;
    }

    void versions(Call call) {
        String name = call.name();
        Parameters parameters = new Parameters(call, "limit", "offset", "before");
        int limit = Math.min(parameters.count("limit", DEFAULT_PAGE), LARGEST_PAGE);
        int offset = parameters.count("offset", 0);
        long before = parameters.version("before").orElse(Long.MAX_VALUE);
        reads.document(call, parameters.after(), null, name, read -> {
            Timeline timeline = reads.timeline(read);
            long first = Math.min(timeline.newest(name), before - 1) - offset;
            List<Timeline.Version> versions =
                    timeline.versions(name, first).limit(limit + 1L).toList();
            ObjectNode json = Json.object();
            ArrayNode list = json.putArray("versions");
            versions.stream().limit(limit).forEach(version -> {
                Stamp stamp = version.stamp();
                ObjectNode entry = list.addObject().put("version", version.number());
                if (stamp.getEvents() > 0) {
                    entry.put("time", Instant.ofEpochMilli(stamp.getTimeMs()).toString())
                            .put("token", timeline.tokenOf(name, stamp).toString());
                }
                entry.put(
                        "kind",
                        (stamp.getEvents() > 0 ? stamp.getKind() : Notice.Kind.STORED)
                                .name()
                                .toLowerCase(Locale.ROOT));
            });
            read.send(json.put("more", versions.size() > limit));
        });
    }

    void diff(Call call) {
        String name = call.name();
        Parameters parameters = new Parameters(call, "from", "to", "was");
        boolean showsOld = parameters.flag("was");
        OptionalLong from = parameters.version("from");
        OptionalLong to = parameters.version("to");
        reads.document(
                call,
                parameters.after(),
                null,
                name,
                read -> engine.withinLimits(read.out(), read.cancellation(), out -> {
                    Timeline timeline = reads.timeline(read);
                    long last = to.orElseGet(() -> timeline.newest(name));
                    StoredDocument fresh = timeline.open(name, last);
                    StoredDocument old = timeline.open(name, from.orElse(last - 1));
                    read.send(Patch.between(old, fresh, showsOld, Guard::check));
                }));
    }
}
