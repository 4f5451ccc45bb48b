package io.sapwood.store.word;

import java.io.IOException;
import java.lang.Character.UnicodeScript;
import java.util.EnumSet;
import java.util.Set;
import org.apache.lucene.analysis.TokenFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;

/**
 * Makes a token of each character of the scripts whose words cannot be told apart without a dictionary. A search for such
 * a word is then a phrase, which finds it inside any longer run. Tokens are one position apart, but for two such
 * characters with something between them, which are two apart so that no word is found across a space or a comma.
 */
final class UnspacedScriptFilter extends TokenFilter {
    private static final Set<UnicodeScript> UNSPACED = EnumSet.of(
            UnicodeScript.HAN,
            UnicodeScript.HIRAGANA,
            UnicodeScript.KATAKANA,
            UnicodeScript.THAI,
            UnicodeScript.LAO,
            UnicodeScript.KHMER,
            UnicodeScript.MYANMAR);

    /** Thai starts here, and the others lie above it. */
    private static final int FIRST_UNSPACED = 0x0E00;

    /** The long vowel mark of kana, in both widths. Unicode gives it no script. */
    private static final String LONG_VOWELS = "ーｰ";

    /** The half-width voicing marks, which Unicode counts as letters. */
    private static final String VOICING = "ﾞﾟ";

    private final CharTermAttribute term = addAttribute(CharTermAttribute.class);
    private final OffsetAttribute offsets = addAttribute(OffsetAttribute.class);
    private final PositionIncrementAttribute increment = addAttribute(PositionIncrementAttribute.class);
    private final boolean splitsHangul;
    private final StringBuilder token = new StringBuilder();
    private int tokenStart;
    private int tokenEnd;
    private int at;

    /** Where the last token ended if it was such a character, and otherwise -1. */
    private int characterEnd = -1;

    UnspacedScriptFilter(TokenStream input, boolean splitsHangul) {
        super(input);
        this.splitsHangul = splitsHangul;
    }

    @Override
    public boolean incrementToken() throws IOException {
        while (at == token.length()) {
            if (!input.incrementToken()) {
                return false;
            }
            token.setLength(0);
            token.append(term.buffer(), 0, term.length());
            tokenStart = offsets.startOffset();
            tokenEnd = offsets.endOffset();
            at = 0;
        }
        int from = at;
        boolean character = isUnspaced(token.codePointAt(at));
        do {
            at += Character.charCount(token.codePointAt(at));
        } while (at < token.length() && continues(character, token.codePointAt(at)));
        int start = Math.min(tokenStart + from, tokenEnd);
        int end = at == token.length() ? tokenEnd : Math.min(tokenStart + at, tokenEnd);
        term.setEmpty().append(token, from, at);
        offsets.setOffset(start, end);
        increment.setPositionIncrement(character && characterEnd >= 0 && characterEnd != start ? 2 : 1);
        characterEnd = character ? end : -1;
        return true;
    }

    @Override
    public void reset() throws IOException {
        super.reset();
        token.setLength(0);
        at = 0;
        characterEnd = -1;
    }

    private boolean continues(boolean character, int next) {
        return character ? isAttached(next) : !isUnspaced(next);
    }

    private boolean isUnspaced(int codePoint) {
        if (codePoint < FIRST_UNSPACED) {
            return false;
        }

        UnicodeScript script = UnicodeScript.of(codePoint);
        return script == UnicodeScript.HANGUL
                ? splitsHangul
                : UNSPACED.contains(script) || LONG_VOWELS.indexOf(codePoint) >= 0;
    }

    /** Marks, and the vowels and finals of a decomposed Hangul syllable, belong to the character before them. */
    private static boolean isAttached(int codePoint) {
        int type = Character.getType(codePoint);
        return type == Character.NON_SPACING_MARK
                || type == Character.COMBINING_SPACING_MARK
                || type == Character.FORMAT
                || (codePoint >= 0x1160 && codePoint <= 0x11FF)
                || VOICING.indexOf(codePoint) >= 0;
    }
}
