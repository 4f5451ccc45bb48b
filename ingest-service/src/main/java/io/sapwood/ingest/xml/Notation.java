package io.sapwood.ingest.xml;

import io.sapwood.model.error.ErrorCode;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a request says of how its documents are written.
 *
 * @param stated the format that it names outright
 * @param typed the format of its media type
 * @param separator of CSV, or 0 if the text is to show it
 * @param header whether the first line of CSV names the fields
 */
public record Notation(@Nullable Format stated, @Nullable Format typed, char separator, boolean header) {
    public static final Notation UNSTATED = new Notation(null, null, '\0', true);

    private static final int HEAD_BYTES = 1_024;

    /** Each is named as the files that have it end. */
    public enum Format {
        XML,
        JSON,
        JSONL,
        CSV,
        TSV;

        private static @Nullable Format named(String name) {
            return switch (name.toLowerCase(Locale.ROOT)) {
                case "xml" -> XML;
                case "json" -> JSON;
                case "jsonl", "ndjson", "x-ndjson" -> JSONL;
                case "csv" -> CSV;
                case "tsv", "tab-separated-values" -> TSV;
                default -> null;
            };
        }
    }

    /** Reads the parameters {@code format}, {@code separator} and {@code header}. */
    public static Notation of(Map<String, String> parameters, @Nullable String contentType) {
        String format = parameters.get("format");
        if (format != null && Format.named(format) == null) {
            throw ErrorCode.BAD_REQUEST.error(
                    "There is no format \"" + format + "\". Choose xml, json, jsonl, csv or tsv.");
        }
        String separator = parameters.getOrDefault("separator", "");
        if (!separator.matches("(?i)tab|[^\"\\r\\n\\x{10000}-\\x{10FFFF}]?")) {
            throw ErrorCode.BAD_REQUEST.error("The separator must be one character, such as \";\", or \"tab\".");
        }
        String type = Objects.requireNonNullElse(contentType, "").toLowerCase(Locale.ROOT);
        String header = parameters.getOrDefault("header", type.contains("header=absent") ? "absent" : "present");
        if (!header.matches("present|absent")) {
            throw ErrorCode.BAD_REQUEST.error("The header is \"present\" or \"absent\", not \"" + header + "\".");
        }
        String essence = type.split(";", -1)[0].strip();
        Format typed = Format.named(essence.substring(Math.max(essence.indexOf('/'), essence.lastIndexOf('+')) + 1));
        return new Notation(
                format == null ? null : Format.named(format),
                // Clients call any upload XML.
                typed == Format.XML ? null : typed,
                separator.isEmpty() ? '\0' : separator.length() > 1 ? '\t' : separator.charAt(0),
                header.equals("present"));
    }

    /** By the request, or else by the ending of the document's name. */
    Format expected(String name) {
        Format format = stated != null ? stated : typed;
        if (format == null && name.contains(".")) {
            format = Format.named(name.substring(name.lastIndexOf('.') + 1));
        }
        return Objects.requireNonNullElse(format, Format.XML);
    }

    /** XML is stored as XML whatever its name or media type, as an export of a JSON document is. Leaves the stream as it was. */
    boolean isOverruledBy(InputStream markable) throws IOException {
        markable.mark(HEAD_BYTES);
        byte[] head = markable.readNBytes(HEAD_BYTES);
        markable.reset();
        for (byte next : head) {
            // All others are blanks, or belong to a byte-order mark or a wide encoding.
            if ((next & 0xFF) > ' ' && "\u00EF\u00BB\u00BF\u00FE\u00FF".indexOf(next & 0xFF) < 0) {
                return stated == null && next == '<';
            }
        }
        return false;
    }
}
