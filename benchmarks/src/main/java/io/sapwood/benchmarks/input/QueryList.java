package io.sapwood.benchmarks.input;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Queries that are kept in one file, each after a line {@code (: query NAME :)}. What precedes the first is ignored. */
public final class QueryList {
    private static final Pattern HEADING = Pattern.compile("^\\(: query (\\S.*?) :\\)\\h*$", Pattern.MULTILINE);

    private QueryList() {}

    /**
     * The queries by name, in the order of the text.
     *
     * @param origin what errors call the text
     */
    public static Map<String, String> parse(String text, String origin) throws IOException {
        List<MatchResult> headings = HEADING.matcher(text).results().toList();
        if (headings.isEmpty()) {
            throw new IOException(origin + " holds no query. Put a line \"(: query NAME :)\" before each.");
        }
        Map<String, String> queries = new LinkedHashMap<>();
        for (int i = 0; i < headings.size(); i++) {
            String name = headings.get(i).group(1);
            int end = i + 1 < headings.size() ? headings.get(i + 1).start() : text.length();
            String query = text.substring(headings.get(i).end(), end).strip();
            if (query.isEmpty()) {
                throw new IOException("The query \"" + name + "\" in " + origin + " is empty.");
            }
            if (queries.put(name, query) != null) {
                throw new IOException(origin + " has two queries called \"" + name + "\".");
            }
        }
        return queries;
    }
}
