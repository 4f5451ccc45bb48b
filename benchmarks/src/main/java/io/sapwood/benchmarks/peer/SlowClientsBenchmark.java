package io.sapwood.benchmarks.peer;

import static io.sapwood.benchmarks.ResultTable.figure;
import static io.sapwood.benchmarks.ResultTable.time;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.ResultTable;
import io.sapwood.benchmarks.Timer;
import io.sapwood.benchmarks.input.XmarkOptions;
import io.sapwood.model.log.Resources;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** What slow readers and silent uploads cost everyone else. */
@Command(
        name = "slow-clients",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Time a small query and a small write beside 40 slow readers and 40 silent uploads.")
public final class SlowClientsBenchmark implements Benchmark {
    private static final int CLIENTS = 40;

    /** Each reader takes so much ten times a second. */
    private static final int SIP_BYTES = 10_000;

    @Mixin
    XmarkOptions xmark = new XmarkOptions();

    @Override
    public Integer call() throws IOException {
        Corpus corpus = Corpus.of(xmark.documentOr(null));
        System.out.println(corpus.describe());
        try (ServerProcess process = new ServerProcess("Sapwood");
                Resources clients = new Resources()) {
            SapwoodDatabase sapwood = new SapwoodDatabase(process, "data");
            sapwood.start();
            sapwood.load(corpus.input());
            process.awaitQuiet();
            Inserts inserts = new Inserts(KeyedPaths.of(corpus, 1));
            List<Double> idle = measure(sapwood, inserts);
            String documents = " /v1/collections/data/documents/";
            AtomicLong read = new AtomicLong();
            ScheduledExecutorService readers = Executors.newScheduledThreadPool(CLIENTS);
            clients.add(readers::shutdownNow);
            for (int client = 0; client < CLIENTS; client++) {
                clients.add(begin(process, "PUT" + documents + client, "Content-Length: 99999999\r\n\r\n<site>"));
                Socket reader = clients.add(begin(process, "GET" + documents + corpus.largest(), "\r\n"));
                Future<?> reading = readers.scheduleAtFixedRate(() -> sip(reader, read), 0, 100, TimeUnit.MILLISECONDS);
                clients.add(() -> reading.cancel(false));
            }
            long started = System.nanoTime();
            List<Double> busy = measure(sapwood, inserts);
            double kilobytesEach = read.get() * 1e6 / (System.nanoTime() - started) / CLIENTS;
            ResultTable table = new ResultTable(System.out, "work", "idle", "beside them", "factor");
            for (int task = 0; task < idle.size(); task++) {
                table.row(
                        List.of("a small query", "a small write").get(task),
                        time(idle.get(task)),
                        time(busy.get(task)),
                        figure(busy.get(task) / idle.get(task), " x"));
            }
            System.out.println("Each reader took " + figure(kilobytesEach, " KB") + " a second.");
            return 0;
        }
    }

    private static List<Double> measure(SapwoodDatabase sapwood, Inserts inserts) throws IOException {
        try (SapwoodDatabase.Connection session = sapwood.connect()) {
            return new Timer(Duration.ofSeconds(2), 100)
                    .medianMillis(List.of(
                            () -> session.query("/site/people/person[@id = 'person7']/name"),
                            () -> inserts.insert(session)));
        }
    }

    private static Socket begin(ServerProcess process, String request, String rest) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), process.port());
        socket.getOutputStream()
                .write((request + " HTTP/1.1\r\nHost: " + ServerProcess.HOST + "\r\n" + rest).getBytes(UTF_8));
        return socket;
    }

    private static void sip(Socket reader, AtomicLong read) {
        try {
            read.addAndGet(reader.getInputStream().readNBytes(SIP_BYTES).length);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
