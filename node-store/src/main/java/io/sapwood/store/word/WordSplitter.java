package io.sapwood.store.word;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.block.Block;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;
import org.apache.lucene.analysis.tokenattributes.PositionIncrementAttribute;

/** Splits texts into words, for the index and for searches alike. For one thread; a result is good until the next call. */
public final class WordSplitter {
    private final String language;
    private final Analyzer analyzer;
    private final Words words = new Words();

    /** The language is a collection's setting. */
    public WordSplitter(String language) {
        this.language = language;
        analyzer = LanguageAnalyzer.of(language, true);
    }

    /** The words of a row's value. */
    public Words split(Block block, int row) {
        int offset = block.valueOffset(row);
        return splitAscii(block.image(), offset, offset + block.valueLength(row))
                ? words
                : analyse(analyzer, block.value(row));
    }

    public Words split(String text) {
        byte[] utf8 = text.getBytes(UTF_8);
        return utf8.length == text.length() && splitAscii(utf8, 0, utf8.length) ? words : analyse(analyzer, text);
    }

    /** The words folded but not stemmed, as the start of a word must be. */
    public Words splitUnstemmed(String text) {
        return analyse(LanguageAnalyzer.of(language, false), text);
    }

    private boolean splitAscii(byte[] utf8, int from, int to) {
        words.clear();
        return language.isEmpty() && AsciiWords.split(utf8, from, to, words);
    }

    private Words analyse(Analyzer with, String text) {
        words.clear();
        if (text.isBlank()) {
            return words;
        }
        // No term may hold a zero byte. XML has none, but a search may.
        try (TokenStream tokens = with.tokenStream("", text.replace('\0', ' '))) {
            CharTermAttribute term = tokens.addAttribute(CharTermAttribute.class);
            OffsetAttribute offsets = tokens.addAttribute(OffsetAttribute.class);
            PositionIncrementAttribute increment = tokens.addAttribute(PositionIncrementAttribute.class);
            tokens.reset();

            while (tokens.incrementToken()) {
                if (term.length() > 0) {

                    words.add(term, increment.getPositionIncrement() > 1, offsets.startOffset(), offsets.endOffset());
                }
            }
            tokens.end();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return words;
    }
}
