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

    private static final CharacterTest MAY_COMPOSE = changedBy(NormalFormFilter::composed);
    private static final CharacterTest MAY_LOSE_ACCENTS = changedBy(NormalFormFilter::withoutAccents);

    private final CharTermAttribute term = addAttribute(CharTermAttribute.class);
    private final CharacterTest mayChange;
    private final UnaryOperator<String> rewrite;

    private NormalFormFilter(TokenStream input, CharacterTest mayChange, UnaryOperator<String> rewrite) {
        super(input);
        this.mayChange = mayChange;
        this.rewrite = rewrite;
    }

    /** Gives one spelling to what differs only in width, ligatures, composition or invisible characters. */
    static TokenStream compose(TokenStream input) {
        return new NormalFormFilter(input, MAY_COMPOSE, NormalFormFilter::composed);
    }

    static TokenStream stripAccents(TokenStream input) {
        return new NormalFormFilter(input, MAY_LOSE_ACCENTS, NormalFormFilter::withoutAccents);
    }

    static String composed(String word) {
        return Normalizer.normalize(INVISIBLE.matcher(word).replaceAll(""), Normalizer.Form.NFKC);
    }

    static String withoutAccents(String word) {
        String bare =
                ACCENT.matcher(Normalizer.normalize(word, Normalizer.Form.NFD)).replaceAll("");
        return Normalizer.normalize(bare.replace('ς', 'σ'), Normalizer.Form.NFC);
    }

    @Override
    public boolean incrementToken() throws IOException {
        if (!input.incrementToken()) {
            return false;
        }
        if (mayChange.holdsForAny(term)) {
            String rewritten = rewrite.apply(term.toString());
            term.setEmpty().append(rewritten);
        }
        return true;
    }

    /** A word stays as it is if each of its characters does so alone, and none can join the one before it. */
    private static CharacterTest changedBy(UnaryOperator<String> rewrite) {
        return new CharacterTest(c -> !isSettled((char) c)
                && (mayJoin(c) || !rewrite.apply(Character.toString(c)).equals(Character.toString(c))));
    }

    /** Of letters, only the jamo of Hangul do. */
    private static boolean mayJoin(int c) {
        return !Character.isLetterOrDigit(c) || Character.UnicodeBlock.HANGUL_JAMO.equals(Character.UnicodeBlock.of(c));
    }

    /** ASCII, the common ideographs, kana and Hangul syllables are their own normal form. */
    static boolean isSettled(char c) {
        return c < 0x80
                || (c >= '一' && c <= 0x9FFF)
                || (c >= '가' && c <= '힣')
                || (c >= 'ぁ' && c <= 'ゖ')
                || (c >= 'ァ' && c <= 'ー');
    }
}
