package io.sapwood.benchmarks.peer;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.input.XmarkOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** How long Sapwood and BaseX take to make any XML queryable. */
@Command(
        name = "load",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Compare Sapwood with BaseX 13.0 on loading a file or folder.",
        footer = {
            "",
            "A ratio above 1 favours Sapwood. The run fails unless both then count the same documents, elements,"
                    + " attributes and characters."
        })
public final class LoadBenchmark implements Benchmark {
    /** A parser may drop the white space that a DTD calls ignorable. */
    private static final String CHARACTERS = "sum(//text() ! string-length(normalize-space()))";

    @Parameters(
            arity = "0..1",
            paramLabel = "FILE|FOLDER",
            description = "An .xml or .xml.gz file, or a folder of .xml files.")
    @Nullable
    Path input;

    @Mixin
    XmarkOptions xmark = new XmarkOptions();

    @Option(
            names = "--loads",
            paramLabel = "N",
            description = "The loads after the first, whose median counts. Default: ${DEFAULT-VALUE}.")
    int loads = 9;

    @Mixin
    BaseXOptions basex = new BaseXOptions();

    @Override
    public Integer call() throws IOException {
        String servers = basex.describeServers();
        Corpus corpus = Corpus.of(xmark.documentOr(input));
        System.out.println(corpus.describe() + "\n" + servers);
        try (ServerProcess ours = new ServerProcess("Sapwood");
                ServerProcess theirs = new ServerProcess("BaseX")) {
            Contest comparison = Contest.start(ours, theirs, basex, corpus);
            LoadRows rows = new LoadRows(comparison, corpus.input());
            rows.loads(rows.first(), loads);
            comparison.peakMemory();
            List<String> counts = new ArrayList<>(rows.compare(LoadRows.CENSUS));
            counts.addAll(rows.compare(CHARACTERS));
            System.out.printf("%nDocuments: %s. Elements: %s. Attributes: %s. Characters: %s.%n", counts.toArray());
            return comparison.answers.report(System.out);
        }
    }
}
