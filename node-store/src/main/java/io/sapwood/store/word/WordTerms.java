package io.sapwood.store.word;

import io.sapwood.model.codec.ByteWriter;
import org.apache.lucene.util.BytesRef;

/**
 * How the index spells words, which are folded and in UTF-8.
 *
 * <pre>
 * 'W' word              every word; its stem, in a language that has stems
 * 'F' form 1 'W' stem   once more, a word that stemming has changed
 * </pre>
 *
 * So a word is found by its stem, and by how it starts or what it resembles as it was written.
 */
public final class WordTerms {
    static final byte WORD = 'W';
    static final byte FORM = 'F';
    static final byte END_OF_FORM = 1;

    private WordTerms() {}

    /** The term of a word. */
    public static byte[] word(BytesRef spelling) {
        return new ByteWriter()
                .writeByte(WORD)
                .writeBytes(spelling.bytes, spelling.offset, spelling.length)
                .toByteArray();
    }

    public static boolean isForm(BytesRef term) {
        return term.bytes[term.offset] == FORM;
    }

    /** A view of the word or the form. */
    public static BytesRef spelling(BytesRef term) {
        int length = isForm(term) ? 0 : term.length - 1;
        while (1 + length < term.length && term.bytes[term.offset + 1 + length] != END_OF_FORM) {
            length++;
        }
        return new BytesRef(term.bytes, term.offset + 1, length);
    }

    /** A view of the term under which all occurrences of a form are posted too. */
    public static BytesRef stemOf(BytesRef form) {
        int start = spelling(form).length + 2;
        return new BytesRef(form.bytes, form.offset + start, form.length - start);
    }
}
