package io.sapwood.store.word;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.StringReader;
import java.util.Random;
import java.util.function.UnaryOperator;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.core.KeywordTokenizer;
import org.apache.lucene.analysis.miscellaneous.ASCIIFoldingFilter;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.junit.jupiter.api.Test;

/** The filters pass over words that they would not change. That must never change a stored word. */
class NormalFormTest {
    @Test
    void wordsOfAnyScriptComeOutAsIfEachWereRewritten() throws IOException {
        Random random = new Random(8);
        for (int near = 0x80; near <= Character.MAX_VALUE; near += near < 0x3400 || near > 0xF900 ? 1 : 37) {
            StringBuilder word = new StringBuilder().append((char) near);
            for (int more = random.nextInt(4); more > 0; more--) {
                word.insert(random.nextInt(word.length()), (char) (near ^ random.nextInt(256)));
            }
            String text = word.toString();
            assertEquals(
                    filtered(text, NormalFormFilter::compose),
                    text.chars().allMatch(c -> NormalFormFilter.isSettled((char) c))
                            ? text
                            : NormalFormFilter.composed(text));
            assertEquals(
                    filtered(text, NormalFormFilter::stripAccents),
                    text.chars().allMatch(c -> NormalFormFilter.isSettled((char) c))
                            ? text
                            : NormalFormFilter.withoutAccents(text));
            assertEquals(filtered(text, ASCIIFoldingFilter::new), filtered(text, FoldingFilter::new));
        }
    }

    private static String filtered(String word, UnaryOperator<TokenStream> filter) throws IOException {
        KeywordTokenizer source = new KeywordTokenizer();
        source.setReader(new StringReader(word));
        try (TokenStream tokens = filter.apply(source)) {
            tokens.reset();
            tokens.incrementToken();
            return tokens.getAttribute(CharTermAttribute.class).toString();
        }
    }
}
