package io.sapwood.benchmarks.partitions;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import io.sapwood.store.word.WordSplitter;
import io.sapwood.store.word.Words;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Counts the words in a document's texts, to draw searches from the commonest. */
final class CommonWords implements NodeSink {
    private static final int COMMONEST = 500;

    private final WordSplitter splitter = new WordSplitter("");
    private final Map<String, Integer> counts = new HashMap<>();

    /** Searches of two, three and four words in turn; none if there are no words. */
    List<String> searches(int count, Random random) {
        List<String> words = counts.keySet().stream()
                .filter(word -> word.codePoints().allMatch(Character::isLetter))
                .sorted()
                .sorted((first, second) -> counts.getOrDefault(second, 0) - counts.getOrDefault(first, 0))
                .limit(COMMONEST)
                .toList();
        return IntStream.range(0, words.isEmpty() ? 0 : count)
                .mapToObj(search -> random.ints(2 + search % 3, 0, words.size())
                        .mapToObj(words::get)
                        .collect(Collectors.joining(" ")))
                .toList();
    }

    @Override
    public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
        if (kind == NodeKind.TEXT) {
            Words words = splitter.split(new String(utf8, offset, length, UTF_8));
            for (int word = 0; word < words.size(); word++) {
                counts.merge(words.term(word).utf8ToString().substring(1), 1, Integer::sum);
            }
        }
    }

    @Override
    public void startElement(Name name) {}

    @Override
    public void endElement() {}
}
