package io.sapwood.store.word;

import java.util.Arrays;
import org.apache.lucene.util.ArrayUtil;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.UnicodeUtil;
import org.jspecify.annotations.Nullable;

/**
 * The words of one text, in order, in arrays that the next text reuses. Their terms are {@link WordTerms}, and their
 * offsets count UTF-16 units.
 */
public final class Words {
    /** Words of a text after this many are not found. Without a bound, one stored text could exhaust every reader. */
    private static final int MAX_WORDS = 1 << 22;

    private static final int TERM_END = 0;
    private static final int DETACHED = 1;
    private static final int START = 2;
    private static final int END = 3;
    private static final int TERM_START = 4;
    private static final int WIDTH = 5;

    /** Its array holds all terms, end to end. That of a form ends with that of its stem. */
    private final BytesRef term = new BytesRef(256);

    private int termBytes;
    private int[] cells = new int[32 * WIDTH];
    private int size;

    Words() {}

    public int size() {
        return size;
    }

    /** A view that is good until the next call. */
    public BytesRef term(int word) {
        return view(cells[word * WIDTH + TERM_START], word);
    }

    /** Whether stemming has changed the word. */
    public boolean hasForm(int word) {
        return formStart(word) < cells[word * WIDTH + TERM_START];
    }

    /** As {@link #term}, but that of the word's form if it has one. */
    public BytesRef formOrTerm(int word) {
        return view(formStart(word), word);
    }

    /** Whether the word and the one before are both characters of an unspaced script, with something between them. */
    public boolean isDetached(int word) {
        return cells[word * WIDTH + DETACHED] != 0;
    }

    public int start(int word) {
        return cells[word * WIDTH + START];
    }

    public int end(int word) {
        return cells[word * WIDTH + END];
    }

    void clear() {
        if (size > MAX_WORDS / 64) {
            cells = new int[32 * WIDTH];
            term.bytes = new byte[256];
        }
        size = 0;
        termBytes = 0;
    }

    void add(CharSequence folded, @Nullable CharSequence form, boolean detached, int start, int end) {
        if (size == MAX_WORDS) {
            return;
        }
        if (form != null) {
            append(WordTerms.FORM, form);
            term.bytes[termBytes++] = WordTerms.END_OF_FORM;
        }
        int termStart = termBytes;
        append(WordTerms.WORD, folded);
        endWord(termStart, detached, start, end);
    }

    /** Adds ASCII as the next word, in lower case. */
    void addAscii(byte[] ascii, int from, int length, int start, int end) {
        if (size == MAX_WORDS || length == 0) {
            return;
        }
        int termStart = termBytes;
        beginTerm(WordTerms.WORD, length);
        for (int i = 0; i < length; i++) {
            term.bytes[termBytes + i] = AsciiWords.toLowerCase(ascii[from + i]);
        }
        termBytes += length;
        endWord(termStart, false, start, end);
    }

    private int formStart(int word) {
        return word == 0 ? 0 : cells[(word - 1) * WIDTH + TERM_END];
    }

    private BytesRef view(int from, int word) {
        term.offset = from;
        term.length = cells[word * WIDTH + TERM_END] - from;
        return term;
    }

    private void append(byte index, CharSequence spelling) {
        beginTerm(index, UnicodeUtil.maxUTF8Length(spelling.length()) + 1);
        termBytes = UnicodeUtil.UTF16toUTF8(spelling, 0, spelling.length(), term.bytes, termBytes);
    }

    private void beginTerm(byte index, int maxBytes) {
        term.bytes = ArrayUtil.grow(term.bytes, termBytes + 1 + maxBytes);
        term.bytes[termBytes++] = index;
    }

    private void endWord(int termStart, boolean detached, int start, int end) {
        int at = size++ * WIDTH;
        if (at == cells.length) {
            cells = Arrays.copyOf(cells, 2 * at);
        }
        cells[at + TERM_START] = termStart;
        cells[at + TERM_END] = termBytes;
        cells[at + DETACHED] = detached ? 1 : 0;
        cells[at + START] = start;
        cells[at + END] = end;
    }
}
