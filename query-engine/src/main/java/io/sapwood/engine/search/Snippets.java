package io.sapwood.engine.search;

import com.carrotsearch.hppc.LongHashSet;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.word.Words;
import java.util.BitSet;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** Cuts snippets from one document: for each phrase its first occurrence in the hit, with some text on either side. */
final class Snippets {
    /** About how much text surrounds the matches of one snippet, shared among its phrases. */
    private static final int CONTEXT_CHARS = 160;

    private static final int LEAST_MARGIN_CHARS = 20;

    private final SearchContext context;
    private final StoredDocument document;
    private final Query query;

    Snippets(SearchContext context, StoredDocument document, Query query) {
        this.context = context;
        this.document = document;
        this.query = query;
    }

    Snippet of(long element, List<? extends Witnesses> witnesses) {
        long end = document.subtreeEnd(element);
        SortedMap<Long, BitSet> phrasesByText = new TreeMap<>();
        int shown = 0;
        for (int phrase = 0; phrase < query.wanted().size(); phrase++) {
            context.checkTime();
            Witnesses all = witnesses.get(phrase);
            if (all.countIn(element, end) > 0) {
                phrasesByText
                        .computeIfAbsent(all.firstTextIn(document, element, end), text -> new BitSet())
                        .set(phrase);
                shown++;
            }
        }
        int margin = Math.max(CONTEXT_CHARS / 2 / shown, LEAST_MARGIN_CHARS);
        Snippet snippet = new Snippet();
        LongHashSet done = new LongHashSet();
        for (long text : phrasesByText.keySet()) {
            if (!done.contains(text)) {
                Flow flow = new Flow(document, context.inlineElements(), text);
                done.addAll(flow.nodes());
                append(flow, phrasesByText, margin, snippet);
            }
        }
        return snippet;
    }

    private void append(Flow flow, SortedMap<Long, BitSet> phrasesByText, int margin, Snippet snippet) {
        String text = flow.text();
        Words words = context.splitter().split(text);
        BitSet matched = new BitSet();
        BitSet kept = new BitSet();
        for (Match match : query.matchesIn(words, context::step)) {
            if (query.isWanted(match)) {
                matched.set(words.start(match.first()), words.end(match.last()));
                BitSet due = phrasesByText.get(flow.nodeAt(words.start(match.first())));
                if (due != null && due.get(match.phrase())) {
                    kept.set(
                            marginStart(words, match.first(), margin),
                            marginEnd(words, match.last(), margin, text.length()));
                    due.clear(match.phrase());
                }
            }
        }
        for (int from = kept.nextSetBit(0); from >= 0; from = kept.nextSetBit(kept.nextClearBit(from))) {
            int to = kept.nextClearBit(from);
            if (from > words.start(0) || !snippet.text().isEmpty()) {
                snippet.appendGap();
            }
            appendMarked(text, from, to, matched, snippet);
            if (to < words.end(words.size() - 1)) {
                snippet.appendGap();
            }
        }
    }

    private static void appendMarked(String text, int from, int to, BitSet matched, Snippet snippet) {
        int at = from;
        for (int start = matched.nextSetBit(at); start >= 0 && start < to; start = matched.nextSetBit(at)) {
            snippet.append(text, at, start);
            at = Math.min(matched.nextClearBit(start), to);
            snippet.appendMatch(text, start, at);
            if (at == to) {
                return;
            }
        }
        snippet.append(text, at, to);
    }

    /** The start of the text, or of the earliest word, that is within the margin. */
    private static int marginStart(Words words, int match, int margin) {
        int least = words.start(match) - margin;
        int word = match;
        while (word > 0 && words.start(word - 1) >= least) {
            word--;
        }
        return least <= 0 ? 0 : words.start(word);
    }

    private static int marginEnd(Words words, int match, int margin, int length) {
        int most = words.end(match) + margin;
        int word = match;
        while (word + 1 < words.size() && words.end(word + 1) <= most) {
            word++;
        }
        return most >= length ? length : words.end(word);
    }
}
