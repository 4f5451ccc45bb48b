package io.sapwood.store.word;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keyword search by its definition: a tree, built from the nodes it is fed, that is walked whole for every search. */
public final class NaiveSearch implements NodeSink {
    private final Settings settings;
    private final WordSplitter splitter;
    private final Element top = new Element(null, Name.NONE, "", -1);

    /** The words of every flow and attribute. */
    private final List<List<Word>> flows = new ArrayList<>();

    private final StringBuilder flow = new StringBuilder();

    /** The text that each character of the flow is from. */
    private final List<Text> texts = new ArrayList<>();

    private Element open = top;

    /** A search as lists, which {@link #toString} writes in the search syntax. A phrase may end in a star. */
    public record Search(List<List<String>> clauses, List<String> excluded) {
        @Override
        public String toString() {
            return Stream.concat(
                            clauses.stream()
                                    .map(clause ->
                                            clause.stream().map(Search::quote).collect(Collectors.joining(" OR "))),
                            excluded.stream().map(phrase -> "-" + quote(phrase)))
                    .collect(Collectors.joining(" "));
        }

        private static String quote(String phrase) {
            return phrase.contains(" ") ? '"' + phrase + '"' : phrase;
        }
    }

    private record Text(Element parent, Object identity) {}

    private record Word(String term, boolean detached, Text first, Text last) {}

    private static final class Element {
        final @Nullable Element parent;
        final Name name;
        final String path;
        final int depth;
        final List<Element> children = new ArrayList<>();

        Element(@Nullable Element parent, Name name, String path, int depth) {
            this.parent = parent;
            this.name = name;
            this.path = path;
            this.depth = depth;
        }
    }

    public NaiveSearch(Settings settings) {
        this.settings = settings;
        splitter = new WordSplitter(settings.language());
    }

    /** Settings with small blocks, and any partitioning and inline elements for the names of random documents. */
    public static Settings randomSettings(Random random) {
        return Settings.parse("""
                {"blockSize": %d, "packSiblings": %b, "partitionDepth": %s, "partitionFactor": %s, "inlineElements": %s}""".formatted(
                pick(random, List.of(1, 2, 3, 5, 8, 30, 256)),
                random.nextBoolean(),
                pick(random, List.of("0", "1", "2", "3", "5", "null")),
                pick(random, List.of("1", "2", "3", "4", "1000", "null")),
                pick(random, List.of("[]", "[]", "[\"a\"]", "[\"a\", \"b\", \"c\"]", "[\"r\", \"b\", \"d\"]"))));
    }

    /** A search made of the document's own words. */
    public Search randomSearch(Random random) {
        List<List<String>> clauses = Stream.generate(() -> Stream.generate(() -> randomPhrase(random))
                        .limit(random.nextInt(4) == 0 ? 2 : 1)
                        .toList())
                .limit(1 + random.nextInt(3))
                .toList();
        return new Search(clauses, random.nextInt(4) == 0 ? List.of(randomPhrase(random)) : List.of());
    }

    /** The paths of the hits, in document order. */
    public List<String> find(Search search, int minDepth) {
        List<Set<Element>> clauses =
                search.clauses().stream().map(this::holders).toList();
        List<String> hits = new ArrayList<>();
        top.children.forEach(root -> collect(root, clauses, holders(search.excluded()), minDepth, hits));
        return hits;
    }

    @Override
    public void startElement(Name name) {
        if (!isInline(name)) {
            endFlow();
        }
        long number = 1
                + open.children.stream()
                        .filter(sibling -> sibling.name.sameExpandedName(name))
                        .count();
        Element element = new Element(open, name, open.path + "/" + name + "[" + number + "]", open.depth + 1);
        open.children.add(element);
        open = element;
    }

    @Override
    public void endElement() {
        if (!isInline(open.name) || open.depth == 0) {
            endFlow();
        }
        open = open.parent;
    }

    @Override
    public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
        String value = new String(utf8, offset, length, StandardCharsets.UTF_8);
        List<Text> sources = Collections.nCopies(value.length(), new Text(open, new Object()));
        switch (kind) {
            case TEXT -> {
                flow.append(value);
                texts.addAll(sources);
            }
            case ATTRIBUTE -> flows.add(words(value, sources));
            case COMMENT, INSTRUCTION -> endFlow();
            default -> {}
        }
    }

    /** Whether the element holds every clause. Adds it if no child does. */
    private boolean collect(
            Element element, List<Set<Element>> clauses, Set<Element> excluded, int minDepth, List<String> hits) {
        boolean inChild = false;
        for (Element child : element.children) {
            inChild |= collect(child, clauses, excluded, minDepth, hits);
        }
        boolean holdsAll = clauses.stream().allMatch(holders -> holders.contains(element));
        if (holdsAll && !inChild && element.depth >= minDepth && !excluded.contains(element)) {
            hits.add(element.path);
        }
        return holdsAll;
    }

    /** The elements that hold one of the phrases, at any depth. */
    private Set<Element> holders(List<String> phrases) {
        Set<Element> holders = new HashSet<>();
        for (String phrase : phrases) {
            List<Word> wanted = words(phrase, Collections.nCopies(phrase.length(), new Text(top, phrase)));
            for (List<Word> words : flows) {
                for (int at = 0; at + wanted.size() <= words.size(); at++) {
                    List<Word> found = words.subList(at, at + wanted.size());
                    if (matches(wanted, found, phrase.endsWith("*"))) {
                        Text first = found.get(0).first();
                        Element holder =
                                first.equals(found.get(found.size() - 1).last())
                                        ? first.parent()
                                        : container(first.parent());
                        for (; holder != null; holder = holder.parent) {
                            holders.add(holder);
                        }
                    }
                }
            }
        }
        return holders;
    }

    private static boolean matches(List<Word> wanted, List<Word> found, boolean prefix) {
        return IntStream.range(0, wanted.size())
                .allMatch(i -> (i == 0
                                || wanted.get(i).detached()
                                || !found.get(i).detached())
                        && (prefix && i == wanted.size() - 1
                                ? found.get(i).term().startsWith(wanted.get(i).term())
                                : found.get(i).term().equals(wanted.get(i).term())));
    }

    private Element container(Element element) {
        return element.depth > 0 && isInline(element.name) ? container(element.parent) : element;
    }

    private String randomPhrase(Random random) {
        List<List<Word>> candidates =
                flows.stream().filter(words -> !words.isEmpty()).toList();
        if (candidates.isEmpty()) {
            return "absent";
        }
        List<Word> words = pick(random, candidates);
        String phrase = words.stream()
                .skip(random.nextInt(words.size()))
                .limit(random.nextInt(3) == 0 ? 2 + random.nextInt(2) : 1)
                .map(Word::term)
                .collect(Collectors.joining(" "));
        return random.nextInt(6) == 0
                ? phrase.substring(0, 1 + random.nextInt(phrase.length())).strip() + "*"
                : phrase;
    }

    private boolean isInline(Name name) {
        return settings.inlineElements().contains(name.local());
    }

    private void endFlow() {
        flows.add(words(flow.toString(), texts));
        flow.setLength(0);
        texts.clear();
    }

    private List<Word> words(String text, List<Text> sources) {
        Words words = splitter.split(text);
        return IntStream.range(0, words.size())
                .mapToObj(word -> new Word(
                        words.term(word).utf8ToString().substring(1),
                        words.isDetached(word),
                        sources.get(words.start(word)),
                        sources.get(words.end(word) - 1)))
                .toList();
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
