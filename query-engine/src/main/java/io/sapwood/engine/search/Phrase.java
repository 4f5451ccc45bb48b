package io.sapwood.engine.search;

import io.sapwood.store.word.Words;
import java.util.List;

/**
 * Words that must follow one another. A single word is a phrase of one.
 *
 * @param attached for each term, whether a {@linkplain Words#isDetached detached} word will not do for it
 */
public record Phrase(List<Term> terms, List<Boolean> attached) {
    int size() {
        return terms.size();
    }

    /** Whether the phrase starts at this word of a text. */
    boolean startsAt(Words words, int first) {
        for (int i = 0; i < size(); i++) {
            if (first + i == words.size()
                    || !terms.get(i).matches(words, first + i)
                    || (attached.get(i) && words.isDetached(first + i))) {
                return false;
            }
        }
        return true;
    }
}
