package io.sapwood.engine.search;

import io.sapwood.store.posting.PostingList;
import io.sapwood.store.posting.Postings;
import io.sapwood.store.word.Words;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.StringHelper;
import org.jspecify.annotations.Nullable;

/**
 * One word of a search, as the index spells it.
 *
 * @param prefix if the word ends in a star, its unstemmed spelling; all words that start so match too
 */
public record Term(BytesRef word, @Nullable BytesRef prefix) {
    boolean matches(BytesRef other) {
        return word.bytesEquals(other) || (prefix != null && StringHelper.startsWith(other, prefix));
    }

    PostingList fetch(Postings postings) {
        if (prefix == null) {
            return postings.term(word.bytes);
        }
        PostingList longer = postings.prefix(prefix.bytes);
        return StringHelper.startsWith(word, prefix) ? longer : longer.plus(postings.term(word.bytes));
    }

    @Override
    public String toString() {
        return prefix == null ? Words.spelling(word) : Words.spelling(prefix) + '*';
    }
}
