package io.sapwood.benchmarks.peer;

import static io.sapwood.benchmarks.ResultTable.time;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.Timer;
import io.sapwood.benchmarks.input.TemporaryFiles;
import io.sapwood.benchmarks.input.XmarkOptions;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Documents that are sent again, against BaseX's replace; and what history costs. */
@Command(
        name = "versions",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Send documents again, beside BaseX 13.0's replace, and measure history.",
        footer = {"", "A ratio above 1 favours Sapwood."})
public final class VersionsBenchmark implements Benchmark {
    private static final int CHANGES = 100;
    private static final int FILES = 803;
    private static final int CHANGED_FILES = 3;
    private static final int RUNS = 3;
    private static final int WRITERS = 16;
    private static final Duration WARM_UP = Duration.ofSeconds(10);
    private static final Pattern LEAF = Pattern.compile("\\s*<(\\w+)>([^<]+)</\\1>\\s*");

    @Mixin
    XmarkOptions xmark = new XmarkOptions();

    @Mixin
    BaseXOptions basex = new BaseXOptions();

    @Override
    public Integer call() throws IOException {
        Corpus auction = Corpus.of(xmark.documentOr(null));
        System.out.println(auction.describe() + "\n" + basex.describeServers());
        try (ServerProcess ours = new ServerProcess("Sapwood");
                ServerProcess theirs = new ServerProcess("BaseX")) {
            Contest comparison = Contest.start(ours, theirs, basex, auction);
            document(comparison, auction);
            history(comparison, auction);
            folder(comparison);
            return comparison.answers.report(System.out);
        }
    }

    private static void document(Contest comparison, Corpus auction) throws IOException {
        SapwoodDatabase sapwood = comparison.sapwood;
        Path original = auction.input();
        Path changed = edited(original, scatteredChanges(original));
        Path rewritten = edited(original, line -> line.replaceAll("(^|>)(?=[^<\\s])", "$1re"));
        Send load = send(sapwood, original);
        List<Double> loads = new ArrayList<>();
        List<Double> resends = new ArrayList<>();
        List<Double> rewrites = new ArrayList<>();
        long added = 0;
        for (int run = 0; run < RUNS; run++) {
            Send resend = send(sapwood, changed);
            resends.add(resend.millis());
            added = Math.max(added, resend.logBytes());
            rewrites.add(send(sapwood, rewritten).millis());
            sapwood.drop();
            loads.add(send(sapwood, original).millis());
        }
        comparison.basex.load(original);
        comparison.awaitQuiet();
        double replace = Timer.millisOf(() -> comparison.basex.replace(Corpus.of(changed)));
        double loadMillis = Timer.percentile(loads, 0.5);
        double resendMillis = Timer.percentile(resends, 0.5);
        comparison.times("its load", new Contest.Pair(loadMillis, Double.NaN), Contest.NO_GOAL);
        comparison.times(
                "sent again with " + CHANGES + " changes", new Contest.Pair(resendMillis, replace), Contest.NO_GOAL);
        comparison.slowdown("**that time, against the load's**", resendMillis / loadMillis, 0.5, true);
        comparison.slowdown(
                "**its bytes of label changes, against 1% of the load's**", 100.0 * added / load.logBytes(), 2, true);
        comparison.slowdown(
                "sent again with every text changed, against the load",
                Timer.percentile(rewrites, 0.5) / loadMillis,
                1.3,
                true);
        comparison.basex.drop();
    }

