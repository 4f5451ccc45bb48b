package io.sapwood.ingest.xml;

import io.sapwood.model.error.ErrorCode;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the character between the fields of CSV, from its first lines. */
final class CsvSeparator {
    private static final Pattern QUOTED = Pattern.compile("(?<![^,;\\t|\\r\\n ])\"[^\"]*+(?:\"\"[^\"]*+)*+\"?");
    private static final int MAX_LINES = 50;

    /**
     * How one character would split the lines.
     *
     * @param usual how often it stands in the median line
     * @param even whether it does so in all
     */
    private record Split(char separator, long usual, boolean even) {}

    private static final Comparator<Split> LIKELIHOOD =
            Comparator.comparing(Split::even).thenComparingLong(Split::usual);

    private CsvSeparator() {}

    /** @param whole false if the last line may be cut short */
    static char of(String start, boolean whole) {
        List<String> all = QUOTED.matcher(start).replaceAll("q").lines().toList();
        List<String> lines = all.subList(0, whole || all.size() < 2 ? all.size() : all.size() - 1).stream()
                .filter(line -> !line.isBlank())
                .limit(MAX_LINES)
                .toList();
        List<Split> splits = Stream.of(',', ';', '\t', '|')
                .map(separator -> split(lines, separator))
                .filter(split -> split.usual > 0)
                .sorted(LIKELIHOOD.reversed())
                .toList();
        if (splits.size() > 1 && splits.get(1).even && LIKELIHOOD.compare(splits.get(0), splits.get(1)) == 0) {
            throw ErrorCode.MALFORMED_CSV.error(
                    "The fields could be separated by " + describe(splits.get(0).separator) + " or by "
                            + describe(splits.get(1).separator)
                            + ". Say which with --separator, or the parameter of that name.",
                    1,
                    1);
        }
        return splits.isEmpty() ? ',' : splits.get(0).separator;
    }

    /** Whether a space follows each separator of the first line, so that spaces around fields are no data. */
    static boolean isSpaced(String start, char separator) {
        String first = start.strip().lines().findFirst().orElse("");
        return separator > ' '
                && first.indexOf(separator) >= 0
                && first.replace(separator + " ", "").indexOf(separator) < 0;
    }

    static String describe(char separator) {
        return separator == '\t' ? "tabs" : "\"" + separator + "\"";
    }

    private static Split split(List<String> lines, char separator) {
        long[] counts = lines.stream()
                .mapToLong(
                        line -> line.chars().filter(next -> next == separator).count())
                .sorted()
                .toArray();
        return counts.length == 0
                ? new Split(separator, 0, true)
                : new Split(separator, counts[counts.length / 2], counts[0] == counts[counts.length - 1]);
    }
}
