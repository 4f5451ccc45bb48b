package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.json.Json;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command line's jar, as a process, against a real server. */
class CommandLineIT {
    private static final Path JAR =
            Path.of("..", "cli", "target", "sapwood-cli.jar").toAbsolutePath();

    private record Result(int status, String out, String err) {
        /** Standard output of a command that must have succeeded. */
        String done() {
            assertThat(status).as(err).isZero();
            return out;
        }
    }

    private final Server server = Server.shared();

    @TempDir
    Path folder;

    @Test
    void aDocumentIsLoadedQueriedUpdatedSearchedAndDeleted() throws Exception {
        write("birds.xml", "<birds><bird>grey heron</bird></birds>");
        write("ops.json", """
                {"ops": [{"op": "insert", "target": "/birds", "position": "last", "xml": "<bird>왜가리 heron</bird>"}]}""");

        assertThat(run("load", "cli-tour", "birds.xml").done())
                .startsWith("Loaded 1 document (38 bytes) into cli-tour");
        assertThat(run("update", "cli-tour", "birds.xml", "ops.json", "--if-version", "1")
                        .done())
                .startsWith("birds.xml is at version 2: 1 node matched");
        assertThat(run("query", "cli-tour", "//bird/string()").done()).isEqualTo("grey heron\n왜가리 heron\n");
        assertThat(run("query", "cli-tour", "count(//bird)", "--explain").done())
                .matches("(?s)2\n\n.+");
        assertThat(run("search", "cli-tour", "heron", "-grey").done())
                .isEqualTo("birds.xml  /birds[1]/bird[2]\n    왜가리 heron\n1 hit\n");
        assertThat(run("search", "cli-tour", "gray", "heron", "--fuzzy", "1", "--near", "1")
                        .done())
                .isEqualTo("birds.xml  /birds[1]/bird[1]\n    grey heron\n1 hit\n");
        assertThat(run("get", "cli-tour", "birds.xml").done())
                .isEqualTo("<birds><bird>grey heron</bird><bird>왜가리 heron</bird></birds>");
        assertThat(run("list", "cli-tour").done()).containsPattern("birds.xml +2 ");

        run("delete", "cli-tour", "birds.xml").done();
        assertThat(server.get("/cli-tour/documents/birds.xml").problem()).isEqualTo("404 document-not-found");
        run("delete", "cli-tour", "--all").done();
        assertThat(server.get("/cli-tour").problem()).isEqualTo("404 collection-not-found");
    }

    @Test
    void versionsAreListedComparedRevertedAndPurged() throws Exception {
        write("d.xml", "<r><a>old</a><b n='1'/></r>");
        run("load", "cli-past", "d.xml", "--settings", "{\"history\": \"1h\"}").done();
        assertThat(run("load", "cli-past", "d.xml").done()).endsWith("; 1 unchanged.\n");
        server.store("cli-past", "d.xml", "<r><a>new</a><c/></r>");
        assertThat(run("diff", "cli-past", "d.xml").done())
                .isEqualTo("/r/a[1]/text()[1]\n  - old\n  + new\n/r/b[1]\n  - <b n=\"1\"/>\n  + <c/>\n2 changes\n");
        assertThat(run("revert", "cli-past", "d.xml", "--to", "1").done())
                .isEqualTo("Stored version 1 of d.xml as version 3.\n");
        String[] lines = run("history", "cli-past", "d.xml").done().split("\n");
        assertThat(lines).hasSize(3).allMatch(line -> line.matches("\\d  stored   \\S+Z +v1-\\S+"));
        assertThat(run("query", "cli-past", "string(//a)", "--at", lines[1].replaceAll(".* ", ""))
                        .done())
                .isEqualTo("new\n");
        run("history", "cli-past", "d.xml", "--purge").done();
        assertThat(run("get", "cli-past", "d.xml", "--version", "2").err()).contains("no longer kept");
    }

    @Test
    void anErrorInTheMiddleOfAResultIsShown() throws Exception {
        server.store("cli-midway", "d", "<r/>");
        for (String form : List.of("--no-indexes", "--json", "--explain")) {
            Result result = run("query", "cli-midway", ClientsIT.FAILS_MIDWAY, form);

            assertThat(result.status()).isEqualTo(1);
            assertThat(result.out()).contains("row 5000");
            assertThat(result.err()).contains("line 1, column ", "[FORG0001]");
        }
    }

