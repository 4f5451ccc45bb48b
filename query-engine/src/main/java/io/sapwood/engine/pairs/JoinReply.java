package io.sapwood.engine.pairs;

import com.fasterxml.jackson.core.JsonGenerator;
import io.sapwood.engine.Cancellation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.guard.Guard;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Json;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.StoredDocument;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;

/**
 * The JSON reply to a join request: {@code pairs}, then {@code count}, then {@code plan} if it was asked for. Pairs are written
 * as they are found, so a reply of any length takes little memory.
 */
public final class JoinReply {
    private static final int HELD_BYTES = 64 << 10;

    private final OutputStream out;
    private final Duration timeout;
    private final Cancellation cancellation;
    private long startedNanos = System.nanoTime();

    private JoinReply(OutputStream out, Duration timeout, Cancellation cancellation) {
        this.out = out;
        this.timeout = timeout;
        this.cancellation = cancellation;
    }

    /**
     * Runs the join on the caller's thread. The stream may block, which does not count against the time limit, and is neither
     * flushed nor closed. It gets nothing until the reply is complete or 64 KB long, so most errors come first.
     */
    public static void write(
            JoinRequest request,
            StoredCollection collection,
            OutputStream out,
            QueryEngine engine,
            Cancellation cancellation)
            throws IOException {
        try {
            engine.withinMemory(() -> new JoinReply(
                            out, cancellation.timeout(engine.limits().timeout()), cancellation)
                    .write(request, collection));
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    private void write(JoinRequest request, StoredCollection collection) throws IOException {
        CollectionJoin join = new CollectionJoin(collection, request);
        // Closed only on success: closing would finish the JSON of a failed join and send it.
        JsonGenerator json = Json.MAPPER.createGenerator(new BufferedOutputStream(new Client(), HELD_BYTES));
        json.writeStartObject();
        json.writeArrayFieldStart("pairs");
        long count = join.run(
                (document, ancestor, descendant) -> writePair(json, document, ancestor, descendant), this::check);
        json.writeEndArray();
        json.writeNumberField("count", count);
        if (request.explain()) {
            json.writeObjectField("plan", join.plan());
        }
        json.writeEndObject();
        json.close();
    }

    private static void writePair(JsonGenerator json, StoredDocument document, long ancestor, long descendant) {
        try {
            json.writeStartObject();
            json.writeStringField("document", document.name());
            json.writeNumberField("ancestor", document.publicId(document.id(ancestor)));
            json.writeNumberField("descendant", document.publicId(document.id(descendant)));
            json.writeEndObject();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void check() {
        Guard.check();
        cancellation.check();
        if (System.nanoTime() - startedNanos > timeout.toNanos()) {
            throw ErrorCode.QUERY_TIMEOUT.error("The join was stopped at its time limit of " + timeout.toMillis()
                    + " ms. Ask for fewer pairs with \"limit\", or name a \"document\".");
        }
    }

    /** The caller's stream, with the clock stopped while it is written to. */
    private final class Client extends OutputStream {
        @Override
        public void write(int oneByte) throws IOException {
            write(new byte[] {(byte) oneByte}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            long before = System.nanoTime();
            out.write(bytes, offset, length);
            startedNanos += System.nanoTime() - before;
        }
    }
}
