package io.sapwood.ingest.write;

import io.sapwood.ingest.gateway.Exchange;
import io.sapwood.ingest.gateway.Gateway;
import io.sapwood.ingest.update.ConditionParser;
import io.sapwood.ingest.xml.XmlSource;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.node.NodeBatchWriter;
import io.sapwood.model.node.NodeSink;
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
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Parses one document and sends it on in chunks.
 *
 * <p>A first document is staged under a reservation, and its collection is created only when the parser and the labeler have
 * accepted all of it. So one that is refused leaves nothing to drop.
 *
 * <p>A small document that comes alone is one event, and so is a tiny one of a batch. Any other is staged and indexed first, beside other writes, and only
 * then made visible by an event without nodes.
 */
final class DocumentSender {
    private static final int CHUNK_BYTES = 256 << 10;

    private static final int SMALL_BYTES = 64 << 10;
    /** A transaction takes thousands of a batch, and must index them all before it lets another write in. */
    private static final int TINY_BYTES = 1 << 10;

    /** Reads the source into a sink, and gives its DOCTYPE if it has one. */
    interface Parser {
        Optional<Doctype> parse(XmlSource source, NodeSink sink) throws IOException;
    }

    private final Gateway gateway;
    private final CollectionAdmin collections;
    private final String name;
    private final XmlSource source;
    private final Conditions conditions;
    private @Nullable CollectionInfo collection;
    private @Nullable Exchange exchange;

    DocumentSender(Gateway gateway, CollectionAdmin collections, String name, XmlSource source, Conditions conditions) {
        this.gateway = gateway;
        this.collections = collections;
        this.name = name;
        this.source = source;
        this.conditions = conditions;
    }

    /** Returns once all nodes have been sent. */
    CompletableFuture<Written> run(Parser parser, Optional<CollectionInfo> existing, boolean alone) throws IOException {
        collection = existing.orElse(null);
        NodeBatchWriter writer = new NodeBatchWriter(CHUNK_BYTES, batch -> {
            Exchange open = exchange();
            open.send(open.event().setLoad(chunk(open, batch)), false);
        });
        MessageDigest digest =
                conditions.getIdempotencyKey().isEmpty() ? null : ConditionParser.digest(NodeEvent.BodyCase.LOAD);
        InputStream bytes = digest == null ? source.bytes() : new DigestInputStream(source.bytes(), digest);
        boolean finished = false;
        try {
            Optional<Doctype> doctype = parser.parse(source.through(bytes), writer);
            NodeBatch rest = writer.finish();
            boolean single = exchange == null
                    && existing.isPresent()
                    && rest.getSerializedSize() <= (alone ? SMALL_BYTES : TINY_BYTES);
            if (single && alone) {
                exchange = gateway.openSmall(header());
            }
            Exchange open = exchange();
            if (!single) {
                open.send(open.event().setLoad(chunk(open, rest).setComplete(true)), false);
            }
            if (existing.isEmpty()) {
                open.awaitAnswers();
                if (!collections.fulfil(collection())) {
                    throw outrun();
                }
            }
            LoadChunk.Builder last =
                    chunk(open, single ? rest : NodeBatch.getDefaultInstance()).setLast(true);
            doctype.ifPresent(last::setDoctype);
            Conditions sealed = digest == null ? conditions : ConditionParser.sealed(conditions, digest);
            NodeEvent.Builder event = open.event().setConditions(sealed).setLoad(last);
            if (single) {
                open.send(event, true);
            } else {
                open.conclude(event);
            }
            finished = true;
            return open.outcome();
        } catch (SapwoodException e) {
            // The labeler does not know a reservation that has lost its name.
            throw existing.isEmpty() && e.code().equals(ErrorCode.COLLECTION_NOT_FOUND.code()) ? outrun() : e;
        } finally {
            if (!finished && exchange != null) {
                exchange.abandon();
            }
        }
    }

    private SapwoodException outrun() {
        return ErrorCode.UNAVAILABLE.error("Collection \"" + name
                + "\" was created or dropped during the upload, and nothing of that is stored. Send it again.");
    }

    private Exchange exchange() {
        if (exchange == null) {
            exchange = gateway.open(header());
        }
        return exchange;
    }

    private CollectionInfo collection() {
        if (collection == null) {
            collection = collections.reserve(name);
        }
        return collection;
    }

    private NodeEvent.Builder header() {
        return Documents.header(collection(), source.name(), conditions);
    }

    private static LoadChunk.Builder chunk(Exchange exchange, NodeBatch nodes) {
        return LoadChunk.newBuilder().setSequence(exchange.sequence()).setNodes(nodes);
    }
}
