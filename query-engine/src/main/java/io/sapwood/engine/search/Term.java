package io.sapwood.engine.search;

import io.sapwood.store.posting.PostingList;
import io.sapwood.store.posting.Postings;
import io.sapwood.store.word.WordDictionary;
import io.sapwood.store.word.WordTerms;
import io.sapwood.store.word.Words;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.search.FuzzyQuery;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.StringHelper;
import org.apache.lucene.util.automaton.CompiledAutomaton;
import org.jspecify.annotations.Nullable;

/**
 * One word of a search. It matches the words that have its stem. If it ends in a star or is fuzzy, it also matches those
 * whose stem or form starts like its own form, or is within so many edits of that. Safe for any thread.
 */
public final class Term {
    /** The automaton of a longer word is large, and such a word is seldom typed. */
    private static final int MAX_FUZZY_CHARS = 40;

    private final BytesRef word;
    private final BytesRef form;
    private final boolean isPrefix;
    private final int edits;
    private final @Nullable CompiledAutomaton similar;

    private Term(Words words, int at, boolean isPrefix, int fuzzy) {
        word = BytesRef.deepCopyOf(words.term(at));
        form = BytesRef.deepCopyOf(words.formOrTerm(at));
        this.isPrefix = isPrefix;
        String spelling = form();
        int length = spelling.codePointCount(0, spelling.length());
        // With as many edits as it has characters, a word would match any that is as short.
        edits = length > MAX_FUZZY_CHARS ? 0 : Math.min(fuzzy, length - 1);
        similar = edits == 0 ? null : FuzzyQuery.getFuzzyAutomaton(spelling, edits, 0, true);
    }

    static Term of(Words words, int at, int fuzzy) {
        return new Term(words, at, false, fuzzy);
    }

    static Term prefix(Words words, int at) {
        return new Term(words, at, true, 0);
    }

    /** Folded and stemmed. */
    public String word() {
        return WordTerms.spelling(word).utf8ToString();
    }

    /** Folded only. */
    public String form() {
        return WordTerms.spelling(form).utf8ToString();
    }

    public boolean isPrefix() {
        return isPrefix;
    }

    boolean isFuzzy() {
        return similar != null;
    }

    public boolean matches(Words words, int at) {
        return matches(words.term(at)) || (!isExact() && words.hasForm(at) && matches(words.formOrTerm(at)));
    }

    /** Takes one of the {@link WordTerms}. */
    boolean matches(BytesRef term) {
        if (word.bytesEquals(term)) {
            return true;
        } else if (isExact()) {
            return false;
        }
        BytesRef spelling = WordTerms.spelling(term);
        return similar == null
                ? StringHelper.startsWith(spelling, WordTerms.spelling(form))
                : similar.runAutomaton.run(spelling.bytes, spelling.offset, spelling.length);
    }

    /** Each occurrence once, though it may be posted under both its stem and its form. */
    PostingList fetch(Postings postings, SearchContext context) {
        if (isExact()) {
            return postings.term(word.bytes);
        }
        BytesRef start = WordTerms.spelling(form);
        List<BytesRef> others;
        try (WordDictionary dictionary = new WordDictionary(postings, context::checkTime)) {
            others = similar == null ? dictionary.formsStartingWith(start) : dictionary.acceptedBy(similar);
        }
        List<PostingList> lists = new ArrayList<>();
        for (BytesRef other : others) {
            if (WordTerms.isForm(other) ? !matches(WordTerms.stemOf(other)) : !other.bytesEquals(word)) {
                context.checkTime();
                lists.add(postings.term(BytesRef.deepCopyOf(other).bytes));
            }
        }
        if (isPrefix) {
            lists.add(postings.prefix(WordTerms.word(start)));
            if (StringHelper.startsWith(WordTerms.spelling(word), start)) {
                return PostingList.concat(lists);
            }
        }
        lists.add(postings.term(word.bytes));
        return PostingList.concat(lists);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Term term
                && word.equals(term.word)
                && isPrefix == term.isPrefix
                && edits == term.edits
                && (isExact() || form.equals(term.form));
    }

    @Override
    public int hashCode() {
        return word.hashCode();
    }

    @Override
    public String toString() {
        return isPrefix ? form() + '*' : isFuzzy() ? form() + '~' + edits : word();
    }

    private boolean isExact() {
        return !isPrefix && similar == null;
    }
}
