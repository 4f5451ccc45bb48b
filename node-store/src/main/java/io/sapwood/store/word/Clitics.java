package io.sapwood.store.word;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import org.apache.lucene.analysis.CharArraySet;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.en.EnglishPossessiveFilter;
import org.apache.lucene.analysis.fr.FrenchAnalyzer;
import org.apache.lucene.analysis.util.ElisionFilter;

/** What an apostrophe joins to a word without being part of it: the possessive of English, and the elisions of French and Italian. */
final class Clitics {
    private static final CharArraySet ELISIONS = new CharArraySet(
            List.of(
                    "un", "gl", "v", "all", "dall", "dell", "nell", "sull", "coll", "dagl", "degl", "negl", "sugl",
                    "agl", "quest", "quell"),
            true);

    static {
        ELISIONS.addAll(FrenchAnalyzer.DEFAULT_ARTICLES);
    }

    private Clitics() {}

    /** Writes the characters that stand in for an apostrophe as one. The length stays. */
    static String withPlainApostrophes(String text) {
        return text.replace('‘', '\'').replace('ʼ', '\'');
    }

    static TokenStream remove(TokenStream words) {
        return new ElisionFilter(new EnglishPossessiveFilter(words), ELISIONS);
    }

    /** Where {@link #remove} has a word of ASCII end. */
    static int end(byte[] ascii, int from, int to) {
        return to - from >= 2 && ascii[to - 2] == '\'' && AsciiWords.toLowerCase(ascii[to - 1]) == 's' ? to - 2 : to;
    }

    /** Where it has it start, given that end. */
    static int start(byte[] ascii, int from, int to) {
        for (int at = from; at < to; at++) {
            if (ascii[at] == '\'') {
                return ELISIONS.contains(new String(ascii, from, at - from, UTF_8)) ? at + 1 : from;
            }
        }
        return from;
    }
}
