package io.sapwood.ingest.route;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import io.sapwood.edge.call.Call;
import io.sapwood.edge.call.WriteReply;
import io.sapwood.ingest.gateway.Budget;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.ingest.update.UpdateParts;
import io.sapwood.ingest.update.UpdateQueryParser;
import io.sapwood.ingest.write.CollectionAdmin;
import io.sapwood.ingest.write.Documents;
import io.sapwood.ingest.write.ZipBatch;
import io.sapwood.ingest.xml.Notation;
import io.sapwood.ingest.xml.XmlSource;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.condition.Conditional;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Token;
import io.sapwood.model.wire.Conditions;
import io.sapwood.model.wire.Update;
import io.sapwood.model.wire.Written;
import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** What each route does. A handler starts on the event loop, and leaves it for anything that may block. */
public final class WriteHandlers implements AutoCloseable {
    /** An update up to this size costs less to parse on the event loop than to hand to another thread. */
    private static final int SMALL_UPDATE_BYTES = 16 << 10;

    private static final int MAX_SETTINGS_BYTES = 1 << 20;
    private static final int STEP_BYTES = 64 << 10;

    private final Limits limits;
    private final Documents documents;
    private final CollectionAdmin collections;
    private final UploadThreads uploads;

    /** The bodies that are being gathered and parsed whole. */
    private final Budget gathering;

    public WriteHandlers(Limits limits, Documents documents, CollectionAdmin collections) {
        this.limits = limits;
        this.documents = documents;
        this.collections = collections;
        uploads = new UploadThreads(limits);
        gathering = new Budget(limits, Limit.PENDING_UPDATE_BYTES);
    }

    CompletableFuture<WriteReply> putDocument(Call call) {
        String collection = call.collection();
        String name = call.name();
        Conditions conditions = WriteHeaders.conditions(call);
        Charset charset = WriteHeaders.charset(call);
        Notation notation = Notation.of(call.parameters(), call.header("Content-Type"));
        String schema = WriteHeaders.schema(call);
        limits.check(Limit.DOCUMENT_BYTES, call.declaredLength());
        return uploads.read(
                        call,
                        (body, inflation) -> documents.load(
                                collection, new XmlSource(name, body, charset, notation), conditions, schema, true))
                .thenApply(WriteReplies::ofDocument);
    }

    CompletableFuture<WriteReply> putBatch(Call call) {
        String collection = call.collection();
        Conditions conditions = WriteHeaders.conditions(call);
        Charset charset = WriteHeaders.charset(call);
        Notation notation = Notation.of(call.parameters(), null);
        String schema = WriteHeaders.schema(call);
        ZipBatch batch = new ZipBatch(
                limits,
                (name, bytes) -> documents.load(
                        collection, new XmlSource(name, bytes, charset, notation), conditions, schema, false));
        return uploads.read(call, batch::run)
                .thenApply(outcomes -> WriteReplies.ofBatch(outcomes, collections.token()));
    }

    CompletableFuture<WriteReply> updateDocument(Call call) {
        String collection = call.collection();
        String name = call.name();
        Conditions conditions = WriteHeaders.conditions(call);
        limits.check(Limit.UPDATE_BYTES, call.declaredLength());
        Function<Update, CompletableFuture<Written>> blocking =
                update -> documents.update(collections.require(collection), name, update, conditions);
        if (!isSmall(call)) {
            return gather(call, Limit.UPDATE_BYTES, json -> blocking.apply(documents.parseUpdate(json)))
                    .thenApply(WriteReplies::ofDocument);
        }
        return uploads.shortBody(call)
                .thenCompose(json -> {
                    Update update = documents.parseUpdate(json);
                    Optional<CollectionInfo> known = collections.findKnown(collection);
                    return known.isPresent() && !UpdateParts.needed(update)
                            ? documents.update(known.get(), name, update, conditions)
                            : uploads.run(() -> blocking.apply(update));
                })
                .thenApply(WriteReplies::ofDocument);
    }

