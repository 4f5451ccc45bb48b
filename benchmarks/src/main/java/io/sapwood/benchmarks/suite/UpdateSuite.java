package io.sapwood.benchmarks.suite;

import io.sapwood.benchmarks.Benchmark;
import io.sapwood.benchmarks.peer.SapwoodDatabase;
import io.sapwood.benchmarks.peer.ServerProcess;
import io.sapwood.client.Request;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.w3c.dom.Element;
import org.xml.sax.InputSource;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Which cases of the XQuery Update Test Suite fail. */
@Command(
        name = "xquts",
        description = "Run the W3C's XQuery Update Test Suite on stored documents.",
        footer = {
            "",
            "Cases that need schemas, static typing or revalidation are left out. The run fails if under 99%% pass."
        })
public final class UpdateSuite implements Benchmark {
    private static final String COLLECTION = "xquts";
    private static final int MAX_SHOWN_CHARS = 300;

    @Parameters(
            paramLabel = "FOLDER",
            description = "The folder of the suite's test sets, such as upd in a checkout of QT4's tests.")
    Path suite = Path.of("");

    @Override
    public Integer call() throws IOException {
        List<TestCase> all = cases();
        List<TestCase> cases = all.stream().filter(TestCase::applies).toList();
        if (cases.isEmpty()) {
            throw new IOException(suite + " has no test set.");
        }
        int passed = 0;
        try (ServerProcess process = new ServerProcess("Sapwood")) {
            SapwoodDatabase sapwood = new SapwoodDatabase(process, COLLECTION);
            sapwood.start();
            try (SapwoodClient server = SapwoodClient.connect(sapwood.url().toString())) {
                server.call(new Request("PUT", COLLECTION));
                for (TestCase test : cases) {
                    Optional<String> fault = test.run(server, COLLECTION).map(text -> text.replaceAll("\\s+", " "));
                    passed += fault.isEmpty() ? 1 : 0;
                    fault.ifPresent(text -> System.out.println(
                            test.name() + ": " + text.substring(0, Math.min(text.length(), MAX_SHOWN_CHARS))));
                }
            }
        }
        System.out.printf(
                "%nPassed %d of %d cases. %d more do not apply.%n", passed, cases.size(), all.size() - cases.size());
        return passed * 100 >= cases.size() * 99 ? 0 : 1;
    }

    private List<TestCase> cases() throws IOException {
        List<TestCase> cases = new ArrayList<>();
        try (Stream<Path> files = Files.list(suite)) {
            for (Path file : files.filter(each -> each.toString().endsWith(".xml"))
                    .sorted()
                    .toList()) {
                Element set = Dom.parse(new InputSource(file.toUri().toString()));
                Dom.children(set, "test-case").forEach(test -> cases.add(new TestCase(test, suite)));
            }
        }
        return cases;
    }
}
