package io.sapwood.benchmarks.peer;

import static io.sapwood.benchmarks.ResultTable.figure;
import static io.sapwood.benchmarks.ResultTable.time;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.ResultTable;
import io.sapwood.benchmarks.Timer;
import io.sapwood.benchmarks.input.XmarkOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** What RESTXQ adds to a lookup. */
@Command(
        name = "endpoint",
        sortOptions = false,
        abbreviateSynopsis = true,
        description = "Compare a lookup by a RESTXQ endpoint with the same query on the query route.")
public final class EndpointBenchmark implements Benchmark {
    private static final String LOOKUP = "collection()/site/people/person[@id = $id]";
    private static final String MODULE = """
            module namespace people = "urn:people";
            declare %rest:GET %rest:path("/people/{$id}") function people:get($id as xs:string) {
            """ + LOOKUP + "};";
    /** The smallest XMark document has more. */
    private static final int PEOPLE = 700;

    @Mixin
    XmarkOptions xmark = new XmarkOptions();

    @Override
    public Integer call() throws IOException {
        Corpus corpus = Corpus.of(xmark.documentOr(null));
        System.out.println(corpus.describe());
        try (ServerProcess process = new ServerProcess("Sapwood")) {
            SapwoodDatabase sapwood = new SapwoodDatabase(process, "data");
            sapwood.start();
            sapwood.load(corpus.input());
            process.awaitQuiet();
            try (SapwoodDatabase.Connection session = sapwood.connect()) {
                session.putResource("people.xqm", MODULE);
                Answers answers = new Answers();
                answers.compareResults("the lookup", byQuery(session, 7), "its endpoint", byEndpoint(session, 7));
                AtomicInteger turn = new AtomicInteger();
                List<Double> millis = new Timer(Duration.ofSeconds(1), 100)
                        .medianMillis(List.of(
                                () -> byQuery(session, turn.incrementAndGet() % PEOPLE),
                                () -> byEndpoint(session, turn.incrementAndGet() % PEOPLE)));
                new ResultTable(System.out, "work", "query route", "endpoint", "factor")
                        .row(
                                "one person by id",
                                time(millis.get(0)),
                                time(millis.get(1)),
                                figure(millis.get(1) / millis.get(0), " x"));
                return answers.report(System.out);
            }
        }
    }

    private static byte[] byQuery(SapwoodDatabase.Connection session, int person) {
        return session.query(Map.of("query", LOOKUP, "variables", Map.of("id", "person" + person)));
    }

    private static byte[] byEndpoint(SapwoodDatabase.Connection session, int person) {
        return session.get("/people/person" + person);
    }
}
