package io.sapwood.benchmarks.peer;

import static io.sapwood.benchmarks.ResultTable.figure;
import static io.sapwood.benchmarks.ResultTable.time;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.ResultTable;
import io.sapwood.benchmarks.Timer;
import io.sapwood.benchmarks.input.TemporaryFiles;
import io.sapwood.benchmarks.input.Xmark;
import io.sapwood.benchmarks.input.XmarkOptions;
import io.sapwood.cli.terminal.Text;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Whether work costs Sapwood what it changes or reads, however much else is stored. */
@Command(
        name = "scaling",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Time the same work on small and on large data, in one server.")
public final class ScalingBenchmark implements Benchmark {
    private static final int SMALL = 1_000;
    private static final List<Integer> DEFAULT_SCALES = List.of(3, 32, 320);
    private static final int BYSTANDER_PER_SECOND = 20;

    enum Rows {
        DOCUMENTS,
        CHILDREN,
        COLLECTION,
        BUSY
    }

    @Option(
            names = "--document",
            paramLabel = "FILE",
            description =
                    "A document to load and insert into; give several, the smallest first. The last is also loaded while another is updated.")
    List<Path> documents = new ArrayList<>();

    @Option(names = "--xmark", paramLabel = "DIR", description = XmarkOptions.FOLDER_HELP)
    @Nullable
    Path xmark;

    @Option(
            names = "--scale",
            split = ",",
            paramLabel = "N",
            description = "The copies of XMark's lists in each document, 3.5 MB each. Default: 3,32,320.")
    @Nullable
    List<Integer> scales;

    @Option(
            names = "--children",
            paramLabel = "N",
            description = "The children of the wide parent. Default: ${DEFAULT-VALUE}.")
    int children = 1_000_000;

    @Option(
            names = "--collection",
            paramLabel = "N",
            description = "The documents of the large collection. Default: ${DEFAULT-VALUE}.")
    int collectionSize = 100_000;

    @Option(
            names = "--rows",
            split = ",",
            paramLabel = "ROWS",
            description = "Some of documents, children, collection, busy. Default: all.")
    Set<Rows> rows = EnumSet.allOf(Rows.class);

    @Mixin
    Effort effort = new Effort();

    @Spec
    @Nullable
    CommandSpec command;

    private final Answers answers = new Answers();

    @Override
    public Integer call() throws IOException {
        List<Corpus> corpora = corpora();
        try (ServerProcess process = new ServerProcess("Sapwood")) {
            new SapwoodDatabase(process, "none").start();
            ResultTable table = new ResultTable(System.out, "work", "time", "of smallest");
            if (rows.contains(Rows.DOCUMENTS) && !corpora.isEmpty()) {
                documents(process, corpora, table);
            }
            if (rows.contains(Rows.CHILDREN)) {
                wideParents(process, table);
            }
            if (rows.contains(Rows.COLLECTION)) {
                collections(process, table);
            }
            if (rows.contains(Rows.BUSY) && !corpora.isEmpty()) {
                updatesDuringLoad(process, corpora.get(corpora.size() - 1), table);
            }
            table.row("peak resident memory", figure(process.peakResidentMegabytes(), " MB"), "");
            return answers.report(System.out);
        }
    }

    private List<Corpus> corpora() throws IOException {
        if (xmark == null ? scales != null : !documents.isEmpty()) {
            throw new ParameterException(
                    requireNonNull(command).commandLine(),
                    xmark == null ? "--scale needs --xmark." : "Give either documents or --xmark.");
        }
        List<Corpus> corpora = new ArrayList<>();
        for (Path document : documents) {
            corpora.add(Corpus.of(TemporaryFiles.unpacked(document)));
        }
        if (xmark != null) {
            for (int scale : scales == null ? DEFAULT_SCALES : scales) {
                corpora.add(Corpus.of(new Xmark(xmark).document(scale)));
            }
        }
        return corpora;
    }

    private void documents(ServerProcess process, List<Corpus> corpora, ResultTable table) throws IOException {
        SapwoodDatabase warmUp = new SapwoodDatabase(process, "warm-up");
        warmUp.load(corpora.get(0).input());
        warmUp.drop();
        List<Double> loadMillis = new ArrayList<>();
        Map<SapwoodDatabase, Inserts> inserts = new LinkedHashMap<>();
        for (Corpus corpus : corpora) {
            SapwoodDatabase database = new SapwoodDatabase(process, "document-" + inserts.size());
            inserts.put(database, new Inserts(KeyedPaths.of(corpus, effort.seed)));
            process.awaitQuiet();
            loadMillis.add(Timer.millisOf(() -> database.load(corpus.input())));
        }
        List<String> sizes =
                corpora.stream().map(corpus -> Text.size(corpus.bytes())).toList();
        print(table, "load", sizes, loadMillis);
        print(
                table,
                "insert at an indexed target",
                sizes,
                compare(
                        List.copyOf(inserts.keySet()),
                        effort.writes(),
                        (database, connection) ->
                                requireNonNull(inserts.get(database)).insert(connection)));
        for (Map.Entry<SapwoodDatabase, Inserts> entry : inserts.entrySet()) {
            entry.getValue().verify(entry.getKey(), answers);
        }
    }

    private void wideParents(ServerProcess process, ResultTable table) throws IOException {
        Map<SapwoodDatabase, Integer> widths = new LinkedHashMap<>();
        for (int width : List.of(SMALL, children)) {
            SapwoodDatabase database = new SapwoodDatabase(process, "children-" + widths.size());
            database.load(writeList(process.folder(), width));
            widths.put(database, width);
        }
        List<SapwoodDatabase> databases = List.copyOf(widths.keySet());
        List<String> sizes = widths.values().stream()
                .map(width -> Text.number(width) + " children")
                .toList();
        Random random = new Random(effort.seed);
        print(
                table,
                "insert after an indexed child",
                sizes,
                compare(databases, effort.writes(), (database, connection) -> {
                    int child = random.nextInt(requireNonNull(widths.get(database)));
                    connection.insert("list.xml", "/list/item[@id='i" + child + "']", "after", "<added/>");
                }));
        print(
                table,
                "append a child",
                sizes,
                compare(
                        databases,
                        effort.writes(),
                        (database, connection) -> connection.insert("list.xml", "/list", "<added/>")));
    }

    private void collections(ServerProcess process, ResultTable table) throws IOException {
        Map<SapwoodDatabase, Integer> counts = new LinkedHashMap<>();
        List<Double> loadMillis = new ArrayList<>();
        for (int count : List.of(SMALL, collectionSize)) {
            SapwoodDatabase database = new SapwoodDatabase(process, "orders-" + counts.size());
            Path archive = writeOrders(process.folder(), count);
            loadMillis.add(Timer.millisOf(() -> database.load(archive)));
            counts.put(database, count);
        }
        List<SapwoodDatabase> databases = List.copyOf(counts.keySet());
        List<String> sizes = counts.values().stream()
                .map(count -> Text.count(count, "document"))
                .toList();
        print(table, "load", sizes, loadMillis);
        Random random = new Random(effort.seed);
        AtomicLong wrong = new AtomicLong();
        // The lookup is so quick that it needs the longer warm-up to be compiled.
        print(table, "look up one", sizes, compare(databases, effort.writes(), (database, connection) -> {
            int order = random.nextInt(requireNonNull(counts.get(database)));
            byte[] total = connection.query("/order[@id='o" + order + "']/total/string()");
            wrong.addAndGet(new String(total, UTF_8).strip().equals(Integer.toString(order)) ? 0 : 1);
        }));
        answers.expect("wrong lookups", 0, wrong.get());
        print(table, "replace one", sizes, compare(databases, effort.writes(), (database, connection) -> {
            int order = random.nextInt(requireNonNull(counts.get(database)));
            connection.put(order + ".xml", order(order, "paid"));
        }));
    }

    private void updatesDuringLoad(ServerProcess process, Corpus large, ResultTable table) throws IOException {
        SapwoodDatabase database = new SapwoodDatabase(process, "busy");
        Path list = writeList(process.folder(), SMALL);
        database.load(list);
        Inserts inserts = new Inserts(KeyedPaths.of(Corpus.of(list), effort.seed));
        process.awaitQuiet();
        try (Writers writer = new Writers(database, inserts, 1, BYSTANDER_PER_SECOND)) {
            writer.runFor(effort.writes().warmUp());
            writer.beginWindow();
            writer.runFor(effort.writes().warmUp().dividedBy(2));
            List<Double> idle = writer.latencyMillis();
            writer.beginWindow();
            double loadMillis = Timer.millisOf(() -> database.load(large.input()));
            writer.stop(); // An insert that the load has held up until now belongs in the window.
            List<Double> busy = writer.latencyMillis();
            table.row("load beside updates, " + Text.size(large.bytes()), time(loadMillis), "");
            if (!idle.isEmpty() && !busy.isEmpty()) {
                print(
                        table,
                        "update of another document",
                        List.of("idle", "median in load", "99% in load", "slowest in load"),
                        List.of(
                                Timer.percentile(idle, 0.5),
                                Timer.percentile(busy, 0.5),
                                Timer.percentile(busy, 0.99),
                                Timer.percentile(busy, 1)));
            }
        }
        inserts.verify(database, answers);
    }

    private interface Work {
        void run(SapwoodDatabase database, SapwoodDatabase.Connection connection) throws IOException;
    }

    /** The median time of the work in each collection. */
    private static List<Double> compare(List<SapwoodDatabase> databases, Timer timer, Work work) throws IOException {
        databases.get(0).process().awaitQuiet();
        List<SapwoodDatabase.Connection> connections =
                databases.stream().map(SapwoodDatabase::connect).toList();
        try {
            return timer.medianMillis(IntStream.range(0, databases.size())
                    .<Timer.Task>mapToObj(i -> () -> work.run(databases.get(i), connections.get(i)))
                    .toList());
        } finally {
            connections.forEach(SapwoodDatabase.Connection::close);
        }
    }

    private static void print(ResultTable table, String work, List<String> cases, List<Double> millis) {
        for (int i = 0; i < cases.size(); i++) {
            table.row(work + ", " + cases.get(i), time(millis.get(i)), figure(millis.get(i) / millis.get(0), " x"));
        }
    }

    private static Path writeList(Path folder, int items) throws IOException {
        Path file = folder.resolve("list.xml");
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("<list>");
            for (int i = 0; i < items; i++) {
                out.write("<item id='i" + i + "'/>");
            }
            out.write("</list>");
        }
        return file;
    }

    private static Path writeOrders(Path folder, int orders) throws IOException {
        Path file = folder.resolve("orders.zip");
        try (ZipOutputStream zip = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
            for (int i = 0; i < orders; i++) {
                zip.putNextEntry(new ZipEntry(i + ".xml"));
                zip.write(order(i, "new").getBytes(UTF_8));
            }
        }
        return file;
    }

    private static String order(int number, String status) {
        return "<order id='o" + number + "'><status>" + status + "</status><total>" + number + "</total></order>";
    }
}
