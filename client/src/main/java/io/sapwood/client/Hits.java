package io.sapwood.client;

import java.util.List;

/** One page of a search's hits. Immutable. */
public final class Hits extends Answer {
    Hits(Json json) {
        super(json);
    }

    /** The number of all hits, whatever the page. */
    public long total() {
        return json.number("total");
    }

    /** The hits of this page. */
    public List<Hit> page() {
        return json.list("hits", Hit::new);
    }

    /** An element that holds all the words. Immutable. */
    public static final class Hit extends Answer {
        private Hit(Json json) {
            super(json);
        }

        public String document() {
            return json.text("document");
        }

        /** Its id within the document, which operations take. */
        public long node() {
            return json.number("node");
        }

        /** Such as {@code /book[1]/chapter[2]}. */
        public String path() {
            return json.text("path");
        }

        public double score() {
            return json.get("score").value() instanceof Number score ? score.doubleValue() : 0;
        }

        /** Plain text from around the matches. */
        public String snippet() {
            return json.text("snippet");
        }

        public List<Match> matches() {
            return json.list("matches", match -> new Match((int) match.number("start"), (int) match.number("end")));
        }
    }

    /** Where a word stands in a snippet, as {@link String#substring(int, int)} takes it. */
    public record Match(int start, int end) {}
}