    @Test
    void aViewIsReadAsATableAndAsCsv() throws Exception {
        server.send("PUT", "/cli-sql", "{\"relationalMirror\": true}").ok();
        server.store("cli-sql", "d", "<r><b n='10'>=heron</b><b n='9'>왜가리</b><b/></r>");
        assertThat(run("view", "cli-sql", "birds", "--rows", "//b", "--column", "n:integer=@n", "--column", "name=.")
                        .done())
                .isEqualTo(
                        "birds has a row for each //b\n  column  type     path\n  n       integer  @n\n  name    text     .\n");
        String select = "select * from birds where n > ? order by n";
        assertThat(run("sql", "cli-sql", select, "--parameter", "1").done())
                .isEqualTo(" n  name\n 9  왜가리\n10  =heron\n(2 rows)\n");
        assertThat(run("sql", "cli-sql", select, "--parameter", "9", "--csv").done())
                .isEqualTo("n,name\r\n10,'=heron\r\n");
    }

    @Test
    void aBadQueryIsShownWithItsPlace() throws Exception {
        server.store("cli-errors", "d", "<r/>");

        Result result = run("query", "cli-errors", "1,\n2 + ]", "--json");

        assertThat(result.status()).isEqualTo(1);
        assertThat(result.err()).startsWith("sapwood: line 2, column ").contains("[XPST0003]\n  2 + ]\n", "^");
        assertThat(Json.parse(result.out().getBytes(UTF_8)).get("code").asText())
                .isEqualTo("XPST0003");
    }

