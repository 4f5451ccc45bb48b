package io.sapwood.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import io.sapwood.engine.tree.Neighbours;
import io.sapwood.model.catalog.Library;
import io.sapwood.model.json.Json;
import io.sapwood.store.TestStore;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.TreeMap;

/** Runs queries on a store, for tests. */
public final class TestQueries implements AutoCloseable {
    private final QueryEngine engine;
    private final TestStore store;
    private Library library = Library.NONE;
    private Neighbours neighbours = Neighbours.NONE;
    private String mediaType;

    public TestQueries(TestStore store) {
        this(store, QueryLimits.defaults());
    }

    public TestQueries(TestStore store, QueryLimits limits) {
        this.store = store;
        engine = new QueryEngine(limits);
    }

    public static ObjectNode request(String query) {
        return Json.object().put("query", query);
    }

    /** Adds or replaces a resource. */
    public TestQueries resource(String name, String content) {
        Map<String, ByteString> resources = new TreeMap<>(library.resources());
        resources.put(name, ByteString.copyFromUtf8(content));
        library = new Library(library.version() + 1, resources);
        return this;
    }

    public Library library() {
        return library;
    }

    public void allow(Neighbours others) {
        neighbours = others;
    }

    /** That of the last serialised result. */
    public String mediaType() {
        return mediaType;
    }

    public QueryEngine engine() {
        return engine;
    }

    public String text(String query) {
        return text(request(query));
    }

    public String text(JsonNode request) {
        return run(request, ResultFormat.TEXT).toString(UTF_8);
    }

    public JsonNode json(JsonNode request) {
        return Json.parse(run(request, ResultFormat.JSON).toByteArray());
    }

    public void run(JsonNode request, ResultFormat format, OutputStream out, Cancellation cancellation) {
        store.read(collection -> {
            try {
                QueryRequest parsed = QueryRequest.parse(request);
                Subject subject = new Subject(collection, store.settings(), library, neighbours);
                if (parsed.serializes()) {
                    engine.serialize(parsed, subject, type -> mediaType = type, out, cancellation);
                } else {
                    engine.run(parsed, subject, format, out, cancellation);
                }
                return out;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
    }

    @Override
    public void close() {
        engine.close();
    }

    private ByteArrayOutputStream run(JsonNode request, ResultFormat format) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        run(request, format, out, new Cancellation());
        return out;
    }
}
