package io.sapwood.store.word;

import io.sapwood.model.block.Seams;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.CharArraySet;
import org.apache.lucene.analysis.LowerCaseFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.Tokenizer;
import org.apache.lucene.analysis.en.EnglishPossessiveFilter;
import org.apache.lucene.analysis.fr.FrenchAnalyzer;
import org.apache.lucene.analysis.ko.KoreanPartOfSpeechStopFilter;
import org.apache.lucene.analysis.ko.KoreanTokenizer;
import org.apache.lucene.analysis.ko.POS;
import org.apache.lucene.analysis.miscellaneous.TruncateTokenFilter;
import org.apache.lucene.analysis.snowball.SnowballFilter;
import org.apache.lucene.analysis.standard.StandardTokenizer;
import org.apache.lucene.analysis.tr.ApostropheFilter;
import org.apache.lucene.analysis.tr.TurkishLowerCaseFilter;
import org.apache.lucene.analysis.util.ElisionFilter;

/**
 * The definition of a word, as a Lucene analyzer. Stored postings are removed by analysing their text again, so any change
 * to what this gives, a new Lucene included, is a change of the store's format.
 */
final class LanguageAnalyzer extends Analyzer {
    private static final Map<Key, Analyzer> SHARED = new ConcurrentHashMap<>();

    private static final CharArraySet ITALIAN_ELISIONS = new CharArraySet(
            List.of(
                    "l", "d", "c", "m", "s", "t", "v", "un", "gl", "all", "dall", "dell", "nell", "sull", "quest",
                    "quell"),
            true);

    private final String language;
    private final boolean stems;

    private record Key(String language, boolean stems) {}

    private LanguageAnalyzer(Key key) {
        language = key.language();
        stems = key.stems();
    }

    /** Safe for any thread. The language is empty for the default analysis. */
    static Analyzer of(String language, boolean stems) {
        return SHARED.computeIfAbsent(new Key(language, stems), LanguageAnalyzer::new);
    }

    @Override
    protected TokenStreamComponents createComponents(String field) {
        boolean korean = language.equals("ko");
        Tokenizer source = korean ? new KoreanTokenizer() : new StandardTokenizer();
        TokenStream words = new UnspacedScriptFilter(korean ? withoutGrammar(source) : source, !korean);
        words = lowerCase(NormalFormFilter.compose(new TruncateTokenFilter(words, Seams.WORD_CHARS)));
        if (stems && !korean && !language.isEmpty()) {
            // Snowball names a stemmer by its language's English name.
            words = new SnowballFilter(words, Locale.forLanguageTag(language).getDisplayLanguage(Locale.ENGLISH));
        }
        return new TokenStreamComponents(source, new FoldingFilter(NormalFormFilter.stripAccents(words)));
    }

    /** Drops particles, endings and verb-making suffixes. Nori's own list also drops prefixes and adverbs that negate. */
    private static TokenStream withoutGrammar(Tokenizer source) {
        return new KoreanPartOfSpeechStopFilter(
                source, EnumSet.of(POS.Tag.J, POS.Tag.E, POS.Tag.XSA, POS.Tag.XSV, POS.Tag.VCP, POS.Tag.SP));
    }

    private TokenStream lowerCase(TokenStream words) {
        return switch (language) {
            case "en" -> new LowerCaseFilter(new EnglishPossessiveFilter(words));
            case "fr" -> new LowerCaseFilter(new ElisionFilter(words, FrenchAnalyzer.DEFAULT_ARTICLES));
            case "it" -> new LowerCaseFilter(new ElisionFilter(words, ITALIAN_ELISIONS));
            case "tr" -> new TurkishLowerCaseFilter(new ApostropheFilter(words));
            default -> new LowerCaseFilter(words);
        };
    }
}
