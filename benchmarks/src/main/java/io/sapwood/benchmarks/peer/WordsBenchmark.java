package io.sapwood.benchmarks.peer;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.input.XmarkOptions;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Words joined with structure on XMark: {@code sapwood:contains} against BaseX's {@code contains text} with its index. */
@Command(
        name = "words",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Compare sapwood:contains with BaseX 13.0's contains text, on XMark.",
        footer = {
            "",
            "A ratio above 1 favours Sapwood. The run fails if answers disagree, or if BaseX does not use its index."
        })
public final class WordsBenchmark implements Benchmark {
    /** In both texts, {@code %1$s} and {@code %2$s} are words. */
    private record Shape(String name, String sapwood, String basex) {}

    /** BaseX uses its index only where it is the texts that are tested. */
    private static final List<Shape> SHAPES = List.of(
            new Shape(
                    "word below a path",
                    "count(//item[sapwood:contains(description, '%1$s')])",
                    "count(//item[description//text() contains text '%1$s'])"),
            new Shape(
                    "word and branch",
                    "//open_auction[bidder][sapwood:contains(annotation/description, '%1$s')]/initial",
                    "//open_auction[annotation/description//text() contains text '%1$s'][bidder]/initial"),
            new Shape(
                    "word and value",
                    "/site/regions/europe/item[quantity > 1][sapwood:contains(description, '%1$s')]/name",
                    "/site/regions/europe/item[description//text() contains text '%1$s'][quantity > 1]/name"),
            new Shape(
                    "two words and branch",
                    "count(//item[mailbox/mail][sapwood:contains(description, '%1$s %2$s')])",
                    "count(//item[description//text() contains text '%1$s'][description//text() contains text '%2$s'][mailbox/mail])"),
            new Shape(
                    "either word and value",
                    "sum(//closed_auction[type = 'Featured'][sapwood:contains(annotation/description, '%1$s OR %2$s')]/quantity)",
                    "sum(//closed_auction[annotation/description//text() contains text '%1$s' ftor '%2$s'][type = 'Featured']/quantity)"),
            new Shape(
                    "prefix and branch",
                    "count(//mail[text/keyword][sapwood:contains(text, '%1$.4s*')])",
                    "count(//mail[text//text() contains text '%1$.4s.*' using wildcards][text/keyword])"));

    @Mixin
    XmarkOptions xmark = new XmarkOptions();

    @Mixin
    BaseXOptions basex = new BaseXOptions();

    @Option(names = "--seed", paramLabel = "N", description = "Decides the words. Default: ${DEFAULT-VALUE}.")
    long seed = 1;

    @Override
    public Integer call() throws IOException {
        Corpus corpus = Corpus.of(xmark.documentOr(null));
        System.out.println(corpus.describe() + "\n" + basex.describeServers());
        List<List<String>> searches = Vocabulary.searches(corpus, seed);
        Map<String, String> ourQueries = new LinkedHashMap<>();
        Map<String, String> theirQueries = new LinkedHashMap<>();
        for (int i = 0; i < SHAPES.size(); i++) {
            Shape shape = SHAPES.get(i);
            List<String> words = searches.get(i).subList(0, shape.sapwood().contains("%2") ? 2 : 1);
            String name = shape.name() + " (" + String.join(", ", words) + ")";
            ourQueries.put(name, shape.sapwood().formatted(words.toArray()));
            theirQueries.put(name, shape.basex().formatted(words.toArray()));
        }
        try (ServerProcess ours = new ServerProcess("Sapwood");
                ServerProcess theirs = new ServerProcess("BaseX")) {
            Contest comparison = Contest.start(ours, theirs, basex, corpus);
            comparison.sapwood.load(corpus.input());
            comparison.basex.load(corpus.input());
            new ReadRows(comparison, ReadRows.Goals.WORDS, null).queries(ourQueries, theirQueries);
            for (Map.Entry<String, String> query : theirQueries.entrySet()) {
                comparison.answers.expect(
                        "BaseX's uses of its word index in " + query.getKey(),
                        1,
                        comparison.basex.usesWordIndexFor(query.getValue()) ? 1 : 0);
            }
            return comparison.answers.report(System.out);
        }
    }
}
