package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.cli.terminal.Terminal;
import io.sapwood.client.ScriptedServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SapwoodTest {
    private record Result(int status, String out, String err) {}

    @TempDir
    Path folder;

    private ScriptedServer server;

    @BeforeEach
    void start() throws IOException {
        server = new ScriptedServer();
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "lode",
                "query c",
                "query c 1 -f q.xq",
                "delete c",
                "delete c a --all",
                "search c",
                "search c a --limt 3",
                "list --resources",
                "load c a --encoding nope",
                "load c a b --name d",
                "query c 1 --json-variable n=abc",
                "query c 1 --json-variable n=1 --variable n=a",
                "list --url ftp://127.0.0.1"
            })
    void wrongUsageExitsWithTwoAndSendsNothing(String arguments) {
        Result result = run(arguments.split(" "));

        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("--help");
        assertThat(server.received).isEmpty();
    }

    @Test
    void aPersonIsToldTheCursorOfTheNextPage() {
        server.on("POST /c/query", 200, "{'items': [{'value': '<a/>'}], 'more': true, 'next': 'third'}");

        Result result = run(true, "query", "c", "//a", "--limit", "1", "--cursor", "second");

        assertThat(server.received.get("POST /c/query")).contains("\"cursor\":\"second\"");
        assertThat(result.out()).isEqualTo("<a/>\n");
        assertThat(result.err()).contains("--cursor third");
    }

    @Test
    void aStoppedServerIsReportedWithTheCure() {
        server.close();

        Result result = run("list");

        assertThat(result.status()).isEqualTo(1);
        assertThat(result.err()).contains("No server answers at " + server.url(), "sapwood serve");
    }

    @Test
    void theCaretStandsUnderTheErrorAfterWideCharacters() {
        server.on(
                "POST /c/query", 400, "{'status':400,'code':'XPST0003','detail':'Unexpected ].','line':2,'column':4}");

        assertThat(run("query", "c", "1,\r\n//水]").err()).isEqualTo("""
                sapwood: line 2, column 4: Unexpected ]. [XPST0003]
                  //水]
                      ^
                """);
    }

    @Test
    void listingsCannotSteerTheTerminal() {
        server.on(
                "GET /c/search",
                200,
                "{'total':1,'hits':[{'document':'a\\u202e','path':'/r','snippet':'\\u001b[2J\\u009bx'}]}");

        assertThat(run("search", "c", "x", "-hidden").out()).isEqualTo("a\uFFFD  /r\n    \uFFFD[2J\uFFFDx\n1 hit\n");
    }

    @Test
    void aBusyServerIsAskedAgain() throws IOException {
        server.on("PUT /c/documents/a.xml", 429, "{'status':429,'code':'too-many-requests'}");
        server.on("PUT /c/documents/a.xml", 503, "{'status':503,'code':'unavailable'}");

        assertThat(run("load", "c", write("a.xml", "<a/>")).status()).isZero();
        assertThat(server.received).containsEntry("PUT /c/documents/a.xml", "<a/>");
    }

    @Test
    void anUpdateThatMayHaveBeenAppliedIsRepeatedUnderItsKey() throws IOException {
        server.on("PATCH /c/documents/a.xml", 504, "{'status':504,'code':'outcome-unknown'}");

        assertThat(run("update", "c", "a.xml", write("ops.json", "{}")).status())
                .isZero();
        assertThat(server.calls).hasSize(2);
        assertThat(server.headers("Idempotency-Key").stream().distinct())
                .singleElement()
                .isNotNull();
    }

    @Test
    void aBatchThatIsRefusedAsAWholeIsSentFileByFile() throws IOException {
        server.on("POST /c/documents", 413, "{'status':413,'code':'limit-exceeded'}");
        write("in/a.xml", "<a/>");
        write("in/deep/b.xml", "<b/>");
        write("in/.hidden/c.xml", "<c/>");
        write("in/notes.txt", "");

        assertThat(run("load", "c", folder.resolve("in").toString()).status()).isZero();
        assertThat(puts()).containsExactly("/c/documents/a.xml", "/c/documents/deep/b.xml");
    }

    @Test
    void aDocumentBringsItsDtdsAndNoOtherFile() throws IOException {
        write("dtd/d.dtd", "<!ENTITY % chars PUBLIC '-//Chars' 'sets/chars.ent'>%chars;");
        write("dtd/sets/chars.ent", "<!ENTITY ouml '&#246;'>");
        write("dtd/unused.dtd", "");
        write("main/beside.ent", "");
        Files.createSymbolicLink(folder.resolve("main/link.ent"), Path.of(write("private.txt", "private")));
        String document = write("main/a.xml", """
                <!DOCTYPE d SYSTEM "../dtd/d.dtd" [
                  <!ENTITY a SYSTEM "../private.txt">
                  <!ENTITY b SYSTEM "link.ent">
                  <!ENTITY c SYSTEM "%s">
                ]><d/>""".formatted(folder.resolve("dtd/unused.dtd")));

        assertThat(run("load", "c", document).status()).isZero();
        assertThat(puts())
                .containsExactly(
                        "/c/documents/a.xml",
                        "/c/resources/beside.ent",
                        "/c/resources/dtd/d.dtd",
                        "/c/resources/dtd/sets/chars.ent");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1_990, 2_020, 60_000})
    void aDtdIsFoundAfterACommentOfAnyLength(int length) throws IOException {
        write("dtd/a>b.dtd", "");
        String document = write(
                "a.xml",
                "\uFEFF<?xml version='1.0'?><!--<a>" + "x".repeat(length) + "--><!DOCTYPE a SYSTEM 'dtd/a>b.dtd'><a/>");

        assertThat(run("load", "c", document).status()).isZero();
        assertThat(puts()).containsExactly("/c/documents/a.xml", "/c/resources/dtd/a>b.dtd");
    }

    @Test
    void twoFilesCannotTakeOneName() throws IOException {
        Result result = run("load", "c", write("x/a.xml", "<x/>"), write("y/a.xml", "<y/>"));

        assertThat(result.status()).isEqualTo(1);
        assertThat(result.err()).contains("y/a.xml", "has taken the name a.xml");
        assertThat(server.received).containsEntry("PUT /c/documents/a.xml", "<x/>");
    }

    @Test
    void noNameLeadsAnExportOutOfItsFolder() throws IOException {
        server.on(
                "GET /c/documents",
                200,
                "{'documents':[{'name':'../up'},{'name':'" + folder.resolve("absolute") + "'}]}");

        assertThat(run("export", "c", folder.resolve("out").toString()).err()).contains("is no name");

        assertThat(folder.toFile().list()).containsExactly("out");
        assertThat(folder.resolve("out").toFile().list()).containsOnly("sapwood-export.1", "sapwood-export.2");
    }

    @Test
    void aManifestCannotNameAFileOutsideItsFolder() throws IOException {
        write("private.xml", "<private/>");
        write("in/sapwood-export.json", """
                {"format": 1, "settings": {}, "documents": {"a": "../private.xml"}, "resources": {"b": "../private.xml"}}""");

        assertThat(run("load", "c", folder.resolve("in").toString()).status()).isEqualTo(1);
        assertThat(puts()).containsExactly("/c");
    }

    @Test
    void aResourceBringsAllItsModules() throws IOException {
        String dtd = write("dtd/book.dtd", "<!ENTITY % pool PUBLIC '-//Pool'\n 'pool.mod'>%pool;");
        write("dtd/pool.mod", "<!ENTITY % chars SYSTEM 'ent/chars.ent'>%chars;<!ENTITY % again SYSTEM 'book.dtd'>");
        write("dtd/ent/chars.ent", "");

        assertThat(run("load", "c", write("a.xml", "<a/>"), "--resource", dtd).status())
                .isZero();
        assertThat(puts())
                .containsExactly(
                        "/c/documents/a.xml",
                        "/c/resources/book.dtd",
                        "/c/resources/ent/chars.ent",
                        "/c/resources/pool.mod");
    }

    @Test
    void aCatalogBringsItsDtdsAndNoOtherFile() throws IOException {
        String catalog = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>%s</catalog>";
        write("in/catalog.xml", catalog.formatted("<nextCatalog catalog='more/catalog.xml'/><uri uri='private.txt'/>"));
        write("in/more/catalog.xml", catalog.formatted("""
                <nextCatalog catalog='../catalog.xml'/><group xml:base='x/'><rewriteSystem rewritePrefix='all/'/></group>"""));
        for (String file : List.of("in/private.txt", "in/more/x/all/private.txt", "in/more/x/all/a/b.mod")) {
            write(file, "");
        }

        assertThat(run("load", "c", write("in/a.xml", "<!DOCTYPE a SYSTEM 'a.dtd'><a/>"))
                        .status())
                .isZero();
        assertThat(puts())
                .containsExactly(
                        "/c/documents/a.xml",
                        "/c/resources/catalog.xml",
                        "/c/resources/more/catalog.xml",
                        "/c/resources/more/x/all/a/b.mod");
    }

    private List<String> puts() {
        return server.received.keySet().stream()
                .filter(request -> request.startsWith("PUT "))
                .map(request -> request.substring("PUT ".length()))
                .sorted()
                .toList();
    }

    private String write(String path, String content) throws IOException {
        Path file = folder.resolve(path);
        Files.createDirectories(file.getParent());
        return Files.writeString(file, content).toString();
    }

    private Result run(String... arguments) {
        return run(false, arguments);
    }

    private Result run(boolean errWatched, String... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Terminal terminal = new Terminal(InputStream.nullInputStream(), out, err, false, errWatched);
        int status = new Sapwood(terminal, Map.of("SAPWOOD_URL", server.url())).run(arguments);
        return new Result(status, out.toString(UTF_8), err.toString(UTF_8));
    }
}