    /** The collection without history is measured before and after the one with, so that a warmer server favours neither. */
    private static void history(Contest comparison, Corpus auction) throws IOException {
        SapwoodDatabase sapwood = comparison.sapwood;
        Inserts inserts = new Inserts(KeyedPaths.of(auction, 1));
        comparison.awaitQuiet();
        double before = Writers.perSecond(sapwood, inserts, WRITERS, WARM_UP);
        sapwood.configure(Map.of("history", "1d"));
        double with = Writers.perSecond(sapwood, inserts, WRITERS, WARM_UP);
        String query = "/site/people/person[@id = 'person7']/name";
        try (SapwoodDatabase.Connection session = sapwood.connect()) {
            String then = Instant.now().toString();
            Writers.perSecond(sapwood, inserts, 1, WARM_UP.dividedBy(2));
            comparison.awaitQuiet();
            Map<String, String> past = Map.of("query", query, "at", then);
            double first = Timer.millisOf(() -> session.query(past));
            List<Double> millis = new Timer(Duration.ofSeconds(1), 100)
                    .medianMillis(List.of(() -> session.query(query), () -> session.query(past)));
            comparison.times(
                    "a lookup in the past, the first time", new Contest.Pair(first, Double.NaN), Contest.NO_GOAL);
            comparison.slowdown(
                    "**later, against the present's " + time(millis.get(0)) + "**",
                    millis.get(1) / millis.get(0),
                    3,
                    true);
        }
        sapwood.configure(Map.of("history", "none"));
        comparison.awaitQuiet();
        double without = (before + Writers.perSecond(sapwood, inserts, WRITERS, WARM_UP)) / 2;
        comparison.rates(
                "updates a second with history, " + WRITERS + " writers",
                new Contest.Pair(with, Double.NaN),
                Contest.NO_GOAL);
        comparison.slowdown("**the rate without history, against that**", without / with, 1.42, true);
        sapwood.drop();
    }

    private static void folder(Contest comparison) throws IOException {
        Path original = TemporaryFiles.folderOf(FILES, file -> catalogue(file, false));
        Path changed = TemporaryFiles.folderOf(FILES, file -> catalogue(file, file % (FILES / CHANGED_FILES) == 7));
        comparison.sapwood.load(original);
        comparison.basex.load(original);
        comparison.awaitQuiet();
        double ours = Timer.millisOf(() -> comparison.sapwood.load(changed));
        comparison.awaitQuiet();
        double theirs = Timer.millisOf(() -> comparison.basex.replace(Corpus.of(changed)));
        comparison.times(
                FILES + " files sent again, " + CHANGED_FILES + " of them changed",
                new Contest.Pair(ours, theirs),
                Contest.NO_GOAL);
        comparison.answers.expect("the files that were written", CHANGED_FILES, comparison.sapwood.countRewritten());
    }

    private record Send(double millis, long logBytes) {}

    private static Send send(SapwoodDatabase sapwood, Path file) throws IOException {
        sapwood.process().awaitQuiet();
        long before = sapwood.labelChangeBytes();
        double millis = Timer.millisOf(() -> sapwood.load(file));
        return new Send(millis, sapwood.labelChangeBytes() - before);
    }

    /** In turn changes, doubles and removes an element, at even distances. */
    private static UnaryOperator<String> scatteredChanges(Path file) {
        long distance = file.toFile().length() / CHANGES;
        AtomicLong read = new AtomicLong(distance / 2);
        AtomicInteger made = new AtomicInteger();
        return line -> {
            if (read.addAndGet(line.length() + 1) / distance <= made.get()
                    || !LEAF.matcher(line).matches()) {
                return line;
            }
            return List.of(line.replaceFirst(">", ">changed "), line + line, "").get(made.getAndIncrement() % 3);
        };
    }

    private static Path edited(Path file, UnaryOperator<String> change) throws IOException {
        Path copy = TemporaryFiles.named(file.getFileName().toString());
        try (BufferedReader in = Files.newBufferedReader(file);
                Writer out = Files.newBufferedWriter(copy)) {
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                out.write(change.apply(line) + "\n");
            }
        }
        return copy;
    }

    /** From 1 to about 140 KB. */
    private static String catalogue(int file, boolean changed) {
        return IntStream.range(0, 20 + file * 37 % 2_000)
                .mapToObj(entry -> "<entry id='e" + entry + "'><title>Title " + file * entry + "</title><price>"
                        + (changed && entry == 9 ? 0 : entry) + "</price></entry>\n")
                .collect(Collectors.joining("", "<catalogue>\n", "</catalogue>"));
    }
}
