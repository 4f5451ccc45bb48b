package io.sapwood.ingest.write;

import io.sapwood.ingest.gateway.Exchange;
import io.sapwood.ingest.gateway.Gateway;
import io.sapwood.ingest.update.Preconditions;
import io.sapwood.ingest.xml.XmlParser;
import io.sapwood.ingest.xml.XmlSource;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.NodeBatchWriter;
import io.sapwood.model.wire.Conditions;
import io.sapwood.model.wire.Doctype;
import io.sapwood.model.wire.LoadChunk;
import io.sapwood.model.wire.NodeBatch;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Written;
import java.io.IOException;
import java.io.InputStream;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Parses one document and sends it on in chunks.
 *
 * <p>If the collection does not exist, the first chunks are held back, so that it is not created for a document that
 * is refused early. It is never dropped again afterwards, since another writer may have begun to use it.
 *
 * <p>A small document that comes alone is one event. Any other is staged and indexed first, beside other writes, and only
 * then made visible by an event without nodes.
 */
final class Load {
    private static final int CHUNK_BYTES = 256 << 10;
    private static final int MAX_HELD_CHUNKS = 16;
    private static final int SMALL_BYTES = 64 << 10;

    private final Gateway gateway;
    private final Supplier<CollectionInfo> collection;
    private final XmlSource source;
    private final Conditions conditions;
    private final Deque<NodeBatch> held = new ArrayDeque<>();
    private @Nullable Exchange exchange;

    /** {@code collection} is asked at most once, and creates the collection if it has to. */
    Load(Gateway gateway, Supplier<CollectionInfo> collection, XmlSource source, Conditions conditions) {
        this.gateway = gateway;
        this.collection = collection;
        this.source = source;
        this.conditions = conditions;
    }

    /** Returns once all nodes have been sent. */
    CompletableFuture<Written> run(XmlParser parser, Optional<CollectionInfo> existing, boolean alone)
            throws IOException {
        int toHold = existing.isPresent() ? 0 : MAX_HELD_CHUNKS;
        NodeBatchWriter writer = new NodeBatchWriter(CHUNK_BYTES, batch -> {
            held.add(batch);
            if (exchange != null || held.size() > toHold) {
                sendHeld();
            }
        });
        MessageDigest digest =
                conditions.getIdempotencyKey().isEmpty() ? null : Preconditions.digest(NodeEvent.BodyCase.LOAD);
        InputStream bytes = digest == null ? source.bytes() : new DigestInputStream(source.bytes(), digest);
        boolean finished = false;
        try {
            Optional<Doctype> doctype = parser.parse(
                    new XmlSource(source.name(), bytes, source.charset()),
                    existing.map(CollectionInfo::resources).orElse(Map.of()),
                    existing.map(CollectionInfo::settings)
                            .orElse(Settings.DEFAULTS)
                            .stripWhitespace(),
                    writer);
            NodeBatch rest = writer.finish();
            boolean single = alone && exchange == null && held.isEmpty() && rest.getSerializedSize() <= SMALL_BYTES;
            if (single) {
                exchange = gateway.openSmall(header());
            }
            Exchange open = sendHeld();
            if (!single) {
                open.send(open.event().setLoad(chunk(open, rest).setComplete(true)), false);
            }
            LoadChunk.Builder last =
                    chunk(open, single ? rest : NodeBatch.getDefaultInstance()).setLast(true);
            doctype.ifPresent(last::setDoctype);
            Conditions sealed = digest == null ? conditions : Preconditions.sealed(conditions, digest);
            NodeEvent.Builder event = open.event().setConditions(sealed).setLoad(last);
            if (single) {
                open.send(event, true);
            } else {
                open.conclude(event);
            }
            finished = true;
            return open.outcome();
        } finally {
            if (!finished && exchange != null) {
                exchange.abandon();
            }
        }
    }

    private Exchange sendHeld() {
        if (exchange == null) {
            exchange = gateway.open(header());
        }
        while (!held.isEmpty()) {
            exchange.send(exchange.event().setLoad(chunk(exchange, held.remove())), false);
        }
        return exchange;
    }

    private NodeEvent.Builder header() {
        return Documents.header(collection.get(), source.name(), conditions);
    }

    private static LoadChunk.Builder chunk(Exchange exchange, NodeBatch nodes) {
        return LoadChunk.newBuilder().setSequence(exchange.sequence()).setNodes(nodes);
    }
}
