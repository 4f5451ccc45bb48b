package io.sapwood.store.word;

import java.io.IOException;
import org.apache.lucene.analysis.TokenFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.miscellaneous.ASCIIFoldingFilter;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;

/**
 * Lucene's folding to ASCII. Its method is too large for the JVM to compile, so it is asked once for each character, and
 * then only for the words that it changes.
 */
final class FoldingFilter extends TokenFilter {
    private static final int MAX_GROWTH = 4;
    private static final CharacterTest FOLDS = new CharacterTest(c -> {
        char[] folded = new char[MAX_GROWTH];
        return ASCIIFoldingFilter.foldToASCII(new char[] {(char) c}, 0, folded, 0, 1) != 1 || folded[0] != c;
    });

    private final CharTermAttribute term = addAttribute(CharTermAttribute.class);

    FoldingFilter(TokenStream input) {
        super(input);
    }

    @Override
    public boolean incrementToken() throws IOException {
        if (!input.incrementToken()) {
            return false;
        }
        if (FOLDS.holdsForAny(term)) {
            char[] folded = new char[MAX_GROWTH * term.length()];
            term.copyBuffer(folded, 0, ASCIIFoldingFilter.foldToASCII(term.buffer(), 0, folded, 0, term.length()));
        }
        return true;
    }
}
