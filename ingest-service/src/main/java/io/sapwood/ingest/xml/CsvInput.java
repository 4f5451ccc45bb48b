package io.sapwood.ingest.xml;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvParser;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads one text of CSV as {@code <csv><record><name>Ash</name>…</record>…</csv>}. */
final class CsvInput {
    private static final Name ROOT = Name.of("csv");
    private static final Name RECORD = Name.of("record");
    private static final String UNNAMED = "entry";
    private static final int SAMPLE_CHARS = 32 << 10;

    /** Each record repeats the names, which are in the input only once. */
    private static final int MAX_NAME_CHARS = 64;

    /** Excel's way to name the separator. */
    private static final Pattern SEPARATOR_LINE = Pattern.compile("(?i)\"?sep=([^\"\\r\\n])\"?(?=[\\r\\n])");

    /** {@link Meter} keeps the limit. */
    private static final CsvFactory FACTORY = CsvFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build();

    private static final CsvFactory TRIMMING =
            FACTORY.rebuild().enable(CsvParser.Feature.TRIM_SPACES).build();

    private final Limits limits;
    private final DataNodes nodes;
    private final List<String> fields = new ArrayList<>();
    private final List<Name> columns = new ArrayList<>();
    private int namedColumns;
    private char separator;
    private boolean spaced;
    private int firstLine;
    private int line = 1;

    CsvInput(Limits limits, DataNodes nodes) {
        this.limits = limits;
        this.nodes = nodes;
    }

    void read(Reader characters, Notation.Format format, Notation notation) throws IOException {
        BufferedReader text = new BufferedReader(characters);
        inspectStart(text, format, notation);
        try (CsvParser parser = (spaced ? TRIMMING : FACTORY).createParser(text)) {
            parser.setSchema(CsvSchema.emptySchema().withColumnSeparator(separator));
            if (!nextLine(parser)) {
                throw malformed("The CSV is empty.");
            }
            firstLine = line;
            nodes.start(ROOT);
            if (notation.header()) {
                takeHeader();
            } else {
                fields.forEach(unused -> columns.add(Name.of(UNNAMED)));
                namedColumns = columns.size();
                takeRecord();
            }
            while (nextLine(parser)) {
                takeRecord();
            }
            nodes.end();
        } catch (JsonProcessingException e) {
            throw malformed("The CSV is malformed: " + e.getOriginalMessage()
                    + ". A field that starts with a quote must end with one, and doubles those within it.");
        }
    }

    private void inspectStart(BufferedReader text, Notation.Format format, Notation notation) throws IOException {
        CharBuffer start = CharBuffer.allocate(SAMPLE_CHARS);
        text.mark(SAMPLE_CHARS + 1);
        boolean whole = false;
        while (start.hasRemaining() && !whole) {
            whole = text.read(start) < 0;
        }
        text.reset();
        String sample = start.flip().toString();
        Matcher stated = SEPARATOR_LINE.matcher(sample);
        if (stated.lookingAt()) {
            // Its line stays, blank, so that the others keep their numbers.
            text.skip(stated.end());
            separator = stated.group(1).charAt(0);
            sample = sample.substring(stated.end());
        }
        if (notation.separator() != 0) {
            separator = notation.separator();
        } else if (separator == 0) {
            separator = format == Notation.Format.TSV ? '\t' : CsvSeparator.of(sample, whole);
        }
        spaced = CsvSeparator.isSpaced(sample, separator);
    }

    /** Reads the fields of the next line that is not blank. */
    private boolean nextLine(CsvParser parser) throws IOException {
        while (parser.nextToken() == JsonToken.START_ARRAY) {
            line = parser.currentLocation().getLineNr();
            nodes.at(line, 1);
            fields.clear();
            while (parser.nextToken() == JsonToken.VALUE_STRING) {
                fields.add(parser.getText());
                limits.check(Limit.COLUMNS, fields.size());
            }
            if (!fields.stream().allMatch(String::isBlank)) {
                fields.forEach(this::checkCharacters);
                return true;
            }
        }
        return false;
    }

    /** A heading that is not the name of its elements is kept in the root's attribute of that name. */
    private void takeHeader() {
        Set<String> taken = new HashSet<>(List.of("xmlns"));
        Map<String, Integer> repeats = new HashMap<>();
        for (String field : fields) {
            String heading = field.strip();
            limits.check(Limit.NAME_CHARS, heading.length());
            String plain = nameFor(heading);
            String name = plain;
            while (!taken.add(name)) {
                name = plain + "_" + (repeats.merge(plain, 1, Integer::sum) + 1);
            }
            columns.add(Name.of(name));
            if (!heading.isEmpty()) {
                namedColumns = columns.size();
                if (!name.equals(heading)) {
                    nodes.leaf(NodeKind.ATTRIBUTE, Name.of(name), heading);
                }
            }
        }
    }

    private static String nameFor(String heading) {
        StringBuilder name = new StringBuilder();
        heading.codePoints()
                .limit(MAX_NAME_CHARS)
                .forEach(next ->
                        name.appendCodePoint(XmlCharacters.isNcName("_" + Character.toString(next)) ? next : '_'));
        return name.isEmpty() ? UNNAMED : (XmlCharacters.isNcName(name.toString()) ? "" : "_") + name;
    }

    /** Spreadsheets pad lines with empty fields, which are dropped. */
    private void takeRecord() {
        int count = fields.size();
        while (count > namedColumns && fields.get(count - 1).isBlank()) {
            count--;
        }
        if (count != namedColumns) {
            throw malformed("The number of fields is " + count + " here, but " + namedColumns + " in line " + firstLine
                    + ", with " + CsvSeparator.describe(separator) + " between them. Remove any title or footer, put"
                    + " quotes around a field that holds the separator, or name another with --separator.");
        }
        nodes.start(RECORD);
        for (int i = 0; i < count; i++) {
            nodes.start(columns.get(i));
            nodes.text(fields.get(i));
            nodes.end();
        }
        nodes.end();
    }

    private void checkCharacters(String field) {
        for (int i = 0; i < field.length(); i++) {
            if (field.charAt(i) < ' ' && !XmlCharacters.isLegal(field.charAt(i))) {
                throw malformed(XmlCharacters.illegal(field.charAt(i)));
            }
        }
    }

    private SapwoodException malformed(String detail) {
        return ErrorCode.MALFORMED_CSV.error(detail, line, 1);
    }
}
