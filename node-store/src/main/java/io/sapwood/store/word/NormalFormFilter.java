package io.sapwood.store.word;

import java.io.IOException;
import java.text.Normalizer;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.apache.lucene.analysis.TokenFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;

/** Rewrites the tokens that are not ASCII through the JDK's Unicode normalizer, which Lucene has only with ICU. */
final class NormalFormFilter extends TokenFilter {
    /** Soft hyphens, joiners and variation selectors. */
    private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cf}\\x{FE00}-\\x{FE0F}\\x{E0100}-\\x{E01EF}]");

    /** The accents of Latin, Greek and Cyrillic, and the vowel points of Hebrew and Arabic. */
    private static final Pattern ACCENT =
            Pattern.compile("[\\x{300}-\\x{36F}[\\x{591}-\\x{5C7}\\x{64B}-\\x{65F}&&\\p{Mn}]]");

    private final CharTermAttribute term = addAttribute(CharTermAttribute.class);
    private final UnaryOperator<String> rewrite;

    private NormalFormFilter(TokenStream input, UnaryOperator<String> rewrite) {
        super(input);
        this.rewrite = rewrite;
    }

    /** Gives one spelling to what differs only in width, ligatures, composition or invisible characters. */
    static TokenStream compose(TokenStream input) {
        return new NormalFormFilter(
                input, word -> Normalizer.normalize(INVISIBLE.matcher(word).replaceAll(""), Normalizer.Form.NFKC));
    }

    static TokenStream stripAccents(TokenStream input) {
        return new NormalFormFilter(input, word -> {
            String bare = ACCENT.matcher(Normalizer.normalize(word, Normalizer.Form.NFD))
                    .replaceAll("");
            return Normalizer.normalize(bare.replace('ς', 'σ'), Normalizer.Form.NFC);
        });
    }

    @Override
    public boolean incrementToken() throws IOException {
        if (!input.incrementToken()) {
            return false;
        }
        for (int i = 0; i < term.length(); i++) {
            if (!isSettled(term.charAt(i))) {
                String rewritten = rewrite.apply(term.toString());
                term.setEmpty().append(rewritten);
                break;
            }
        }
        return true;
    }

    /** ASCII, the common ideographs, kana and Hangul syllables are their own normal form. */
    private static boolean isSettled(char c) {
        return c < 0x80
                || (c >= '一' && c <= 0x9FFF)
                || (c >= '가' && c <= '힣')
                || (c >= 'ぁ' && c <= 'ゖ')
                || (c >= 'ァ' && c <= 'ー');
    }
}