    CompletableFuture<WriteReply> update(Call call) {
        String collection = call.collection();
        Conditions conditions = WriteHeaders.conditions(call);
        limits.check(Limit.UPDATE_BYTES, call.declaredLength());
        Optional<CollectionInfo> known = collections.findKnown(collection);
        Function<byte[], CompletableFuture<Written>> send = json -> {
            UpdateQueryParser query = documents.parseQuery(json);
            return documents.update(known.orElseGet(() -> collections.require(collection)), query, conditions);
        };
        return (known.isPresent() && isSmall(call)
                        ? uploads.shortBody(call).thenCompose(send)
                        : gather(call, Limit.UPDATE_BYTES, send))
                .thenApply(WriteReplies::ofQuery);
    }

    private static boolean isSmall(Call call) {
        return call.declaredLength() > 0
                && call.declaredLength() <= SMALL_UPDATE_BYTES
                && !WriteHeaders.isGzipped(call);
    }

    CompletableFuture<WriteReply> deleteDocument(Call call) {
        String collection = call.collection();
        String name = call.name();
        Conditions conditions = WriteHeaders.conditions(call);
        return uploads.run(() -> documents.delete(collections.require(collection), name, conditions))
                .thenApply(WriteReplies::ofDeletion);
    }

    CompletableFuture<WriteReply> purgeHistory(Call call) {
        String collection = call.collection();
        String name = call.name();
        return uploads.run(() -> documents.purge(collections.require(collection), name))
                .thenApply(written -> WriteReplies.of(false, Json.object(), Token.parse(written.getToken())));
    }

    CompletableFuture<WriteReply> putCollection(Call call) {
        Conditional conditional = call.conditional();
        String collection = call.collection();
        return uploads.read(call, (body, inflation) -> {
            byte[] json = body.readNBytes(MAX_SETTINGS_BYTES + 1);
            if (json.length > MAX_SETTINGS_BYTES) {
                throw ErrorCode.LIMIT_EXCEEDED.error("The settings are over the limit of 1 MiB. To store a document,"
                        + " PUT it to /v1/collections/" + collection + "/documents/{name}.");
            }
            return completedFuture(WriteReplies.ofCollection(
                    collections.configure(collection, json, conditional), collections.token()));
        });
    }

    CompletableFuture<WriteReply> deleteCollection(Call call) {
        Conditional conditional = call.conditional();
        String collection = call.collection();
        return uploads.run(() -> {
            collections.drop(collection, conditional);
            return catalogChanged(false);
        });
    }

    CompletableFuture<WriteReply> putResource(Call call) {
        Conditional conditional = call.conditional();
        String collection = call.collection();
        String name = call.name();
        limits.check(Limit.RESOURCE_BYTES, call.declaredLength());
        return gather(
                call,
                Limit.RESOURCE_BYTES,
                content -> catalogChanged(
                        collections.putResource(collection, name, ByteString.copyFrom(content), conditional)));
    }

    CompletableFuture<WriteReply> deleteResource(Call call) {
        Conditional conditional = call.conditional();
        String collection = call.collection();
        String name = call.name();
        return uploads.run(() -> {
            collections.deleteResource(collection, name, conditional);
            return catalogChanged(false);
        });
    }

    private CompletableFuture<WriteReply> catalogChanged(boolean created) {
        return completedFuture(WriteReplies.of(created, Json.object(), collections.token()));
    }

    /** Reads a whole body on an upload thread, and counts it against the budget until the action returns. */
    private <T> CompletableFuture<T> gather(Call call, Limit limit, Function<byte[], CompletableFuture<T>> action) {
        return uploads.read(call, (body, inflation) -> {
            ByteArrayOutputStream whole = new ByteArrayOutputStream();
            try {
                for (byte[] step = body.readNBytes(STEP_BYTES); step.length > 0; step = body.readNBytes(STEP_BYTES)) {
                    limits.check(limit, (long) whole.size() + step.length);
                    gathering.take(step.length, 0);
                    whole.writeBytes(step);
                }
                return action.apply(whole.toByteArray());
            } finally {
                gathering.giveBack(whole.size());
            }
        });
    }

    @Override
    public void close() {
        uploads.close();
    }
}
