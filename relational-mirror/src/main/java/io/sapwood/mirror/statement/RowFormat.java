package io.sapwood.mirror.statement;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import io.sapwood.engine.guard.Guard;
import io.sapwood.mirror.table.Rows;
import io.sapwood.model.json.Json;
import java.io.BufferedOutputStream;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** How the rows of a caller's statement are sent. They are written as they come. */
public enum RowFormat {
    JSON,

    /** RFC 4180, with a line of names. Null is nothing, and the empty string is two quotes. */
    CSV;

    private static final int HELD_BYTES = 64 << 10;

    /** What a spreadsheet would run. A number with a sign is harmless. */
    private static final Pattern FORMULA =
            Pattern.compile("(?![-+]\\d*+\\.?\\d++\\z)(?:[\\t\\r\\n]|[\\s\\p{Z}]*+[-+=@－＋＝＠])");

    /** A spreadsheet may also split at semicolons and tabs. */
    private static final Pattern NEEDS_QUOTES = Pattern.compile("\\A\\z|[\",;\\t\\r\\n]");

    /** The stream gets nothing until the reply is complete or 64 KB long, so most errors come first. It is not closed. */
    public void write(Rows rows, OutputStream stream) throws IOException {
        OutputStream out = new BufferedOutputStream(stream, HELD_BYTES);
        if (this == JSON) {
            writeJson(rows, Json.MAPPER.createGenerator(out));
        } else {
            writeCsv(rows, new BufferedWriter(new OutputStreamWriter(out, UTF_8)));
        }
    }

    private static void writeJson(Rows rows, JsonGenerator json) throws IOException {
        List<String> columns = rows.columns();
        json.writeStartObject();
        json.writeArrayFieldStart("columns");
        for (String name : columns) {
            json.writeString(name);
        }
        json.writeEndArray();
        json.writeArrayFieldStart("rows");
        while (rows.next()) {
            Guard.check();
            json.writeStartArray();
            for (int column = 0; column < columns.size(); column++) {
                writeJson(rows.plain(column), json);
            }
            json.writeEndArray();
        }
        json.writeEndArray();
        json.writeEndObject();
        json.flush();
    }

    private static void writeJson(@Nullable Object value, JsonGenerator json) throws IOException {
        if (value == null) {
            json.writeNull();
        } else if (value instanceof Number number) {
            json.writeNumber(digits(number));
        } else if (value instanceof Boolean truth) {
            json.writeBoolean(truth);
        } else if (value instanceof List<?> members) {
            json.writeStartArray();
            for (Object member : members) {
                writeJson(member, json);
            }
            json.writeEndArray();
        } else {
            json.writeString(value.toString());
        }
    }

    private static void writeCsv(Rows rows, Writer out) throws IOException {
        List<String> columns = rows.columns();
        out.write(columns.stream().map(RowFormat::cell).collect(Collectors.joining(",", "", "\r\n")));
        while (rows.next()) {
            Guard.check();
            for (int column = 0; column < columns.size(); column++) {
                out.append(cell(rows.plain(column))).append(column + 1 < columns.size() ? "," : "\r\n");
            }
        }
        out.flush();
    }

    private static String cell(@Nullable Object value) {
        if (value == null || value instanceof Number) {
            return value == null ? "" : digits((Number) value);
        }
        String text = value instanceof List ? Json.MAPPER.valueToTree(value).toString() : value.toString();
        String inert = FORMULA.matcher(text).lookingAt() ? "'" + text : text;
        return NEEDS_QUOTES.matcher(inert).find() ? '"' + inert.replace("\"", "\"\"") + '"' : inert;
    }

    /** Without an exponent, unless that would take many zeros, and without zeros at the end of a fraction. */
    private static String digits(Number number) {
        if (number instanceof Long || number instanceof Integer) {
            return number.toString();
        }
        BigDecimal decimal = new BigDecimal(number.toString()).stripTrailingZeros();
        return Math.abs(decimal.scale()) <= 20 ? decimal.toPlainString() : decimal.toString();
    }
}
