package io.sapwood.distribution;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sapwood.client.Change;
import io.sapwood.client.CollectionInfo;
import io.sapwood.client.Conditions;
import io.sapwood.client.Content;
import io.sapwood.client.DocumentInfo;
import io.sapwood.client.Failure;
import io.sapwood.client.Feed;
import io.sapwood.client.Hits;
import io.sapwood.client.Item;
import io.sapwood.client.Join;
import io.sapwood.client.Json;
import io.sapwood.client.Operation;
import io.sapwood.client.Pairs;
import io.sapwood.client.Patch;
import io.sapwood.client.Query;
import io.sapwood.client.Reply;
import io.sapwood.client.ResourceInfo;
import io.sapwood.client.ResultChange;
import io.sapwood.client.Rows;
import io.sapwood.client.SapwoodClient;
import io.sapwood.client.SapwoodCollection;
import io.sapwood.client.Search;
import io.sapwood.client.Updated;
import io.sapwood.client.VersionInfo;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The Java client against the archive's server, from here and from a project of its own. */
@Timeout(value = 10, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ClientIT {
    private static final Content TREES =
            Content.of("<trees><tree h='22'>grey alder</tree><tree h='9'>goat willow</tree></trees>");

    private static Installation installation;
    private static Server server;
    private static SapwoodClient client;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        installation = Installation.unpack(folder);
        server = new Server(installation, folder.resolve("data"));
        client = SapwoodClient.connect(server.url());
    }

    @AfterAll
    static void stop() {
        client.close();
        server.close();
    }

    @Test
    void documentsAndResourcesAreStoredListedAndDeleted() {
        SapwoodCollection files = client.collection("files");
        String name = "한 글/100% + ?#.xml";
        files.putResource("d.dtd", Content.of("<!ENTITY e 'é'>"));

        assertThat(files.put(name, Content.of("<!DOCTYPE d SYSTEM 'd.dtd'><d>&e;</d>"), Conditions.ifAbsent())
                        .version())
                .isEqualTo(1);
        assertThat(codeOf(() -> files.put(name, TREES, Conditions.ifAbsent()))).isEqualTo("version-mismatch");
        Reply stored = files.get(name);
        assertThat(stored.version()).isEqualTo(1);
        assertThat(stored.text()).endsWith("<d>é</d>");
        files.put("trees.xml", TREES);
        assertThat(files.put("trees.xml", TREES).isUnchanged()).isTrue();
        assertThat(files.documents("한")).map(DocumentInfo::name).containsExactly(name);
        assertThat(files.resources()).map(ResourceInfo::name).containsExactly("d.dtd");
        assertThat(files.getResource("d.dtd").text()).isEqualTo("<!ENTITY e 'é'>");

        files.deleteResource("d.dtd");
        files.delete(name, Conditions.ifVersion(1));
        assertThat(files.describe().documents()).isEqualTo(1);
        assertThat(client.collections()).map(CollectionInfo::name).contains("files");
        files.drop();
        assertThat(codeOf(files::describe)).isEqualTo("collection-not-found");
    }

    @Test
    void anUploadAndAResultAreStreamed() {
        SapwoodCollection large = client.collection("large");
        Content rows = Content.writtenBy(out -> {
            try (Writer csv = new OutputStreamWriter(new GZIPOutputStream(out), ISO_8859_1)) {
                csv.write("n\n");
                for (int i = 0; i < 20_000; i++) {
                    csv.write("é" + i + "\n");
                }
            }
        });
        large.put("rows", rows.format("csv").encoding(ISO_8859_1).gzipped());

        assertThat(large.query("//n").stream()
                        .filter(item -> item.value().startsWith("<n>é"))
                        .count())
                .isEqualTo(20_000);
        Query page = Query.of("//n").limit(2);
        assertThat(large.query(page.cursor(large.query(page).cursor().orElseThrow())))
                .map(Item::value)
                .containsExactly("<n>é2</n>", "<n>é3</n>");
        List<Item> before = new ArrayList<>();
        assertThat(codeOf(() -> large.query("//n ! (if (. = 'é19999') then xs:integer(.) else .)")
                        .forEach(before::add)))
                .isEqualTo("FORG0001");
        assertThat(before).hasSizeGreaterThan(1_000);
    }

    @Test
    void resultsAreTyped() {
        SapwoodCollection typed = client.collection("typed");
        typed.configure(Map.of("relationalMirror", true));
        typed.put("a.xml", TREES);

        List<Item> items = typed.query(
                        Query.of("count(//tree[@h > $h]), 1.10, 1e0 div 0, empty($none), map {'k': $list}, //@h")
                                .variable("h", 10)
                                .variable("none", null)
                                .variable("list", List.of("a", "b")))
                .toList();
        assertThat(items.get(0).asLong()).isEqualTo(1);
        assertThat(items.get(1).asDecimal()).isEqualTo(new BigDecimal("1.1"));
        assertThat(items.get(2).asDouble()).isInfinite();
        assertThat(items.get(3).asBoolean()).isTrue();
        assertThat(items.get(4).asJson().list("k")).map(Json::value).containsExactly("a", "b");
        assertThat(items.get(5).name()).contains("h");
        assertThat(items.get(5).document()).contains("a.xml");
        assertThatThrownBy(items.get(1)::asLong).hasMessage("The xs:decimal \"1.1\" is not a long.");
        assertThatThrownBy(() -> typed.query("//tree").single()).hasMessageContaining("more than one");

        Hits.Hit hit = typed.search(Search.of("wilow").fuzzy(1)).page().get(0);
        assertThat(hit.snippet()
                        .substring(
                                hit.matches().get(0).start(),
                                hit.matches().get(0).end()))
                .isEqualTo("willow");
        Pairs pairs = typed.join(Join.of("trees", "tree").near(1));
        assertThat(pairs.toList().get(1).descendant()).isEqualTo(hit.node());
        assertThat(pairs.count()).isEqualTo(2);
        Rows rows = typed.sql("select cast(? as integer) + 1 as n, cast(? as text) as s", 1, null);
        assertThat(rows.columns()).containsExactly("n", "s");
        assertThat(rows.toList()).containsExactly(Arrays.asList(2, null));
    }

    @Test
    void updatesLeaveVersionsThatCanBeReadAndCompared() {
        SapwoodCollection past = client.collection("past");
        past.configure(Map.of("history", "1h"));
        String first = past.put("a.xml", TREES).token();
        String original = past.get("a.xml").text();
        long willow = past.query("//tree[2]").single().node().orElseThrow();

        Patch patch = Patch.of(
                        Operation.set("osier").atNode(willow),
                        Operation.insert("<x:bush/>", Operation.Position.AFTER).at("//tree[@h = $h]"),
                        Operation.setAttribute("k", "v").at("//x:bush"),
                        Operation.delete().at("//absent").optional())
                .variable("h", 22)
                .namespace("x", "urn:x");
        assertThat(past.patch("a.xml", patch, Conditions.ifVersion(1)).matched())
                .isEqualTo(3);
        Updated updated = past.update("delete node //tree[1], sapwood:output(count(//tree))");
        assertThat(updated.versions()).isEqualTo(Map.of("a.xml", 3L));
        assertThat(updated.items()).map(Item::asLong).containsExactly(2L);

        assertThat(past.history("a.xml")).map(VersionInfo::kind).containsExactly("updated", "updated", "stored");
        assertThat(past.get("a.xml", 1).text()).isEqualTo(original);
        assertThat(past.at(first).query("string(//tree[2])").single().value()).isEqualTo("goat willow");
        past.patch("a.xml", past.diff("a.xml", 3, 1));
        assertThat(past.get("a.xml").text()).isEqualTo(original);
    }

    @Test
    void anUpdateWhoseReplyIsLostIsAppliedOnce() throws IOException {
        client.collection("once").put("a.xml", Content.of("<r/>"));
        AtomicInteger sent = new AtomicInteger();

        try (FaultyProxy proxy = new FaultyProxy(
                        server,
                        request -> sent.incrementAndGet() == 1
                                ? FaultyProxy.Fate.REPLY_LOST
                                : FaultyProxy.Fate.PASSED_ON);
                SapwoodClient unlucky = SapwoodClient.connect(proxy.url())) {
            assertThat(unlucky.collection("once")
                            .update("insert node <a/> into /r")
                            .changed())
                    .isEqualTo(1);
            client.collection("once").include(unlucky.collection("once").token().orElseThrow());
        }

        assertThat(sent).hasValue(2);
        assertThat(client.collection("once").get("a.xml").text()).isEqualTo("<r><a/></r>");
        assertThat(codeOf(() -> client.collection("once").include("nonsense"))).isEqualTo("bad-token");
    }

    @Test
    void feedsGoOnWhereAnEarlierOneStopped() {
        SapwoodCollection live = client.collection("live");
        live.put("a.xml", TREES);
        Query tall = Query.of("//tree[@h > $h]").variable("h", 10);
        List<Item> result = new ArrayList<>();
        String changesSeen;
        String resultSeen;
        try (Feed<Change> changes = live.changes();
                Feed<ResultChange> watched = live.watch(tall)) {
            watched.next().orElseThrow().applyTo(result);
            live.update("insert node (<tree h='30'/>, <tree h='40'/>) as first into /trees");
            watched.next().orElseThrow().applyTo(result);
            assertThat(result).hasSize(3).isEqualTo(live.query(tall).toList());
            assertThat(changes.next().map(Change::version)).contains(2L);
            changesSeen = changes.position();
            resultSeen = watched.position();
        }

        live.update(
                "delete node //tree[@h = (22, 30)], replace value of node //@h[. = 9] with 19,  insert node 'oak' into //tree[2]");

        try (Feed<Change> changes = live.changes(changesSeen);
                Feed<ResultChange> watched = live.watch(tall, resultSeen);
                Feed<ResultChange> found = live.watch(Search.of("oak"))) {
            assertThat(changes.next().map(Change::version)).contains(3L);
            watched.next().orElseThrow().applyTo(result);
            assertThat(result).hasSize(2).isEqualTo(live.query(tall).toList());
            assertThat(found.next().orElseThrow().added())
                    .map(Item::value)
                    .containsExactly("<tree h=\"40\">oak</tree>");
        }
    }

    @Test
    void aMavenProjectElsewhereRunsTheManualsExample(@TempDir Path folder) throws IOException {
        assumeTrue(Files.isExecutable(OutsideProject.MAVEN), "There is no mvn at " + OutsideProject.MAVEN);
        String manual = Files.readString(installation.home().resolve("docs/client.md"));
        OutsideProject project = new OutsideProject(folder);

        project.build(
                block(manual, "xml")
                        .replace(
                                "file:///opt/sapwood/",
                                installation.home().toUri().toString()),
                "Nursery",
                block(manual, "java"));

        assertThat(project.run("Nursery", server.url())).isEqualTo(block(manual, "text"));
    }

    /** The first block of a language in a page of Markdown. */
    private static String block(String page, String language) {
        Matcher block = Pattern.compile("(?s)```" + language + "\n(.*?)```").matcher(page);
        assertThat(block.find()).as("A block of " + language).isTrue();
        return block.group(1);
    }

    private static String codeOf(Runnable action) {
        return assertThrows(Failure.class, action::run).code();
    }
}
