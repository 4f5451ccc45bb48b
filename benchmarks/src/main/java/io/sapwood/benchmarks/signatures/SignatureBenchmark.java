package io.sapwood.benchmarks.signatures;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.ResultTable;
import io.sapwood.benchmarks.Timer;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The three structures hold the same signatures, answer the same queries with a bit set, and must agree. */
@Command(
        name = "signatures",
        sortOptions = false,
        description = "Time bit-sliced signatures against a trie and a Patricia tree, and count false drops.")
public final class SignatureBenchmark implements Benchmark {
    private static final int NAMES_IN_PATH = 4;
    private static final int NAMES_IN_BLOCK = 40;
    private static final int QUERIES = 16;

    /** A trie may take a node for each stored bit, and is left out where that could be over half a gigabyte. */
    private static final long MAX_TRIE_BITS = 40_000_000;

    @Option(
            names = "--sizes",
            split = ",",
            paramLabel = "N",
            defaultValue = "1000,10000,100000,1000000",
            description = "The numbers of signatures. Default: ${DEFAULT-VALUE}.")
    List<Integer> sizes = new ArrayList<>();

    @Option(
            names = "--warm-up",
            paramLabel = "MS",
            description = "How long each structure runs before it is timed. Default: ${DEFAULT-VALUE}.")
    int warmUpMs = 100;

    @Override
    public Integer call() throws IOException {
        List<Coding> codings = List.of(
                Coding.halfFull(20, NAMES_IN_PATH), Coding.halfFull(32, NAMES_IN_PATH), Coding.ofStore(NAMES_IN_PATH));
        List<String[]> falseDrops = new ArrayList<>();
        ResultTable times = new ResultTable(
                System.out, "one match, µs", "signatures", "query names", "trie", "Patricia", "bit-sliced");
        for (Coding coding : codings) {
            List<Double> rates = new ArrayList<>();
            for (int size : sizes) {
                SignatureFile file = new SignatureFile(coding, size);
                time(coding, file, times);
                rates.add(file.falseDrops());
            }
            falseDrops.add(falseDropRow(coding, rates));
        }
        Coding blocks = Coding.ofStore(NAMES_IN_BLOCK);
        falseDrops.add(falseDropRow(
                blocks,
                sizes.stream()
                        .map(size -> new SignatureFile(blocks, size).falseDrops())
                        .toList()));

        Stream<String> headings = Stream.of("false drops for one name", "2^-m", "predicted");
        ResultTable rates = new ResultTable(
                System.out,
                Stream.concat(headings, sizes.stream().map(SignatureBenchmark::number))
                        .toArray(String[]::new));
        falseDrops.forEach(rates::row);
        return 0;
    }

    private void time(Coding coding, SignatureFile file, ResultTable table) throws IOException {
        List<long[]> signatures = file.signatures();
        SignatureTree trie = (long) signatures.size() * coding.bits() > MAX_TRIE_BITS
                ? null
                : SignatureTree.trie(signatures, coding.bits());
        SignatureTree patricia = SignatureTree.patricia(signatures, coding.bits());
        for (int names : List.of(1, 3)) {
            List<long[]> queries = file.queries(QUERIES, names);
            List<BitSet> expected = queries.stream().map(patricia::matching).toList();
            table.row(
                    coding.label(),
                    number(signatures.size()),
                    number(names),
                    trie == null ? "-" : micros(trie::matching, queries, expected),
                    micros(patricia::matching, queries, expected),
                    micros(file.sliced()::matching, queries, expected));
        }
    }

    private String micros(Function<long[], BitSet> structure, List<long[]> queries, List<BitSet> expected)
            throws IOException {
        BitSet[] answers = new BitSet[queries.size()];
        double millis = new Timer(Duration.ofMillis(warmUpMs), 3)
                .medianMillis(() -> Arrays.setAll(answers, query -> structure.apply(queries.get(query))));
        if (!Arrays.asList(answers).equals(expected)) {
            throw new IllegalStateException("Two structures gave different answers to one query");
        }
        return ResultTable.figure(1_000 * millis / queries.size(), "");
    }

    private static String[] falseDropRow(Coding coding, List<Double> measured) {
        Stream<Double> rates = Stream.concat(
                Stream.of(Math.pow(2, -coding.bitsPerName()), coding.predictedFalseDrops()), measured.stream());
        return Stream.concat(
                        Stream.of(coding.label()), rates.map(rate -> String.format(Locale.ROOT, "%.3g%%", 100 * rate)))
                .toArray(String[]::new);
    }

    private static String number(int value) {
        return String.format(Locale.ROOT, "%,d", value);
    }
}
