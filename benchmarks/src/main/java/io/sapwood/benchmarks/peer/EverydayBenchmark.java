package io.sapwood.benchmarks.peer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.input.QueryList;
import io.sapwood.benchmarks.input.TemporaryFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Sapwood and BaseX on the lookups, filters, reports and joins that users write for real data. */
@Command(
        name = "everyday",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Compare Sapwood with BaseX 13.0 on everyday queries.",
        footer = {"", "A ratio above 1 favours Sapwood. The run fails if answers disagree."})
public final class EverydayBenchmark implements Benchmark {
    /** Data that Debian packages, and for which there are queries. */
    enum Workload {
        MAME("mame-data", "/usr/share/games/mame/hash"),
        KANJIDIC2("kanjidic-xml", "/usr/share/edict/kanjidic2.xml.gz");

        private final String debianPackage;
        private final String location;

        Workload(String debianPackage, String location) {
            this.debianPackage = debianPackage;
            this.location = location;
        }

        Path installed() throws IOException {
            Path path = Path.of(location);
            if (!Files.exists(path)) {
                throw new IOException("There is no " + path + ". Install Debian's " + debianPackage
                        + ", or name a copy with --document.");
            }
            return path;
        }

        Map<String, String> queries() throws IOException {
            String resource = name().toLowerCase(Locale.ROOT) + ".xq";
            try (InputStream in = requireNonNull(EverydayBenchmark.class.getResourceAsStream(resource))) {
                return QueryList.parse(new String(in.readAllBytes(), UTF_8), resource);
            }
        }
    }

    @Spec
    @Nullable
    CommandSpec command;

    @Parameters(
            arity = "0..1",
            paramLabel = "WORKLOAD",
            description = "mame or kanjidic2: its queries, on the data where Debian installs it.")
    @Nullable
    Workload workload;

    @Option(
            names = "--document",
            paramLabel = "FILE|FOLDER",
            description = "Other XML: an .xml or .xml.gz file, or a folder of .xml files.")
    @Nullable
    Path document;

    @Option(
            names = "--queries",
            paramLabel = "FILE",
            description = "Other queries, each after a line '(: query NAME :)'.")
    @Nullable
    Path queryFile;

    @Mixin
    BaseXOptions basex = new BaseXOptions();

    @Override
    public Integer call() throws IOException {
        Map<String, String> queries = queryFile == null
                ? chosen().queries()
                : QueryList.parse(Files.readString(queryFile), queryFile.toString());
        Corpus corpus = Corpus.of(TemporaryFiles.unpacked(document == null ? chosen().installed() : document));
        System.out.println(corpus.describe() + "\n" + basex.describeServers());
        try (ServerProcess ours = new ServerProcess("Sapwood");
                ServerProcess theirs = new ServerProcess("BaseX")) {
            Contest comparison = Contest.start(ours, theirs, basex, corpus);
            comparison.sapwood.load(corpus.input());
            comparison.basex.loadInNameOrder();
            new ReadRows(comparison, ReadRows.Goals.NONE, null).queries(queries);
            return comparison.answers.report(System.out);
        }
    }

    private Workload chosen() {
        if (workload == null) {
            throw new ParameterException(
                    requireNonNull(command).commandLine(), "Give mame, kanjidic2, or both --document and --queries.");
        }
        return workload;
    }
}
