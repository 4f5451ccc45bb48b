package io.sapwood.benchmarks.peer;

import static io.sapwood.benchmarks.ResultTable.figure;
import static io.sapwood.benchmarks.ResultTable.time;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.ResultTable;
import io.sapwood.benchmarks.Timer;
import io.sapwood.benchmarks.input.XmarkOptions;
import io.sapwood.cli.terminal.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What standing queries cost the writers, and how soon their subscribers hear. */
@Command(
        name = "watch",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Time events and updates under many standing queries.",
        footer = {
            "",
            "Up to 50 queries ask for the inserted elements under each element name of the document, and the",
            "others for those under one keyed element. Every insert goes to such an element, and so changes two results."
        })
public final class WatchBenchmark implements Benchmark {
    private static final int BY_NAME = 50;
    private static final int WRITERS = 16;
    private static final int PER_SECOND = 100;
    private static final int ROUNDS = 3;

    @Option(names = "--document", paramLabel = "FILE", description = "The XML to load.")
    @Nullable
    Path given;

    @Mixin
    XmarkOptions xmark = new XmarkOptions();

    @Option(names = "--queries", paramLabel = "N", description = "The standing queries. Default: ${DEFAULT-VALUE}.")
    int queryCount = 1_000;

    @Mixin
    Effort effort = new Effort();

    private final Answers answers = new Answers();

    @Override
    public Integer call() throws IOException {
        Path document = xmark.documentOr(given);
        KeyedPaths all = KeyedPaths.of(Corpus.of(document), effort.seed);
        try (ServerProcess process = new ServerProcess("Sapwood")) {
            SapwoodDatabase watched = new SapwoodDatabase(process, "watched");
            SapwoodDatabase unwatched = new SapwoodDatabase(process, "unwatched");
            watched.start();
            watched.load(document);
            unwatched.load(document);
            List<String> queries = byName(watched, all);
            KeyedPaths targets = all.first(queryCount - queries.size());
            Stream.generate(targets::next)
                    .limit(targets.size())
                    .forEach(target -> queries.add(target + "/" + Inserts.ELEMENT));
            ResultTable table = new ResultTable(
                    System.out, "with " + Text.number(queries.size()) + " standing queries", "measured", "goal");
            try (Subscribers subscribers = new Subscribers(watched, queries)) {
                Inserts inserts = new Inserts(targets);
                rates(watched, inserts, unwatched, new Inserts(targets), table);
                delays(watched, inserts, subscribers, table);
                inserts.verify(watched, answers);
            }
            return answers.report(System.out);
        }
    }

    private List<String> byName(SapwoodDatabase database, KeyedPaths targets) throws IOException {
        try (MeasuredServer.Session session = database.connect()) {
            String names = "distinct-values((" + targets.next() + ", //*) ! local-name())[position() le "
                    + Math.min(BY_NAME, queryCount / 2) + "]";
            return new String(session.query(names), UTF_8)
                    .lines()
                    .map(name -> "//*:" + name + "/" + Inserts.ELEMENT)
                    .collect(Collectors.toCollection(ArrayList::new));
        }
    }

    /** The two copies take turns, so that both are equally warm and have grown alike. The first round only warms. */
    private void rates(
            SapwoodDatabase watched, Inserts inserts, SapwoodDatabase unwatched, Inserts others, ResultTable table)
            throws IOException {
        List<Double> with = new ArrayList<>();
        List<Double> without = new ArrayList<>();
        for (int round = 0; round <= ROUNDS; round++) {
            without.add(Writers.perSecond(
                    unwatched, others, WRITERS, effort.writes().warmUp().dividedBy(round == 0 ? 1 : 3)));
            with.add(Writers.perSecond(
                    watched, inserts, WRITERS, effort.writes().warmUp().dividedBy(round == 0 ? 1 : 3)));
        }
        double plain = Timer.percentile(without.subList(1, without.size()), 0.5);
        double slowed = Timer.percentile(with.subList(1, with.size()), 0.5);
        table.row("updates a second, " + WRITERS + " writers, to a copy without any", figure(plain, "/s"), "");
        table.row("updates a second, " + WRITERS + " writers", figure(slowed, "/s"), "");
        table.row("**throughput kept**", figure(100 * slowed / plain, "%"), "80%");
    }

    private void delays(SapwoodDatabase database, Inserts inserts, Subscribers subscribers, ResultTable table)
            throws IOException {
        database.process().awaitQuiet();
        Map<String, Long> answeredNanos = new ConcurrentHashMap<>();
        inserts.onAnswer(word -> answeredNanos.put(word, System.nanoTime()));
        try (Writers writers = new Writers(database, inserts, WRITERS, PER_SECOND)) {
            writers.runFor(effort.writes().warmUp().multipliedBy(2));
            table.row("updates a second while events are timed", figure(writers.perSecond(), "/s"), "");
        }
        database.process().awaitQuiet();
        List<Double> delays = new ArrayList<>();
        answeredNanos.forEach((word, answered) ->
                subscribers.arrivalNanos(word).forEach(arrived -> delays.add((arrived - answered) / 1e6)));
        answers.expect("the events of the inserts", 2L * answeredNanos.size(), delays.size());
        table.row("from a write's reply to its event, median", time(Timer.percentile(delays, 0.5)), "");
        table.row("**the same at the 99th percentile**", time(Timer.percentile(delays, 0.99)), "50 ms");
    }
}
