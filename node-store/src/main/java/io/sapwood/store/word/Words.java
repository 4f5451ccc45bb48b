package io.sapwood.store.word;

import java.util.Arrays;
import org.apache.lucene.util.ArrayUtil;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.UnicodeUtil;

/**
 * The words of one text, in order, in arrays that the next text reuses. A word's term is 'W' and then its folded form in
 * UTF-8. Its offsets count UTF-16 units.
 */
public final class Words {
    /** Words of a text after this many are not found. Without a bound, one stored text could exhaust every reader. */
    private static final int MAX_WORDS = 1 << 22;

    private static final byte INDEX = 'W';

    private static final int TERM_END = 0;
    private static final int DETACHED = 1;
    private static final int START = 2;
    private static final int END = 3;
    private static final int WIDTH = 4;

    /** Its array holds all terms, end to end. */
    private final BytesRef term = new BytesRef(256);

    private int termBytes;
    private int[] cells = new int[32 * WIDTH];
    private int size;

    Words() {}

    /** The folded word of a term. */
    public static String spelling(BytesRef term) {
        return term.utf8ToString().substring(1);
    }

    public int size() {
        return size;
    }

    /** A view that is good until the next call. */
    public BytesRef term(int word) {
        term.offset = word == 0 ? 0 : cells[(word - 1) * WIDTH + TERM_END];
        term.length = cells[word * WIDTH + TERM_END] - term.offset;
        return term;
    }

    public byte[] copyOfTerm(int word) {
        BytesRef view = term(word);
        return Arrays.copyOfRange(term.bytes, view.offset, view.offset + view.length);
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

    void add(CharSequence folded, boolean detached, int start, int end) {
        if (size == MAX_WORDS) {
            return;
        }
        beginTerm(UnicodeUtil.maxUTF8Length(folded.length()));
        termBytes = UnicodeUtil.UTF16toUTF8(folded, 0, folded.length(), term.bytes, termBytes);
        endWord(detached, start, end);
    }

    /** Adds ASCII as the next word, in lower case. */
    void addAscii(byte[] ascii, int from, int length, int start, int end) {
        if (size == MAX_WORDS) {
            return;
        }
        beginTerm(length);
        for (int i = 0; i < length; i++) {
            term.bytes[termBytes + i] = AsciiWords.toLowerCase(ascii[from + i]);
        }
        termBytes += length;
        endWord(false, start, end);
    }

    private void beginTerm(int maxBytes) {
        if (termBytes + 1 + maxBytes > term.bytes.length) {
            term.bytes = ArrayUtil.grow(term.bytes, termBytes + 1 + maxBytes);
        }
        term.bytes[termBytes++] = INDEX;
    }

    private void endWord(boolean detached, int start, int end) {
        int at = size++ * WIDTH;
        if (at == cells.length) {
            cells = Arrays.copyOf(cells, 2 * at);
        }
        cells[at + TERM_END] = termBytes;
        cells[at + DETACHED] = detached ? 1 : 0;
        cells[at + START] = start;
        cells[at + END] = end;
    }
}
