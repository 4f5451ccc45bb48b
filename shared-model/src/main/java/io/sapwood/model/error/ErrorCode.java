package io.sapwood.model.error;

import java.util.Locale;

/** Every error that Sapwood itself reports. Queries add the codes of the W3C. A code never changes its meaning. */
public enum ErrorCode {
    BAD_REQUEST(400),
    BAD_NAME(400),
    BAD_SETTING(400),
    BAD_TOKEN(400),
    BAD_CURSOR(400),
    BAD_SEARCH(400),
    BAD_SQL(400),
    BAD_VIEW(400),
    BAD_OPERATION(400),
    BAD_ENCODING(400),
    MALFORMED_CSV(400),
    MALFORMED_JSON(400),
    MALFORMED_XML(400),
    UNAUTHENTICATED(401),
    FORBIDDEN(403),
    NOT_FOUND(404),
    COLLECTION_NOT_FOUND(404),
    DOCUMENT_NOT_FOUND(404),
    RESOURCE_NOT_FOUND(404),
    VERSION_NOT_FOUND(404),
    METHOD_NOT_ALLOWED(405),
    NOT_ACCEPTABLE(406),
    SETTINGS_CONFLICT(409),
    NOT_MIRRORED(409),
    NOT_ATOMIC(409),
    WRITE_CONFLICT(409),
    VERSION_GONE(410),
    VERSION_MISMATCH(412),
    LIMIT_EXCEEDED(413),
    UNSUPPORTED_MEDIA_TYPE(415),
    COLLECTION_NOT_SERVED(421),
    MISSING_RESOURCE(422),
    INVALID_DOCUMENT(422),
    BAD_SCHEMA(422),
    NO_MATCH(422),
    BAD_TARGET(422),
    ILL_FORMED_RESULT(422),
    IDEMPOTENCY_KEY_REUSED(422),
    QUERY_TIMEOUT(422),
    QUERY_TOO_LARGE(422),
    QUERY_CANCELLED(422),
    NOT_TRANSLATABLE(422),
    WRITE_SKIPPED(422),
    TOO_MANY_REQUESTS(429),
    INTERNAL(500),
    BAD_ENDPOINT(500),
    UNAVAILABLE(503),
    OUTCOME_UNKNOWN(504),
    DEADLINE_EXCEEDED(504),
    DISK_FULL(507);

    private final int status;

    ErrorCode(int status) {
        this.status = status;
    }

    public int status() {
        return status;
    }

    /** The code as callers see it, such as {@code malformed-xml}. */
    public String code() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public boolean is(Throwable failure) {
        return failure instanceof SapwoodException error && error.code().equals(code());
    }

    /** An error of this kind. The detail names the cause and, where there is one, the cure. */
    public SapwoodException error(String detail) {
        return new SapwoodException(status, code(), detail, 0, 0);
    }

    public SapwoodException error(String detail, int line, int column) {
        return new SapwoodException(status, code(), detail, line, column);
    }
}
