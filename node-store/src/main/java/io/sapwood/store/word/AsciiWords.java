package io.sapwood.store.word;

import io.sapwood.model.block.Seams;
import org.apache.lucene.analysis.standard.StandardAnalyzer;

/** The default analysis for ASCII, straight on the bytes: what Unicode's word-break rules come to below U+0080. */
final class AsciiWords {
    private static final int LETTER = 1;
    private static final int DIGIT = 2;
    private static final int UNDERSCORE = 4;
    private static final int IN_WORD = LETTER | DIGIT | UNDERSCORE;

    /** Shifted down by this, a character's class is that of the neighbours which it joins. */
    private static final int JOINS = 3;

    private static final int NOT_ASCII = 32;

    private static final byte[] CLASSES = new byte[256];
    private static final byte[] LOWER_CASE = new byte[256];

    static {
        for (int c = 0; c < CLASSES.length; c++) {
            CLASSES[c] = (byte) classify((char) c);
            LOWER_CASE[c] = (byte) Character.toLowerCase(c);
        }
    }

    private AsciiWords() {}

    /** Adds the words, or gives up with false at a byte that is not ASCII or a word that Lucene would cut in pieces. */
    static boolean split(byte[] utf8, int from, int to, Words out) {
        int at = from;
        while (at < to) {
            int opening = classOf(utf8[at]);
            if ((opening & IN_WORD) == 0) {
                if (opening == NOT_ASCII) {
                    return false;
                }
                at++;
                continue;
            }
            int start = at;
            int seen = 0;
            for (; at < to; at++) {
                int current = classOf(utf8[at]);
                if ((current & IN_WORD) == 0 && !joins(current, utf8, at, to)) {
                    break;
                }
                seen |= current;
            }
            if (at - start >= StandardAnalyzer.DEFAULT_MAX_TOKEN_LENGTH - 2) {
                return false;
            }
            if ((seen & (LETTER | DIGIT)) != 0) {
                int first = start;
                int end = Math.min(at, start + Seams.WORD_CHARS);
                if (seen >> JOINS != 0) {
                    end = Clitics.end(utf8, start, end);
                    first = Clitics.start(utf8, start, end);
                }
                out.addAscii(utf8, first, end - first, start - from, at - from);
            }
        }
        return true;
    }

    static byte toLowerCase(byte ascii) {
        return LOWER_CASE[ascii & 0xFF];
    }

    private static boolean joins(int middle, byte[] utf8, int at, int to) {
        return middle != 0
                && at + 1 < to
                && (middle >> JOINS & classOf(utf8[at - 1]) & classOf(utf8[at + 1]) & (LETTER | DIGIT)) != 0;
    }

    private static int classOf(byte value) {
        return CLASSES[value & 0xFF];
    }

    private static int classify(char c) {
        return switch (c) {
            case '_' -> UNDERSCORE;
            case ':' -> LETTER << JOINS;
            case ',', ';' -> DIGIT << JOINS;
            case '.', '\'' -> (LETTER | DIGIT) << JOINS;
            default -> c >= 0x80 ? NOT_ASCII : Character.isLetter(c) ? LETTER : Character.isDigit(c) ? DIGIT : 0;
        };
    }
}
