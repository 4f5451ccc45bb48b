package io.sapwood.model.block;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.NodeKind;
import java.util.List;

/**
 * What one block gives to the seams of its neighbours.
 *
 * @param head its text up to the first space or break in the flow
 * @param tail its text after the last one
 * @param passable whether a word can run through all of it
 * @param depth that of its first row
 * @param containerDepth that of the deepest element that is open at its end and not inline
 */
record Edges(String head, String tail, boolean passable, int depth, int containerDepth) {
    private static final char BREAK = ' ';

    static Edges of(Settings settings, Anchor anchor, List<Row> rows) {
        FlowBreaks breaks = new FlowBreaks(settings, anchor);
        StringBuilder text = new StringBuilder();
        for (Row row : rows) {
            if (breaks.breaksAt(row.kind(), row.depth(), row.name())) {
                text.append(BREAK);
            }
            if (row.kind() == NodeKind.TEXT) {
                text.append(row.value());
            }
        }
        String head = firstWord(text);
        return new Edges(
                head,
                lastWord(text),
                head.length() == text.length() && head.length() < Seams.REACH_CHARS,
                anchor.path().size(),
                breaks.containerDepth());
    }

    /** Whether only inline elements end between this block and the next. */
    boolean flowsInto(Edges next) {
        return containerDepth < next.depth;
    }

    /** The text before the first space, as far as a seam reaches and in whole code points. */
    static String firstWord(CharSequence text) {
        int end = 0;
        while (end < text.length() && end < Seams.REACH_CHARS && text.charAt(end) > BREAK) {
            end += Character.charCount(Character.codePointAt(text, end));
        }
        return text.subSequence(0, end).toString();
    }

    static String lastWord(CharSequence text) {
        int start = text.length();
        while (start > 0 && text.length() - start < Seams.REACH_CHARS && text.charAt(start - 1) > BREAK) {
            start -= Character.charCount(Character.codePointBefore(text, start));
        }
        return text.subSequence(start, text.length()).toString();
    }
}
