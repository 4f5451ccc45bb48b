package io.sapwood.engine.search;

import com.carrotsearch.hppc.LongHashSet;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.word.Words;
import java.util.ArrayList;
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
    private final List<Phrase> phrases;

    Snippets(SearchContext context, StoredDocument document, List<Phrase> phrases) {
        this.context = context;
        this.document = document;
        this.phrases = phrases;
    }

    Snippet of(long element, List<? extends Witnesses> witnesses) {
        long end = document.subtreeEnd(element);
        SortedMap<Long, List<Phrase>> phrasesByText = new TreeMap<>();
        int shown = 0;
        for (int phrase = 0; phrase < phrases.size(); phrase++) {
            context.checkTime();
            Witnesses all = witnesses.get(phrase);
            if (all.countIn(element, end) > 0) {
                phrasesByText
                        .computeIfAbsent(all.firstTextIn(document, element, end), text -> new ArrayList<>())
                        .add(phrases.get(phrase));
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

    private void append(Flow flow, SortedMap<Long, List<Phrase>> phrasesByText, int margin, Snippet snippet) {
        String text = flow.text();
        Words words = context.splitter().split(text);
        BitSet matched = new BitSet();
        BitSet kept = new BitSet();
        for (Phrase phrase : phrases) {
            boolean due = true;
            for (int word = 0; word < words.size(); word++) {
                if (phrase.startsAt(words, word)) {
                    int last = word + phrase.size() - 1;
                    matched.set(words.start(word), words.end(last));
                    if (due
                            && phrasesByText
                                    .getOrDefault(flow.nodeAt(words.start(word)), List.of())
                                    .contains(phrase)) {
                        kept.set(marginStart(words, word, margin), marginEnd(words, last, margin, text.length()));
                        due = false;
                    }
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
