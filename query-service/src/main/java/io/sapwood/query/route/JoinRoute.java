package io.sapwood.query.route;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.edge.call.Call;
import io.sapwood.engine.Cancellation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.pairs.JoinReply;
import io.sapwood.engine.pairs.JoinRequest;
import io.sapwood.model.json.Json;
import io.sapwood.query.replica.ShardWork;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** One structural join, under the limits of queries. No pair spans two documents, so each shard finds its own. */
final class JoinRoute {
    /** A shard's pairs come in one message. A join with more reads the shards' blocks, and streams. */
    private static final int MAX_PAIRS_OF_A_SHARD = 20_000;

    private final QueryEngine engine;

    private record Pair(String document, long ancestor, long descendant) {}

    private record Joined(List<Pair> pairs, long count) {}

    JoinRoute(QueryEngine engine) {
        this.engine = engine;
    }

    void join(Reads reads, Call call) {
        reads.withBody(call, body -> {
            JoinRequest request = JoinRequest.parse(body);
            reads.document(call, request.after(), request.at(), request.document(), read -> {
                ShardWork shards = read.shards();
                Optional<Joined> joined = shards == null || request.explain()
                        ? Optional.empty()
                        : onShards((ObjectNode) body, request.limit(), shards);
                if (joined.isPresent()) {
                    read.out().write(Json.MAPPER.writeValueAsBytes(joined.get()));
                } else {
                    JoinReply.write(request, read.collection(), read.out(), engine, read.cancellation());
                }
            });
        });
    }

    /** On a shard. */
    byte[] join(byte[] task, StoredCollection shard, Cancellation cancellation) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        JoinReply.write(JoinRequest.parse(Json.parse(task)), shard, out, engine, cancellation);
        return out.toByteArray();
    }

    /** Empty if a shard has more of the wanted pairs than it may send. */
    private static Optional<Joined> onShards(ObjectNode body, long limit, ShardWork shards) throws IOException {
        List<Joined> parts = shards.ask(
                ShardWork.Kind.JOIN, body.deepCopy().put("limit", Math.min(limit, MAX_PAIRS_OF_A_SHARD)), Joined.class);
        if (parts.stream().anyMatch(part -> part.pairs().size() < Math.min(limit, part.count()))) {
            return Optional.empty();
        }
        return Optional.of(new Joined(
                parts.stream()
                        .flatMap(part -> part.pairs().stream())
                        .sorted(Comparator.comparing(Pair::document, DocumentEntry.NAME_ORDER))
                        .limit(limit)
                        .toList(),
                parts.stream().mapToLong(Joined::count).sum()));
    }
}
