package io.sapwood.ingest.write;

import io.sapwood.ingest.gateway.Exchange;
import io.sapwood.ingest.gateway.Gateway;
import io.sapwood.ingest.update.ConditionParser;
import io.sapwood.ingest.update.UpdateParser;
import io.sapwood.ingest.update.UpdateParts;
import io.sapwood.ingest.update.UpdateQueryParser;
import io.sapwood.ingest.xml.XmlParser;
import io.sapwood.ingest.xml.XmlSource;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.catalog.Library;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.wire.Conditions;
import io.sapwood.model.wire.DeleteDocument;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.PurgeHistory;
import io.sapwood.model.wire.Update;
import io.sapwood.model.wire.UpdatePart;
import io.sapwood.model.wire.Written;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Writes to documents. Safe for any thread.
 *
 * <p>A method returns once it has sent its write, and blocks only where it says so. What it can refuse by itself it
 * throws; the labeler's verdict comes in the future.
 */
public final class Documents {
    private final Gateway gateway;
    private final CollectionAdmin collections;
    private final XmlParser xml;
    private final UpdateParser updates;
    private final Validator validator;

    public Documents(
            Gateway gateway, CollectionAdmin collections, XmlParser xml, UpdateParser updates, Validator validator) {
        this.validator = validator;
        this.gateway = gateway;
        this.collections = collections;
        this.xml = xml;
        this.updates = updates;
    }

    /**
     * Stores a document, and creates its collection if there is none. Blocks while it reads and sends.
     *
     * @param schema the name of the resource by which it must be valid
     * @param alone false for one of a batch
     */
    public CompletableFuture<Written> load(
            String collection, XmlSource source, Conditions conditions, @Nullable String schema, boolean alone)
            throws IOException {
        Optional<CollectionInfo> existing = collections.find(collection);
        if (existing.isEmpty() && conditions.getMustExist()) {
            throw ErrorCode.VERSION_MISMATCH.error(
                    "If-Match needs the document to exist, and there is no collection \"" + collection + "\".");
        }
        Library library = existing.map(CollectionInfo::library).orElse(Library.NONE);
        boolean strips =
                existing.map(CollectionInfo::settings).orElse(Settings.DEFAULTS).stripWhitespace();
        DocumentSender.Parser plain = (input, sink) -> xml.parse(input, library.resources(), strips, sink);
        DocumentSender.Parser parser = schema == null
                ? plain
                : (input, sink) -> validator.parse(checked -> plain.parse(input, checked), sink, library, schema);
        return new DocumentSender(gateway, collections, collection, source, conditions).run(parser, existing, alone);
    }

    public Update parseUpdate(byte[] json) {
        return updates.parse(json);
    }

    /** Blocks only for an update that {@linkplain UpdateParts#needed needs parts}. */
    public CompletableFuture<Written> update(
            CollectionInfo collection, String document, Update update, Conditions conditions) {
        NodeEvent.Builder header =
                header(collection, document, ConditionParser.sealed(conditions, NodeEvent.BodyCase.UPDATE, update));
        return UpdateParts.needed(update)
                ? sendInParts(gateway.open(header), update)
                : gateway.submit(header.setUpdate(update));
    }

    public UpdateQueryParser parseQuery(byte[] json) {
        return updates.parseQuery(json);
    }

    public CompletableFuture<Written> update(
            CollectionInfo collection, UpdateQueryParser query, Conditions conditions) {
        return gateway.submit(
                header(collection, query.document(), query.seal(conditions)).setQuery(query.query()));
    }

    public CompletableFuture<Written> delete(CollectionInfo collection, String document, Conditions conditions) {
        DeleteDocument delete = DeleteDocument.getDefaultInstance();
        Conditions sealed = ConditionParser.sealed(conditions, NodeEvent.BodyCase.DELETE, delete);
        return gateway.submit(header(collection, document, sealed).setDelete(delete));
    }

    public CompletableFuture<Written> purge(CollectionInfo collection, String document) {
        return gateway.submit(header(collection, document, Conditions.getDefaultInstance())
                .setPurge(PurgeHistory.getDefaultInstance()));
    }

    static NodeEvent.Builder header(CollectionInfo collection, String document, Conditions conditions) {
        return NodeEvent.newBuilder()
                .setCollection(collection.name())
                .setCollectionId(collection.id())
                .setDocument(document)
                .setConditions(conditions);
    }

    private static CompletableFuture<Written> sendInParts(Exchange exchange, Update update) {
        try {
            for (UpdatePart part : UpdateParts.of(update)) {
                exchange.send(exchange.event().setUpdatePart(part), part.getLast());
            }
            return exchange.outcome();
        } catch (RuntimeException e) {
            exchange.abandon();
            throw e;
        }
    }
}
