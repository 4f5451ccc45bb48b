package io.sapwood.store.word;

import io.sapwood.model.block.Seams;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.LowerCaseFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.Tokenizer;
import org.apache.lucene.analysis.ko.KoreanPartOfSpeechStopFilter;
import org.apache.lucene.analysis.ko.KoreanTokenizer;
import org.apache.lucene.analysis.ko.POS;
import org.apache.lucene.analysis.miscellaneous.KeywordRepeatFilter;
import org.apache.lucene.analysis.miscellaneous.TruncateTokenFilter;
import org.apache.lucene.analysis.snowball.SnowballFilter;
import org.apache.lucene.analysis.standard.StandardTokenizer;
import org.apache.lucene.analysis.tr.ApostropheFilter;
import org.apache.lucene.analysis.tr.TurkishLowerCaseFilter;

/**
 * The definition of a word, as a Lucene analyzer. Stored postings are removed by analysing their text again, so any change
 * to what this gives, a new Lucene included, is a change of the store's format.
 */
final class LanguageAnalyzer extends Analyzer {
    private static final Map<String, Analyzer> SHARED = new ConcurrentHashMap<>();

    private final String language;

    private LanguageAnalyzer(String language) {
        this.language = language;
    }

    /** Safe for any thread. The language is empty for the default analysis. */
    static Analyzer of(String language) {
        return SHARED.computeIfAbsent(language, LanguageAnalyzer::new);
    }

    /** Whether each word comes as two tokens: unstemmed, and then stemmed. */
    static boolean stems(String language) {
        return !language.isEmpty() && !language.equals("ko");
    }

    @Override
    protected TokenStreamComponents createComponents(String field) {
        boolean korean = language.equals("ko");
        Tokenizer source = korean ? new KoreanTokenizer() : new StandardTokenizer();
        TokenStream words = new UnspacedScriptFilter(korean ? withoutGrammar(source) : source, !korean);
        words = bareLowerCase(NormalFormFilter.compose(new TruncateTokenFilter(words, Seams.WORD_CHARS)));
        if (stems(language)) {
            // Snowball names a stemmer by its language's English name.
            words = new SnowballFilter(
                    new KeywordRepeatFilter(words),
                    Locale.forLanguageTag(language).getDisplayLanguage(Locale.ENGLISH));
        }
        return new TokenStreamComponents(source, new FoldingFilter(NormalFormFilter.stripAccents(words)));
    }

    /** Drops particles, endings and verb-making suffixes. Nori's own list also drops prefixes and adverbs that negate. */
    private static TokenStream withoutGrammar(Tokenizer source) {
        return new KoreanPartOfSpeechStopFilter(
                source, EnumSet.of(POS.Tag.J, POS.Tag.E, POS.Tag.XSA, POS.Tag.XSV, POS.Tag.VCP, POS.Tag.SP));
    }

    /** Turkish puts all endings of a name after an apostrophe. */
    private TokenStream bareLowerCase(TokenStream words) {
        return language.equals("tr")
                ? new TurkishLowerCaseFilter(new ApostropheFilter(words))
                : new LowerCaseFilter(Clitics.remove(words));
    }
}
