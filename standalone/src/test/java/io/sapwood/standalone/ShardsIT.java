package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.grpc.Status;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Token;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;

/** Three replicas with two copies of each partition, beside a server that holds everything. The tests are steps of one story. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ShardsIT {
    private static final int PARTITIONS = 4;
    private static final int READS = Integer.getInteger("reads", 40);

    private final Random random = new Random(Long.getLong("seed", 1));
    private final List<Replica> replicas = new ArrayList<>();
    private Path folder;
    private Server whole;
    private RandomRequests requests;

    private record Replica(Program program, Api api) {
        Set<String> partitions() {
            String[] names =
                    program.folder().resolve("store/partitions").toFile().list();
            return names == null ? Set.of() : Set.of(names);
        }

        void awaitReady() {
            program.await(() -> api.passes("ready"));
        }

        boolean reports(String gauge, int value) {
            return api.fetch("/q/metrics").text().contains("\nsapwood_partitions_" + gauge + " " + value + ".0");
        }
    }

    @BeforeAll
    void start() throws IOException {
        folder = Files.createTempDirectory(Path.of("target"), "shards");
        whole = new Server(folder.resolve("whole"));
        Stream.of(0, 1).forEach(number -> replicas.add(replica(number, Server.freePort())));
        requests = new RandomRequests(whole, random.nextLong());
        awaitSpread();
    }

    @AfterAll
    void stop() {
        replicas.forEach(replica -> replica.program().kill());
        whole.close();
    }

    @Test
    @Order(1)
    void answersAreTheSameWhileAReplicaJoinsAndThenEachPartitionLiesOnTwoDisks() {
        Replica third = replica(2, Server.freePort());
        third.program().await(() -> {
            compare(replicas, 5, true);
            return third.api().passes("ready");
        });
        replicas.add(third);
        third.program().await(() -> {
            compare(replicas, 5, true);
            return isSpread();
        });
        assertThat(replicas).extracting(replica -> replica.partitions().size()).containsExactlyInAnyOrder(2, 3, 3);
    }

    @Test
    @Order(2)
    void answersAreTheSameAtRestAndUnderUpdates() {
        compare(replicas, READS, false);
        compare(replicas, READS, true);
    }

    @Test
    @Order(3)
    void aReplicasClientsReadTheirWritesWithoutAToken() {
        for (int n = 0; n < 24; n++) {
            Api api = replicas.get(n % 3).api();
            String collection = RandomRequests.COLLECTIONS.get(n / 3 % 3);
            api.store(collection, "own", "<own>" + n + "</own>");
            assertThat(api.query(collection, "/own/string()")).isEqualTo("" + n);
        }
    }

    @Test
    @Order(3)
    void aCursorGoesOnAtAnyReplica() {
        ObjectNode request = Json.object()
                .put("query", "//tree[height > 10]/note")
                .put("limit", 40)
                .put("after", requests.token());
        int pages = 0;
        for (JsonNode page = null; page == null || page.has("next"); pages++) {
            String body = request.set("cursor", page == null ? null : page.get("next"))
                    .toString();
            page = replicas.get(pages % 3)
                    .api()
                    .send("POST", "/spread/query", body)
                    .ok()
                    .json();
            assertThat(page).isEqualTo(whole.send("POST", "/spread/query", body).json());
        }
        assertThat(pages).isGreaterThan(2);
    }

    @Test
    @Order(3)
    void aggregatesRunOnTheShardsAndAQueryOnOneShardGoesThereWhole() {
        String body =
                Json.object().put("query", "sum(//height)").put("explain", true).toString();
        for (Replica replica : replicas) {
            assertThat(replica.api()
                            .send("POST", "/spread/query", body)
                            .json()
                            .at("/plan/detail")
                            .asText())
                    .startsWith("on the shards");
            assertThat(replica.api()
                            .send("POST", "/one/query", body)
                            .json()
                            .at("/plan/detail")
                            .asText())
                    .isIn("on columns", "on blocks");
        }
    }

    @Test
    @Order(3)
    void onlyPeersCanCallTheirRpcs() {
        for (String[] headers : List.of(new String[0], new String[] {"sapwood-peer", "0".repeat(64)})) {
            Api.Reply reply = replicas.get(0)
                    .api()
                    .sendTo("POST", "/sapwood.peer.v1.Peer/Read", HttpRequest.BodyPublishers.noBody(), headers);
            assertThat(reply.header("grpc-status")).isEqualTo("" + Status.Code.PERMISSION_DENIED.value());
        }
    }

    @Test
    @Order(4)
    void aFrozenHolderIsPassedOver() {
        replicas.get(0).program().signal("STOP");
        try {
            compare(replicas.subList(1, 3), READS / 4, true);
        } finally {
            replicas.get(0).program().signal("CONT");
        }
        awaitSpread();
    }

    @Test
    @Order(5)
    void answersAndEventsAreTheSameAfterAReplicaIsKilled() {
        String relayed = collectionNotAt(replicas.get(2));
        Map<EventStream, EventStream> streams = new LinkedHashMap<>();
        for (String path : List.of("/changes?", "/watch?query=//tree%5Bposition()%3C3%5D&")) {
            for (String collection : List.of(RandomRequests.SPREAD, relayed)) {
                String full = "/" + collection + path + "after=" + requests.token();
                streams.put(new EventStream(replicas.get(2).api(), full, null), new EventStream(whole, full, null));
            }
        }
        streams.forEach((actual, expected) -> assertThat(actual.nextOrMark().data())
                .isEqualTo(expected.nextOrMark().data()));
        for (int victim = -1; victim < 2; victim++) {
            if (victim == 1) {
                replicas.get(0).program().start();
                awaitSpread();
            }
            if (victim >= 0) {
                replicas.get(victim).program().kill();
            }
            for (String collection : List.of(RandomRequests.SPREAD, relayed)) {
                whole.update(
                                collection,
                                collection.equals(relayed) ? "w" : "d1",
                                "{`op`: `insert`, `target`: `/wood`, `position`: `first`, `xml`: `<tree><note>" + victim
                                        + "</note><height>1</height></tree>`}")
                        .ok();
            }
            streams.forEach(ShardsIT::assertSameNext);
        }
        streams.forEach((actual, expected) -> Stream.of(actual, expected).forEach(EventStream::close));
        compare(List.of(replicas.get(0), replicas.get(2)), READS, true);
    }

    @Test
    @Order(6)
    void aShardWithoutACopyIsA503ThatNamesIt() {
        Replica last = replicas.get(2);
        String lost = collectionNotAt(last);
        replicas.get(0).program().kill();
        for (String collection : List.of(RandomRequests.SPREAD, lost)) {
            for (Api.Reply reply : List.of(
                    last.api()
                            .send(
                                    "POST",
                                    "/" + collection + "/query",
                                    "{\"query\": \"try { count(//tree) } catch * { 0 }\"}"),
                    last.api().get("/" + collection + "/search?q=oak"),
                    last.api().get("/" + collection + "/documents"))) {
                assertThat(reply.problem()).isEqualTo("503 unavailable");
                assertThat(reply.json().get("detail").asText())
                        .containsPattern("shard \\d of the collection \"" + collection + "\"");
            }
        }
        last.program()
                .await(() ->
                        last.reports("unserved", PARTITIONS - last.partitions().size()));
        assertThat(last.api().passes("ready")).isTrue();
    }

    @Test
    @Order(7)
    void aRestartOfAllMovesNoDataAndTheAskingReplicasLimitTravels() {
        List<Set<String>> before = replicas.stream().map(Replica::partitions).toList();
        replicas.get(2).program().stop();
        assertThat(replicas.get(2).program().output()).doesNotContain("ERROR");
        replicas.set(2, replica(2, replicas.get(2).api().port(), "-Dsapwood.query.timeout=1500ms"));
        replicas.get(2).awaitReady();
        replicas.subList(0, 2).forEach(replica -> replica.program().start());
        awaitSpread();
        assertThat(replicas).extracting(Replica::partitions).isEqualTo(before);
        assertThat(replicas).noneMatch(replica -> replica.program().output().contains("Copying partition"));
        String endless = "{\"query\": \"count((1 to 2000000000)[(1 to 1000)[. = -1]])\"}";
        assertThat(replicas.get(2)
                        .api()
                        .send("POST", "/" + collectionNotAt(replicas.get(2)) + "/query", endless)
                        .text())
                .contains("query-timeout", "1500 ms");
    }

    /** A standing query that has moved to another holder starts with a snapshot, or goes on with a delta. */
    private static void assertSameNext(EventStream actual, EventStream expected) {
        EventStream.Event wanted = expected.next();
        EventStream.Event event = actual.next();
        while (event.type().equals("snapshot") && !event.data().toString().contains(insertedIn(wanted))) {
            event = actual.next();
        }
        if (!event.type().equals("snapshot")) {
            assertThat(event.data()).isEqualTo(wanted.data());
        }
    }

    private static String insertedIn(EventStream.Event delta) {
        Matcher note =
                Pattern.compile("<note>-?\\d</note>").matcher(delta.data().toString());
        assertThat(note.find()).isTrue();
        return note.group();
    }

    /** A new one with the document "w", whose one shard the replica does not hold. */
    private String collectionNotAt(Replica replica) {
        while (true) {
            String name = "c" + random.nextInt(1_000_000);
            Token token = Token.parse(
                    whole.store(name, "w", "<wood/>").json().get("token").asText());
            if (!replica.partitions()
                    .contains("" + token.events().keySet().iterator().next())) {
                replica.api().get("/" + name + "?after=" + token).ok();
                return name;
            }
        }
    }

    private void compare(List<Replica> asked, int reads, boolean writing) {
        for (int done = 0; done < reads; done++) {
            Api api = asked.get(random.nextInt(asked.size())).api();
            if (writing && random.nextInt(3) == 0) {
                requests.write(asked.get(random.nextInt(asked.size())).api(), requests.collection());
            }
            RandomRequests.Read read = requests.read();
            if (read.path().startsWith("/apps/")) {
                // An endpoint takes no token, but a replica never goes back.
                Stream.of(api, whole)
                        .forEach(each -> each.get("?after=" + requests.token()).ok());
            }
            String actual = read.sendTo(api);
            assertThat(actual).as("%s", read).isEqualTo(read.sendTo(whole)).doesNotStartWith("5");
        }
    }

    private void awaitSpread() {
        replicas.forEach(Replica::awaitReady);
        replicas.get(0).program().await(this::isSpread);
    }

    private boolean isSpread() {
        return replicas.stream()
                        .allMatch(replica -> replica.partitions().size() >= 2 && replica.reports("underreplicated", 0))
                && replicas.stream()
                                .mapToInt(replica -> replica.partitions().size())
                                .sum()
                        == 2 * PARTITIONS;
    }

    private Replica replica(int number, int port, String... more) {
        Path home = folder.resolve("replica-" + number);
        List<String> arguments = new ArrayList<>(List.of(more));
        arguments.addAll(List.of(
                "-Xmx512m",
                "-XX:+UseSerialGC",
                "-Dquarkus.http.port=" + port,
                "-Dsapwood.kafka.bootstrap-servers=" + whole.broker(),
                "-Dsapwood.query.ingest-url=" + whole.url(),
                "-Dsapwood.query.data=" + home.resolve("store"),
                "-Dsapwood.query.copies=2",
                "-Dsapwood.query.failover-after=1h",
                "-jar",
                SplitCluster.jar("query")));
        Program program = new Program(home, arguments);
        program.start();
        return new Replica(program, new Api(port, null));
    }
}
