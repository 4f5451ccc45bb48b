package io.sapwood.distribution;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sapwood.client.Content;
import io.sapwood.client.Item;
import io.sapwood.client.Query;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a newcomer meets in the archive: the demo, the shell, and a sync that is cut short. */
class FirstHourIT {
    private static final String UP = "\033OA";

    private static Installation installation;
    private static Server server;
    private static String demo;
    private static SapwoodClient client;

    @TempDir
    Path folder;

    @BeforeAll
    static void start(@TempDir Path home) throws IOException {
        installation = Installation.unpack(home);
        int port = Server.freePort();
        server = new Server(port, home.resolve("data"));
        server.start(installation.command(
                "serve",
                "--demo",
                "--port",
                "" + port,
                "--data",
                home.resolve("data").toString()));
        server.await(() -> server.output().contains(" hits\n"));
        demo = server.output();
        client = SapwoodClient.connect(server.url());
        client.collection("shop")
                .put("north.xml", Content.of("<shop><item id='a'><price>4</price></item><staff/></shop>"));
    }

    @AfterAll
    static void stop() {
        client.close();
        server.close();
    }

    @Test
    void theDemoShowsWhatItsCommandsPrint() throws IOException {
        client.collection("demo").drop();
        client.collection("demo")
                .put(
                        "nursery.xml",
                        Content.of(Path.of("../standalone/src/main/resources/io/sapwood/standalone/nursery.xml")));
        List<String> steps = List.of(demo.split("\n\\$ "));

        assertThat(steps).hasSize(4);
        for (String step : steps.subList(1, steps.size())) {
            String[] commandAndOutput = step.split("\n", 2);
            assertThat(Installation.output(installation.command().command("sh", "-c", commandAndOutput[0])))
                    .isEqualTo(commandAndOutput[1]);
        }
    }

    @Test
    void theShellCompletesContinuesPagesAndRemembers() throws Exception {
        try (Keyboard keys = new Keyboard(shell())) {
            assertThat(keys.enter("1\r")).contains("Choose a collection first");
            keys.enter(":us\tsho\t\r");
            assertThat(keys.enter("/sh\t/it\t[@\t = 'a']/pr\t ! string-le\t)\r"))
                    .contains("\n1\n");
            assertThat(keys.enter("doc('no\t')//sta\t\r")).contains("\n<staff/>\n");
            assertThat(keys.enter(":get no\t--js\t\r")).contains("{\"name\":\"north.xml\"");
            assertThat(keys.enter("for $i in 1 to 60\rreturn <n>it's\r{$i}</n>\r"))
                    .contains("50</n>\n(50 items so far")
                    .doesNotContain("51</n>");
            assertThat(keys.enter(":more\r")).contains("51</n>", "60</n>").doesNotContain("so far");
            assertThat(keys.enter("count(//item]\r")).contains("[XPST0003]\n  count(//item]\n");
            assertThat(keys.enter("(1 +\r\r")).contains("[XPST0003]");
            keys.enter("6 * 7\r");
            assertThat(keys.leave()).isZero();
        }
        try (Keyboard keys = new Keyboard(shell("shop"))) {
            assertThat(keys.enter(UP + "\r")).contains("\n42\n");
        }
    }

    @Test
    void ctrlCStopsACommandAndNotTheShell() throws Exception {
        assumeTrue(
                new ProcessBuilder("sh", "-c", "kill -INT $$").start().waitFor() != 0, "Processes here ignore SIGINT");
        try (Keyboard keys = new Keyboard(shell("shop"))) {
            keys.type(":watch //price\r", "<price>4</price>");

            assertThat(keys.interrupt()).contains("Stopped.");
            assertThat(keys.enter("6 * 7\r")).contains("\n42\n");
        }
    }

    @Test
    void aScriptRunsUntilAnEntryFails() throws Exception {
        Path feed = Files.writeString(
                folder.resolve("a feed.xml"), "<feed xmlns='urn:f'><t>red fox</t><t>fox red</t></feed>");
        Path script = Files.writeString(folder.resolve("script"), """
                :load '%s' --settings '{"relationalMirror": true}'
                :namespace f=urn:f
                declare variable $text := 'a
                ; b';

                (: not over
                yet :) insert node <t
                xmlns="urn:f">{$text}</t>
                into /f:feed
                delete node //f:t
                  [. = 'fox red']
                if (//f:t) then count(//f:t)
                else 0
                :search "red fox" --limit 1
                :sql select 'it''s' as s
                1 div 0
                :delete --all
                """.formatted(feed));

        Process process = shell("scripted")
                .redirectInput(script.toFile())
                .redirectErrorStream(true)
                .start();

        assertThat(new String(process.getInputStream().readAllBytes(), UTF_8))
                .containsSubsequence(
                        "Loaded 1 document", "version 2", "version 3", "changed.\n2\n", "1 hit", "it's", "[FOAR0001]");
        assertThat(process.waitFor()).isEqualTo(1);
        assertThat(client.collection("scripted").query("//*:t/string()"))
                .map(Item::value)
                .containsExactly("red fox", "a\n; b");
    }

    @Test
    void everyFunctionThatTheShellCompletesExists() throws IOException {
        List<String> functions =
                Files.readAllLines(Path.of("../cli/src/main/resources/io/sapwood/cli/shell/functions.txt"));
        Query missing = Query.of("""
                        for $word in $names
                        let $name := xs:QName(if (contains($word, ':')) then $word else 'fn:' || $word)
                        where every $arity in 0 to 4 satisfies empty(function-lookup($name, $arity))
                        return $word""").variable("names", functions);

        assertThat(functions).hasSizeGreaterThan(150);
        assertThat(client.collection("shop").query(missing)).map(Item::value).isEmpty();
    }

    @Test
    void aSyncThatWasCutShortGoesOnWithoutForce() throws Exception {
        Path app = Files.createDirectory(folder.resolve("app"));
        for (String name : List.of("a.xml", "b.xml")) {
            Files.writeString(app.resolve(name), "<r>file</r>");
        }
        AtomicInteger records = new AtomicInteger();
        try (FaultyProxy proxy = new FaultyProxy(
                server,
                request -> request.matches("PUT .*\\.sapwood-sync") && records.incrementAndGet() > 1
                        ? FaultyProxy.Fate.REQUEST_LOST
                        : FaultyProxy.Fate.PASSED_ON)) {
            assertThat(sync(app, proxy.url())).contains("broke");
        }
        client.collection("synced").put("b.xml", Content.of("<r>server</r>"));
        client.collection("synced").put("c.xml", Content.of("<r>server</r>"));
        Files.writeString(app.resolve("c.xml"), "<r>file</r>");

        assertThat(sync(app, server.url()))
                .contains("kept b.xml", "c.xml: The server has one", "1 kept, 1 unchanged; 1 failed.");
        assertThat(client.collection("synced").query("/r/string()"))
                .map(Item::value)
                .containsExactly("file", "server", "server");
    }

    private static String sync(Path app, String url) throws IOException {
        Process process = installation
                .command("sync", "synced", app.toString(), "--url", url)
                .redirectErrorStream(true)
                .start();
        return new String(process.getInputStream().readAllBytes(), UTF_8);
    }

    private ProcessBuilder shell(String... collection) {
        ProcessBuilder command = installation.command(
                "shell",
                "--url",
                server.url(),
                "--history",
                folder.resolve("history").toString());
        command.command().addAll(List.of(collection));
        return command;
    }
}
