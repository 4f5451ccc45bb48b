package io.sapwood.engine.search;

import java.util.ArrayList;
import java.util.List;

/** A snippet being written: one line of plain text, and the parts of it that matched. */
final class Snippet {
    private static final String GAP = "…";

    private final StringBuilder text = new StringBuilder();
    private final List<Hit.Span> matches = new ArrayList<>();
    private boolean spaceDue;

    /** Appends text with each run of white space as one space. */
    void append(String source, int from, int to) {
        for (int at = from; at < to; at++) {
            if (source.charAt(at) <= ' ') {
                spaceDue = true;
            } else {
                flushSpace();
                text.append(source.charAt(at));
            }
        }
    }

    void appendMatch(String source, int from, int to) {
        flushSpace();
        int start = text.length();
        append(source, from, to);
        matches.add(new Hit.Span(start, text.length()));
    }

    /** Marks that something is left out here. */
    void appendGap() {
        if (!text.toString().endsWith(GAP)) {
            spaceDue = true;
            append(GAP, 0, GAP.length());
        }
        spaceDue = true;
    }

    String text() {
        return text.toString();
    }

    List<Hit.Span> matches() {
        return List.copyOf(matches);
    }

    private void flushSpace() {
        if (spaceDue && !text.isEmpty()) {
            text.append(' ');
        }
        spaceDue = false;
    }
}