    @Test
    void badFilesAreNamedAndTheRestLoad() throws Exception {
        write("in/plain.xml", "<r/>");
        write("in/bad.xml", "<r>\n<a></b></r>");
        write("in/bad-and-large.xml", "<r></a>" + "<e/>".repeat(5_000_000));
        write("in/not-gzip.xml.gz", "<r/>");
        write("in/not-zip.zip", "<r/>");
        try (OutputStream gzip = new GZIPOutputStream(Files.newOutputStream(folder.resolve("in/large.xml.gz")))) {
            gzip.write(("<r>"
                            + IntStream.range(0, 100_000)
                                    .mapToObj(i -> "<e>" + i + "</e>")
                                    .collect(Collectors.joining())
                            + "</r>")
                    .getBytes(UTF_8));
        }
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(folder.resolve("in/many.zip")))) {
            for (int i = 0; i < 600; i++) {
                zip.putNextEntry(new ZipEntry("zipped/" + i + ".xml"));
                zip.write("<z/>".getBytes(UTF_8));
            }
        }

        Result result = run("load", "cli-mixed", "in", "absent.xml");

        assertThat(result.status()).isEqualTo(1);
        assertThat(result.out()).startsWith("Loaded 602 documents").endsWith("; 5 failed.\n");
        assertThat(result.err())
                .contains(
                        "in/bad.xml: line 2",
                        "  <a></b></r>\n",
                        "in/bad-and-large.xml: line 1",
                        "in/not-gzip.xml.gz: ",
                        "in/not-zip.zip: ",
                        "absent.xml: ");
        assertThat(server.query("cli-mixed", "count(/r), count(/z), count(doc('large.xml')//e)"))
                .isEqualTo("2\n600\n100000");
    }

    @Test
    void dtdsAreSentAndAnEncodingCanBeStated() throws Exception {
        write("dtd/d.dtd", "<!ENTITY % chars SYSTEM 'chars.ent'>%chars;");
        write("dtd/chars.ent", "<!ENTITY ouml '&#246;'>");
        write("main/a.xml", "<!DOCTYPE d SYSTEM '../dtd/d.dtd'><d>J&ouml;rg</d>");
        Files.writeString(folder.resolve("main/b.xml"), "<d>René</d>", ISO_8859_1);

        assertThat(run("load", "cli-dtds", "main").err())
                .contains("main/b.xml", "--encoding")
                .doesNotContain("a.xml");
        run("load", "cli-dtds", "main", "--encoding", "ISO-8859-1").done();

        assertThat(server.query("cli-dtds", "/d/string()")).isEqualTo("Jörg\nRené");
    }

    @Test
    void loadRestoresAllOfAnExportWhateverTheNames() throws Exception {
        server.send("PUT", "/cli-original", "{\"blockSize\": 7, \"language\": \"en\"}")
                .ok();
        server.send("PUT", "/cli-original/resources/a/any.name", "<!ENTITY e 'x'>")
                .ok();
        List<String> names = List.of(
                "a",
                "a/b",
                "a/any.name",
                "A",
                "한 글/100% + ?#.xml",
                ".hidden",
                "not.zip",
                "not.gz",
                "sapwood-export.json",
                "n".repeat(300));
        for (String name : names) {
            server.store(
                    "cli-original",
                    URLEncoder.encode(name, UTF_8).replace("+", "%20").replace("%2F", "/"),
                    "<d>" + name + "</d>");
        }

        run("export", "cli-original", "out").done();
        run("load", "cli-restored", "out").done();

        for (String part : List.of("/documents", "/resources", "/resources/a/any.name")) {
            assertThat(server.get("/cli-restored" + part).ok().text())
                    .isEqualTo(server.get("/cli-original" + part).text());
        }
        assertThat(server.get("/cli-restored").json().get("settings"))
                .isEqualTo(server.get("/cli-original").json().get("settings"));
        assertThat(server.query("cli-restored", "/d")).isEqualTo(server.query("cli-original", "/d"));
        assertThat(run("export", "cli-original", "out").err()).contains("is not empty");
    }

    @Test
    void aCatalogLeadsToADtdWhoseIdsHoldAfterUpdates() throws Exception {
        write("in/catalog.xml", """
                <catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
                  <public publicId="-//Trees" uri="dtd/v2.dtd"/>
                </catalog>""");
        write("in/dtd/v2.dtd", "<!ATTLIST tree id ID #IMPLIED><!ATTLIST see idref IDREFS #IMPLIED>");
        String doctype = "<!DOCTYPE r PUBLIC '-//Trees' 'trees.dtd'>";
        write("in/a.dita", doctype + "<r><x id='t1'/><tree id='t1'>Ash</tree><see idref='t1'/></r>");
        write("in/b.tei", doctype + "<r><see idref='t2'/></r>");
        write("in/c.xhtml", "<!DOCTYPE r SYSTEM 'absent.dtd'><r/>");
        write("in/d.json", "{}");

        Result result = run("load", "cli-ids", "in");

        assertThat(result.done()).startsWith("Loaded 3 documents").contains("2 resources");
        assertThat(result.err()).contains("Skipped 1 file: in/d.json.", "in/c.xhtml: warning: The DTD \"absent.dtd\"");
        String query = "string-join((/) ! (id('t1') || count(idref('t1'))), ' ')";
        assertThat(server.query("cli-ids", query)).isEqualTo("Ash1 0 0");
        server.update("cli-ids", "b.tei", "{`op`: `set`, `target`: `idref('t2')`, `value`: `t0 t1`}")
                .ok();
        server.updateByQuery("cli-ids", "insert node <tree id='t1'>Oak</tree> into /r", "`document`: `b.tei`")
                .ok();
        assertThat(server.query("cli-ids", query)).isEqualTo("Ash1 Oak1 0");
    }

    @Test
    void jsonAndCsvAreLoadedAndVariablesHaveTypes() throws Exception {
        String json = "{\"a\": [1.50, \"é\\n\", null, {}], \"\": false}";
        write("in/a.json", json);
        write("in/trees.csv", "name;height\nAsh;9\nOak;25\n");
        write("input.txt", "Elm,3");

        run("load", "cli-data", "in", "--include", "*.{json,csv}").done();
        run("load", "cli-data", "-", "--name", "elm", "--format", "csv", "--no-header")
                .done();
        server.send("PUT", "/cli-data/documents/typed", json, "Content-Type", "application/json")
                .ok();

        assertThat(server.query(
                        "cli-data",
                        "('a.json', 'typed') ! deep-equal(doc(.), json-to-xml('" + json + "')), doc('elm')"))
                .isEqualTo("true\ntrue\n<csv><record><entry>Elm</entry><entry>3</entry></record></csv>");
        server.send("PUT", "/cli-data/resources/r.rnc", "element csv { element record { element n { xsd:int } }* }")
                .ok();
        assertThat(server.send("PUT", "/cli-data/documents/n.csv?validate=r.rnc", "n\n1\nx\n")
                        .json()
                        .get("line")
                        .asInt())
                .isEqualTo(3);
        String tall = "//record[height > $n]/name/string()";
        assertThat(run("query", "cli-data", tall, "--json-variable", "n=20").done())
                .isEqualTo("Oak\n");
        assertThat(run("query", "cli-data", tall, "--variable", "n=20").err()).contains("hint", "--json-variable n=20");
        assertThat(run("watch", "cli-data", tall, "--json-variable", "n=20", "--events", "1")
                        .done())
                .isEqualTo("1 item:\n  Oak\n");
    }

    @Test
    void aNameThatExistsOnlyInANamespaceEarnsAHint() throws Exception {
        server.store("cli-feed", "d", "<feed xmlns='http://www.w3.org/2005/Atom'><title/></feed>");
        String hint = "title exists only in a namespace, http://www.w3.org/2005/Atom";

        assertThat(run("query", "cli-feed", "count(//title)").err()).contains(hint);
        assertThat(server.update("cli-feed", "d", "{`op`: `delete`, `target`: `//title`}")
                        .text())
                .contains(hint);
        for (String fields : List.of("", "`document`: `d`")) {
            assertThat(server.updateByQuery("cli-feed", "rename node //title as 'a'", fields)
                            .text())
                    .contains("XUDY0027", hint);
        }
    }

    @Test
    void syncSendsWhatChangedAndKeepsWhatTheServerChanged() throws Exception {
        for (String name : List.of("a.xml", "b.xml", "c.xml", "old.xml", "lib/m.xqm", "lib/n.xqm", ".hidden")) {
            write("app/" + name, "<r>1</r>");
        }
        assertThat(run("sync", "cli-sync", "app").done()).endsWith("Synced cli-sync: 6 sent.\n");
        for (String name : List.of("a.xml", "b.xml", "lib/m.xqm")) {
            write("app/" + name, "<r>2</r>");
        }
        Files.delete(folder.resolve("app/old.xml"));
        List.of("b.xml", "c.xml", "own.xml").forEach(name -> server.store("cli-sync", name, "<r>server</r>"));

        assertThat(run("sync", "cli-sync", "app", "--dry-run").out()).contains("sent a.xml", "left old.xml");
        assertThat(server.query("cli-sync", "string-join(/r, ' ')")).isEqualTo("1 server server 1 server");

        Result result = run("sync", "cli-sync", "app", "--delete");
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.out())
                .startsWith("sent a.xml\nsent lib/m.xqm\ndeleted old.xml\nkept c.xml")
                .endsWith("2 sent, 1 deleted, 1 kept, 1 unchanged; 1 failed.\n");
        assertThat(result.err()).contains("b.xml: It has changed both", "--force");
        assertThat(server.query("cli-sync", "string-join(/r, ' ')")).isEqualTo("2 server server server");
        assertThat(server.get("/cli-sync/resources/lib/m.xqm").text()).isEqualTo("<r>2</r>");

        assertThat(run("sync", "cli-sync", "app", "--force").done()).endsWith("2 sent, 3 unchanged.\n");
        assertThat(server.query("cli-sync", "string-join(/r, ' ')")).isEqualTo("2 2 1 server");
    }

    @Test
    void labelsDrawsEachBlockUnderItsAnchor() throws Exception {
        write("d.xml", "<r><a><b>x</b><c/></a><d/></r>");
        run("load", "cli-labels", "d.xml", "--settings", "{\"blockSize\": 4, \"packSiblings\": false}")
                .done();

        assertThat(run("labels", "cli-labels", "d.xml").done().lines().filter(line -> line.contains("block ")))
                .containsExactly(
                        "block 0 (1)",
                        "├─ block 1 (1.1) under 1:5 of block 0",
                        "└─ block 2 (1.2) under 0:6 of block 0");
    }

    @Test
    void watchPrintsEventsAndVerifyReports() throws Exception {
        String token =
                server.store("cli-watch", "d", "<r>1</r>").json().get("token").asText();
        server.update("cli-watch", "d", "{`op`: `set`, `target`: `/r`, `value`: `2`}")
                .ok();

        assertThat(run("watch", "cli-watch", "--from", token, "--events", "1").done())
                .isEqualTo("d version 2: set [1]\n");
        assertThat(run("watch", "cli-watch", "/r", "--events", "1").done()).isEqualTo("1 item:\n  <r>2</r>\n");
        assertThat(run("watch", "cli-watch", "/r[").err()).contains("XPST0003");
        assertThat(run("partitions").done()).startsWith("Partition 0 has ");
        assertThat(run("verify", "cli-watch").done()).startsWith("cli-watch is sound: 1 document, 1 block, 2 nodes");
    }

    private void write(String path, String content) throws IOException {
        Files.createDirectories(folder.resolve(path).getParent());
        Files.writeString(folder.resolve(path), content);
    }

    private Result run(String... arguments) throws IOException, InterruptedException {
        List<String> command =
                new ArrayList<>(List.of(Program.tool("java"), "-XX:TieredStopAtLevel=1", "-jar", JAR.toString()));
        command.addAll(List.of(arguments));
        Path errors = folder.resolve("errors.txt");
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(folder.toFile()).redirectError(errors.toFile());
        if (Files.exists(folder.resolve("input.txt"))) {
            builder.redirectInput(folder.resolve("input.txt").toFile());
        }
        builder.environment().put("SAPWOOD_URL", server.url());
        builder.environment().remove("JAVA_TOOL_OPTIONS"); // The JVM would announce them on standard error.
        Process process = builder.start();
        String out = new String(process.getInputStream().readAllBytes(), UTF_8);
        return new Result(process.waitFor(), out, Files.readString(errors));
    }
}
