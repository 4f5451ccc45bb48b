package io.sapwood.benchmarks.peer;

import java.io.IOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.StringTokenizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.xml.sax.Attributes;
import org.xml.sax.helpers.DefaultHandler;

/**
 * Picks words to search for among the commonest of a corpus.
 *
 * <p>Only words that both databases find in the same places qualify. They differ on attribute values, which BaseX
 * leaves out, and on whether "o'clock", "a.b" or "x_1" is one word, so a word that occurs in either way is dropped.
 */
final class Vocabulary extends DefaultHandler {
    private static final int COMMONEST = 500;
    private static final int MIN_LETTERS = 4;
    private static final Pattern PLAIN = Pattern.compile("[(\"]*+([A-Za-z]++)[)\".,;:!?]*+");
    private static final Pattern LETTERS = Pattern.compile("[a-z]{" + MIN_LETTERS + ",}");
    private static final Pattern MARKS = Pattern.compile("\\p{M}");

    private final Map<String, Integer> counts = new HashMap<>();
    private final Set<String> ambiguous = new HashSet<>();
    private final StringBuilder text = new StringBuilder();

    private Vocabulary() {}

    /** Three searches of two words and three of three. */
    static List<List<String>> searches(Corpus corpus, long seed) throws IOException {
        Vocabulary vocabulary = new Vocabulary();
        for (String document : corpus.documents().keySet()) {
            corpus.scan(document, vocabulary);
        }
        List<String> words = vocabulary.counts.entrySet().stream()
                .filter(word -> word.getKey().length() >= MIN_LETTERS && !vocabulary.ambiguous.contains(word.getKey()))
                .sorted(Map.Entry.<String, Integer>comparingByValue()
                        .reversed()
                        .thenComparing(Map.Entry.comparingByKey()))
                .limit(COMMONEST)
                .map(Map.Entry::getKey)
                .collect(Collectors.toCollection(ArrayList::new));
        if (words.size() < 3) {
            throw new IOException(corpus.input() + " has too few plain words to pick from. Give some with --search.");
        }
        Random random = new Random(seed);
        List<List<String>> searches = new ArrayList<>();
        for (int length : List.of(2, 2, 2, 3, 3, 3)) {
            Collections.shuffle(words, random);
            searches.add(List.copyOf(words.subList(0, length)));
        }
        return searches;
    }

    @Override
    public void startElement(String uri, String local, String name, Attributes attributes) {
        endText();
        for (int i = 0; i < attributes.getLength(); i++) {
            drop(attributes.getValue(i));
        }
    }

    @Override
    public void characters(char[] chars, int start, int length) {
        text.append(chars, start, length);
    }

    /** An entity of the unread DTD stands for some letter, so what touches it is only part of a word. */
    @Override
    public void skippedEntity(String name) {
        text.append('_');
    }

    @Override
    public void endElement(String uri, String local, String name) {
        endText();
    }

    private void endText() {
        for (StringTokenizer tokens = new StringTokenizer(text.toString()); tokens.hasMoreTokens(); ) {
            String token = tokens.nextToken();
            Matcher plain = PLAIN.matcher(token);
            if (plain.matches()) {
                counts.merge(plain.group(1).toLowerCase(Locale.ROOT), 1, Integer::sum);
            } else {
                drop(token);
            }
        }
        text.setLength(0);
    }

    private void drop(String value) {
        String folded =
                MARKS.matcher(Normalizer.normalize(value, Normalizer.Form.NFKD)).replaceAll("");
        LETTERS.matcher(folded.toLowerCase(Locale.ROOT)).results().forEach(word -> ambiguous.add(word.group()));
    }
}
