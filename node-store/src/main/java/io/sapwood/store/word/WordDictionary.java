package io.sapwood.store.word;

import io.sapwood.store.posting.Postings;
import io.sapwood.store.posting.TermCursor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.AutomatonTermsEnum;
import org.apache.lucene.index.BaseTermsEnum;
import org.apache.lucene.index.ImpactsEnum;
import org.apache.lucene.index.PostingsEnum;
import org.apache.lucene.index.TermsEnum;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.BytesRefBuilder;
import org.apache.lucene.util.StringHelper;
import org.apache.lucene.util.automaton.CompiledAutomaton;
import org.jspecify.annotations.Nullable;

/** Lists the {@link WordTerms} of a collection that are spelled in some way. For one thread. */
public final class WordDictionary implements AutoCloseable {
    private final TermCursor cursor;
    private final Runnable checkpoint;

    /** @param checkpoint is run before each look-up */
    public WordDictionary(Postings postings, Runnable checkpoint) {
        cursor = postings.terms();
        this.checkpoint = checkpoint;
    }

    /** The terms of the forms that start so. */
    public List<BytesRef> formsStartingWith(BytesRef start) {
        BytesRef prefix = term(WordTerms.FORM, start).get();
        List<BytesRef> forms = new ArrayList<>();
        for (BytesRef form = ceiling(prefix);
                form != null && StringHelper.startsWith(form, prefix);
                form = ceiling(with(form, 1))) {
            forms.add(form);
        }
        return forms;
    }

    /** The terms of the words and forms that an automaton accepts. It leaps over the others. */
    public List<BytesRef> acceptedBy(CompiledAutomaton automaton) {
        List<BytesRef> terms = new ArrayList<>();
        try {
            TermsEnum words = new AutomatonTermsEnum(new Spellings(WordTerms.WORD), automaton);
            for (BytesRef word = words.next(); word != null; word = words.next()) {
                terms.add(term(WordTerms.WORD, word).get());
            }
            TermsEnum forms = new AutomatonTermsEnum(new Spellings(WordTerms.FORM), automaton);
            for (BytesRef form = forms.next(); form != null; form = forms.next()) {
                terms.addAll(formsStartingWith(with(form, WordTerms.END_OF_FORM)));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return terms;
    }

    @Override
    public void close() {
        cursor.close();
    }

    private @Nullable BytesRef ceiling(BytesRef target) {
        checkpoint.run();
        return cursor.ceiling(target);
    }

    private static BytesRefBuilder term(byte index, BytesRef spelling) {
        BytesRefBuilder term = new BytesRefBuilder();
        term.append(index);
        term.append(spelling);
        return term;
    }

    private static BytesRef with(BytesRef start, int last) {
        BytesRefBuilder longer = new BytesRefBuilder();
        longer.append(start);
        longer.append((byte) last);
        return longer.get();
    }

    /** The words or the forms, each once, with as much of Lucene's cursor as an automaton uses. */
    private final class Spellings extends BaseTermsEnum {
        /** No spelling has a lower byte. */
        private static final int LEAST_BYTE = WordTerms.END_OF_FORM + 1;

        private final byte index;
        private @Nullable BytesRef current;

        Spellings(byte index) {
            this.index = index;
        }

        @Override
        public SeekStatus seekCeil(BytesRef target) {
            BytesRef possible = new BytesRef(target.bytes, target.offset, 0);
            while (possible.length < target.length
                    && Byte.toUnsignedInt(target.bytes[target.offset + possible.length]) >= LEAST_BYTE) {
                possible.length++;
            }
            BytesRef found = ceiling(
                    WordDictionary.term(index, possible.length < target.length ? with(possible, LEAST_BYTE) : target)
                            .get());
            current = found == null || found.bytes[found.offset] != index ? null : WordTerms.spelling(found);
            return current == null
                    ? SeekStatus.END
                    : current.bytesEquals(target) ? SeekStatus.FOUND : SeekStatus.NOT_FOUND;
        }

        @Override
        public @Nullable BytesRef next() {
            seekCeil(current == null ? new BytesRef() : with(current, LEAST_BYTE));
            return current;
        }

        @Override
        public @Nullable BytesRef term() {
            return current;
        }

        @Override
        public void seekExact(long ordinal) {
            throw new UnsupportedOperationException();
        }

        @Override
        public long ord() {
            throw new UnsupportedOperationException();
        }

        @Override
        public int docFreq() {
            throw new UnsupportedOperationException();
        }

        @Override
        public long totalTermFreq() {
            throw new UnsupportedOperationException();
        }

        @Override
        public PostingsEnum postings(PostingsEnum reuse, int flags) {
            throw new UnsupportedOperationException();
        }

        @Override
        public ImpactsEnum impacts(int flags) {
            throw new UnsupportedOperationException();
        }
    }
}
