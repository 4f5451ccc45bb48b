package io.sapwood.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.page.PageCursor;
import io.sapwood.engine.translate.CompiledQuery;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Fields;
import io.sapwood.model.json.Json;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The body of a query request, checked. Immutable. */
public final class QueryRequest {
    private static final List<String> FIELDS = List.of(
            "query",
            "document",
            "variables",
            "namespaces",
            "offset",
            "limit",
            "cursor",
            "after",
            "at",
            "engine",
            "explain",
            "indexes",
            "serialize",
            "hintsOnly");

    private final String query;
    private final @Nullable String document;
    private final JsonNode variables;
    private final Map<String, String> namespaces;
    private final long offset;
    private final long limit;
    private final @Nullable PageCursor cursor;
    private final @Nullable String after;
    private final @Nullable String at;
    private final boolean explain;
    private final boolean indexes;
    private final boolean sql;
    private final boolean serialize;
    private final boolean hintsOnly;

    private QueryRequest(Fields fields) {
        query = fields.string("query");
        document = fields.optionalString("document");
        variables = fields.object("variables");
        namespaces = fields.stringMap("namespaces");
        offset = fields.number("offset", 0, Long.MAX_VALUE, 0);
        limit = fields.number("limit", 0, Long.MAX_VALUE, Long.MAX_VALUE);
        after = fields.optionalString("after");
        at = fields.optionalString("at");
        explain = fields.bool("explain", false);
        indexes = fields.bool("indexes", true);
        hintsOnly = fields.bool("hintsOnly", false);
        String engine = Objects.requireNonNullElse(fields.optionalString("engine"), "native");
        sql = engine.equals("sql");
        if (!sql && !engine.equals("native")) {
            throw ErrorCode.BAD_REQUEST.error("There is no engine \"" + engine + "\". Choose \"native\" or \"sql\".");
        }
        if (sql && at != null) {
            throw ErrorCode.BAD_REQUEST.error(
                    "The SQL mirror holds only the present, so \"at\" needs the native engine.");
        }
        serialize = fields.bool("serialize", false);
        String next = fields.optionalString("cursor");
        if (serialize && (sql || explain || offset > 0 || fields.has("limit") || next != null)) {
            throw ErrorCode.BAD_REQUEST.error(
                    "A serialised result is one document. It has no pages and no explanation, and"
                            + " needs the native engine.");
        }
        if (sql && next != null) {
            throw ErrorCode.BAD_REQUEST.error("A cursor needs the native engine. With \"sql\", page by \"offset\".");
        }
        cursor = next == null ? null : PageCursor.parse(next, hash());
    }

    /** Throws a {@link SapwoodException} that names the field at fault. */
    public static QueryRequest parse(JsonNode body) {
        return new QueryRequest(new Fields(body, "The query request", ErrorCode.BAD_REQUEST, FIELDS));
    }

    /** The body of a request for so many items of a query, from a cursor on. */
    static byte[] encode(
            CompiledQuery.Source source, @Nullable String document, long wanted, @Nullable PageCursor cursor) {
        ObjectNode body = Json.object()
                .put("query", source.text())
                .put("document", document)
                .put("cursor", cursor == null ? null : cursor.toString())
                .put("limit", wanted == Long.MAX_VALUE ? wanted : wanted - 1);
        source.namespaces().forEach(body.putObject("namespaces")::put);
        return body.set("variables", source.variables()).toString().getBytes(UTF_8);
    }

    /** The token of a write that the snapshot must show. Waiting for it is the caller's job. */
    public @Nullable String after() {
        return after;
    }

    /** A token or a time, as of which the collection is read. Finding that state is the caller's job. */
    public @Nullable String at() {
        return at;
    }

    /** Whether the SQL engine is asked for. Choosing the engine is the caller's job. */
    public boolean isSql() {
        return sql && !hintsOnly;
    }

    /** Whether the result is wanted as its output declarations say, and not as items. */
    public boolean serializes() {
        return serialize && !hintsOnly;
    }

    /** How many items decide the reply: those before the page, those on it, and one to tell that there are more. */
    public long itemsNeeded() {
        return limit >= Long.MAX_VALUE - offset ? Long.MAX_VALUE : offset + limit + 1;
    }

    public String query() {
        return query;
    }

    public @Nullable String document() {
        return document;
    }

    CompiledQuery.Source source() {
        return new CompiledQuery.Source(query, namespaces, variables, document != null, indexes);
    }

    long offset() {
        return offset;
    }

    long limit() {
        return limit;
    }

    @Nullable
    PageCursor cursor() {
        return cursor;
    }

    /** The same for all pages of a query, in any process. */
    int hash() {
        return Objects.hash(query, document);
    }

    boolean hintsOnly() {
        return hintsOnly;
    }

    boolean explain() {
        return explain;
    }

    boolean indexes() {
        return indexes;
    }
}
