package io.sapwood.edge.call;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Map;

/** Where HTTP has what gRPC has in a field of the request. */
public enum Place {
    PATH,
    HEADER,
    PARAMETER,
    /** A field of the body, which is a JSON object. */
    FIELD,
    /** The whole body. */
    BODY;

    private static final Map<String, String> HEADERS = Map.of(
            "ifMatch", "If-Match",
            "ifNoneMatch", "If-None-Match",
            "idempotencyKey", "Idempotency-Key",
            "lastEventId", "Last-Event-ID",
            "charset", "Content-Type",
            "gzip", "Content-Encoding");

    /** The field is named as in JSON. */
    public static Place of(Operation operation, String field) {
        return switch (field) {
            case "collection", "name" -> PATH;
            case "data", "settings" -> BODY;
            default ->
                HEADERS.containsKey(field) ? HEADER : operation.body() == Operation.Body.JSON ? FIELD : PARAMETER;
        };
    }

    /** The name of the header for a field that is in one. */
    public static String header(String field) {
        return requireNonNull(HEADERS.get(field));
    }

    /** The headers that say something of a call. */
    public static Collection<String> headers() {
        return HEADERS.values();
    }
}
