package io.sapwood.ingest.limit;

import java.util.Locale;

/** Every limit of the service, with its default. */
public enum Limit {
    DOCUMENT_BYTES(16L << 30, "bytes in one document"),
    TEXT_BYTES(64 << 20, "bytes in one text node"),
    MARKUP_BYTES(32 << 20, "bytes in one tag, comment, processing instruction or DOCTYPE"),
    DEPTH(100_000, "levels of nesting"),
    ATTRIBUTES(10_000, "attributes on one element"),
    NAMES(250_000, "distinct names and namespaces in one document"),
    NAME_CHARS(4_096, "characters in one name, namespace URI or DOCTYPE identifier"),
    TOTAL_NAME_CHARS(32 << 20, "characters in the distinct names and namespaces of one document"),
    ENTITY_DEPTH(100, "levels of entities within entities"),
    EXPANSION_CHARS(10_000_000, "characters from entities and default attributes"),
    EXPANSION_RATIO(20, "characters of expansion for each byte of the document"),
    DTD_DEPTH(500, "levels of brackets in a DTD's content model"),
    DTD_MEMORY_BYTES(128 << 20, "bytes of memory to read one DTD"),
    DTD_MILLIS(5_000, "milliseconds of processor time to read one DTD"),
    ID_BYTES(256 << 10, "bytes in the names that a DTD gives for IDs and references to them"),
    COLUMNS(10_000, "fields in one line of CSV"),
    INFLATION_BYTES(32 << 20, "bytes of decompressed data"),
    INFLATION_RATIO(200, "bytes of data for each compressed byte"),
    BATCH_DOCUMENTS(100_000, "documents in one batch"),
    RESOURCE_BYTES(7 << 20, "bytes in one resource"),
    TOTAL_RESOURCE_BYTES(64 << 20, "bytes in the resources of one collection"),
    RESOURCES(10_000, "resources in one collection"),
    UPDATE_BYTES(32 << 20, "bytes in one update"),
    UPDATE_TOKENS(2_000_000, "JSON tokens in one update"),
    UPLOADS(32, "uploads being read"),
    SLOW_UPLOADS(96, "uploads that wait for their clients"),
    WAITING_UPLOADS(1_024, "uploads waiting to be read"),
    HELD_UPLOAD_BYTES(256 << 20, "bytes that uploads hold in unfinished nodes and in their names"),
    LOAD_WINDOW_BYTES(8 << 20, "unanswered bytes of one load"),
    PENDING_LOAD_BYTES(32 << 20, "unanswered bytes of all loads"),
    PENDING_UPDATE_BYTES(64 << 20, "unanswered bytes of all updates"),
    STREAM_BACKLOG(8_000, "streamed updates ahead of the labelers"),
    IDLE_MILLIS(60_000, "milliseconds of silence in an upload"),
    REPLY_MILLIS(120_000, "milliseconds without a reply from the labeler");

    private final long byDefault;
    private final String unit;

    Limit(long byDefault, String unit) {
        this.byDefault = byDefault;
        this.unit = unit;
    }

    /** The configuration key, such as {@code sapwood.ingest.max-depth}. */
    public String setting() {
        return "sapwood.ingest.max-" + name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    long byDefault() {
        return byDefault;
    }

    String unit() {
        return unit;
    }
}
