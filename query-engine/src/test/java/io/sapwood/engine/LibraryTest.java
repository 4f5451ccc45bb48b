package io.sapwood.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.store.TestStore;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * No function takes the process down or runs for ever, in a query or in an update's target. The calls are made in a JVM that
 * ends when it is out of memory, as the server's does. Its heap is small, so that they fill it quickly.
 */
class LibraryTest {
    private static final Duration TIME_LIMIT = Duration.ofMillis(Long.getLong("sapwood.test.rounds", 1) * 50);

    /** These have all the time that they need to fill the heap. */
    private static final List<String> GREEDY_UPDATES = List.of(
            "<a/> transform with {for $i in 1 to 2000000000 return insert node <b/> into .}",
            "<a><b/></a> transform with {for $i in 1 to 2000000000 return delete node b}",
            "fold-left(1 to 60, <a/>, function($a, $i) { $a transform with {insert nodes ($a, $a) into .} })");

    @Test
    void everyFunctionEndsAndTheNextQueryIsAnswered(@TempDir Path folder) throws Exception {
        Process calls = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-Xmx96m",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseParallelGC",
                        "-XX:+ExitOnOutOfMemoryError",
                        "-cp",
                        System.getProperty("java.class.path"),
                        LibraryTest.class.getName(),
                        folder.toString(),
                        TIME_LIMIT.toString())
                .redirectErrorStream(true)
                .start();
        List<String> output =
                new String(calls.getInputStream().readAllBytes(), UTF_8).lines().toList();
        assertThat(calls.waitFor())
                .as(String.join("\n", output.subList(Math.max(output.size() - 20, 0), output.size())))
                .isZero();
        assertThat(output.stream()
                        .filter(line -> line.contains(" => ") && !line.matches(".* => (answered|4\\d\\d .*)")))
                .as("calls that end in neither an answer nor a refusal")
                .isEmpty();
        assertThat(output.stream().filter(line -> line.contains(" XPST")))
                .as("calls that are not well formed")
                .isEmpty();
        for (String function : GreedyCalls.all().keySet()) {
            assertThat(output.stream().filter(line -> line.startsWith(function + " ")))
                    .as("calls of %s with arguments of the right types", function)
                    .anyMatch(line -> !line.endsWith("XPTY0004"));
        }
        assertThat(output).anyMatch(line -> line.endsWith("query-too-large"));
        assertThat(output)
                .filteredOn(line -> line.startsWith("update "))
                .hasSameSizeAs(GREEDY_UPDATES)
                .allMatch(line -> line.endsWith("query-too-large"));
    }

    public static void main(String[] arguments) throws Exception {
        QueryLimits limits = new QueryLimits(Duration.parse(arguments[1]));
        try (TestStore store = new TestStore(Path.of(arguments[0]), Settings.DEFAULTS);
                TestQueries hurried = new TestQueries(store, limits);
                TestQueries patient = new TestQueries(store)) {
            store.load("d.xml", "<d id='a'>a".repeat(2_000) + "</d>".repeat(2_000));
            Map<String, List<String>> all = GreedyCalls.all();
            Runnable everyCall = () -> all.forEach((function, calls) -> calls.forEach(call -> {
                report(
                        function + " in a query",
                        () -> hurried.run(
                                TestQueries.request(call).put("document", "d.xml"),
                                ResultFormat.TEXT,
                                OutputStream.nullOutputStream(),
                                new Cancellation()));
                report(
                        function + " in a target",
                        () -> store.read(collection -> hurried.engine()
                                .select(
                                        collection.open("d.xml"),
                                        store.settings(),
                                        "/*[array:size([" + call + "]) = 1]",
                                        Map.of())));
                assertThat(patient.text("count(/d)")).isEqualTo("1");
            }));
            FutureTask<Boolean> task = new FutureTask<>(everyCall, true);
            QueryEngine.threads("calls-").newThread(task).start();
            task.get();
            GREEDY_UPDATES.forEach(update -> report("update " + update, () -> patient.text(update)));
        }
    }

    private static void report(String what, Runnable call) {
        System.out.print(what + " => ");
        String outcome = "answered";
        try {
            call.run();
        } catch (SapwoodException e) {
            outcome = e.status() + " " + e.code();
        } catch (RuntimeException e) {
            outcome = e.toString().lines().findFirst().orElseThrow();
        }
        System.out.println(outcome);
    }
}
