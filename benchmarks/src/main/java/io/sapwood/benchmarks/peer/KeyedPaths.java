package io.sapwood.benchmarks.peer;

import io.sapwood.cli.terminal.Text;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.xml.sax.Attributes;
import org.xml.sax.helpers.DefaultHandler;

/**
 * Paths that each select one element of a document by a key, such as {@code /site/people/person[@id="person7"]}.
 *
 * <p>A key is an attribute or a child's text whose values never repeat among the elements of one path. The key with
 * the most values is taken, and attributes come first unless a child's text names ten times as many elements.
 */
final class KeyedPaths {
    private static final Pattern PLAIN_VALUE = Pattern.compile("[^\"&\\s](?:[^\"&\\n\\r\\t]{0,62}[^\"&\\s])?");
    private static final int ATTRIBUTE_WEIGHT = 10;

    private record Key(String path, String test) {}

    private final String document;
    private final Key key;
    private final List<String> values;
    private final AtomicLong taken = new AtomicLong();

    private KeyedPaths(String document, Key key, List<String> values) {
        this.document = document;
        this.key = key;
        this.values = values;
    }

    /** The targets of the largest document, in an order that the seed decides. */
    static KeyedPaths of(Corpus corpus, long seed) throws IOException {
        String document = corpus.largest();
        KeyFinder finder = new KeyFinder();
        corpus.scan(document, finder);
        Map.Entry<Key, Set<String>> best = finder.unique.entrySet().stream()
                .max(Comparator.comparingLong(entry -> (long) entry.getValue().size()
                        * (entry.getKey().test().startsWith("@") ? ATTRIBUTE_WEIGHT : 1)))
                .orElseThrow(
                        () -> new IOException(
                                document
                                        + " has no elements that an attribute or a child's text tells apart, so updates have no target."));
        List<String> values = new ArrayList<>(best.getValue());
        Collections.shuffle(values, new Random(seed));
        return new KeyedPaths(document, best.getKey(), values);
    }

    KeyedPaths first(int count) {
        return new KeyedPaths(document, key, values.subList(0, Math.min(count, values.size())));
    }

    int size() {
        return values.size();
    }

    String document() {
        return document;
    }

    /** Goes round all targets. Any thread may call it. */
    String next() {
        return path(values.get((int) (taken.getAndIncrement() % values.size())));
    }

    @Override
    public String toString() {
        return Text.count(values.size(), "element") + " like " + path(values.get(0));
    }

    private String path(String value) {
        return key.path() + "[" + key.test() + "=\"" + value + "\"]";
    }

    private static final class KeyFinder extends DefaultHandler {
        private final Map<Key, Set<String>> unique = new LinkedHashMap<>();
        private final Set<Key> repeating = new HashSet<>();
        private final Deque<String> paths = new ArrayDeque<>(List.of(""));
        private final StringBuilder text = new StringBuilder();
        private boolean inLeaf;

        @Override
        public void startElement(String uri, String local, String name, Attributes attributes) {
            paths.push(paths.element() + "/" + step(uri, local));
            for (int i = 0; i < attributes.getLength(); i++) {
                see(
                        new Key(paths.element(), "@" + step(attributes.getURI(i), attributes.getLocalName(i))),
                        attributes.getValue(i));
            }
            text.setLength(0);
            inLeaf = true;
        }

        @Override
        public void characters(char[] chars, int start, int length) {
            text.append(chars, start, length);
        }

        @Override
        public void endElement(String uri, String local, String name) {
            paths.pop();
            if (inLeaf && paths.size() > 1) {
                see(new Key(paths.element(), step(uri, local)), text);
            }
            inLeaf = false;
        }

        private void see(Key key, CharSequence value) {
            if (!repeating.contains(key)
                    && PLAIN_VALUE.matcher(value).matches()
                    && !unique.computeIfAbsent(key, unused -> new LinkedHashSet<>())
                            .add(value.toString())) {
                unique.remove(key);
                repeating.add(key);
            }
        }

        private static String step(String uri, String local) {
            return uri.isEmpty() ? local : "Q{" + uri + "}" + local;
        }
    }
}
