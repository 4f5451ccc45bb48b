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
    private final boolean stems;
    private final Words words = new Words();

    /** The language is a collection's setting. */
    public WordSplitter(String language) {
        this.language = language;
        analyzer = LanguageAnalyzer.of(language);
        stems = LanguageAnalyzer.stems(language);
    }

    /** Whether a word can have a {@linkplain Words#hasForm form} beside its stem. */
    public boolean stems() {
        return stems;
    }

    /** The words of a row's value. */
    public Words split(Block block, int row) {
        int offset = block.valueOffset(row);
        return splitAscii(block.image(), offset, offset + block.valueLength(row)) ? words : analyse(block.value(row));
    }

    public Words split(String text) {
        byte[] utf8 = text.getBytes(UTF_8);
        return utf8.length == text.length() && splitAscii(utf8, 0, utf8.length) ? words : analyse(text);
    }

    private boolean splitAscii(byte[] utf8, int from, int to) {
        words.clear();
        return language.isEmpty() && AsciiWords.split(utf8, from, to, words);
    }

    /** Without the short cut for ASCII. */
    Words analyse(String text) {
        words.clear();
        if (text.isBlank()) {
            return words;
        }
        // No term may hold a zero byte. XML has none, but a search may.
        try (TokenStream tokens = analyzer.tokenStream("", Clitics.withPlainApostrophes(text.replace('\0', ' ')))) {
            CharTermAttribute term = tokens.addAttribute(CharTermAttribute.class);
            OffsetAttribute offsets = tokens.addAttribute(OffsetAttribute.class);
            PositionIncrementAttribute increment = tokens.addAttribute(PositionIncrementAttribute.class);
            tokens.reset();

            StringBuilder form = new StringBuilder();
            while (tokens.incrementToken()) {
                boolean detached = increment.getPositionIncrement() > 1;
                if (stems) {
                    form.setLength(0);
                    form.append(term.buffer(), 0, term.length());
                    tokens.incrementToken();
                }
                if (term.length() > 0) {
                    words.add(
                            term,
                            stems && CharSequence.compare(form, term) != 0 ? form : null,
                            detached,
                            offsets.startOffset(),
                            offsets.endOffset());
                }
            }
            tokens.end();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return words;
    }
}
