package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.api.v1.ChangesRequest;
import io.sapwood.api.v1.Event;
import io.sapwood.api.v1.SapwoodGrpc;
import io.sapwood.api.v1.WatchRequest;
import io.sapwood.model.json.Json;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The change feed and standing queries. */
class WatchIT {
    private static final List<String> WORDS = List.of("otter", "heron", "vole", "pike");
    private static final List<String> QUERIES = List.of(
            "//a[@k = 'WORD']",
            "//b[. = 'WORD']/text()",
            "//a[b = 'WORD']/@k",
            "count(//b[contains(., 'WORD')])",
            "(//b)[last()]",
            "for $b in //b order by $b, $b/../@k return <x>{string($b)}</x>",
            "distinct-values(//@k)",
            "sapwood:search('WORD', map {'order': 'document'})");

    private final Server server = Server.shared();

    @Test
    void everyChangeIsToldOnceWithItsNodesAndResumesFromAnyEvent() {
        String before =
                server.store("feed", "d", "<r><a/><a/></r>").json().get("token").asText();
        List<EventStream.Event> events;
        try (EventStream feed = new EventStream(server, "/feed/changes", null)) {
            EventStream.Event start = feed.nextOrMark();
            server.update(
                            "feed",
                            "d",
                            "{`op`: `insert`, `target`: `/r`, `position`: `last`, `xml`: `<b>x</b>`}, {`op`: `delete`, `target`: `//a`}",
                            "Idempotency-Key",
                            "k")
                    .ok();
            server.update("feed", "d", "{`op`: `delete`, `target`: `//none`}");
            server.store("feed-other", "d", "<r/>");
            server.store("feed", "d", "<s/>");
            server.send("DELETE", "/feed/documents/d", "").ok();
            events = List.of(start, feed.next(), feed.next(), feed.next());
        }
        assertThat(events.stream().skip(1).map(event -> event.data().toString().replace('"', '`')))
                .containsExactly(
                        "{`document`:`d`,`version`:2,`kind`:`updated`,`ops`:[{`op`:`insert`,`matched`:1,`nodes`:[1],`created`:{`first`:4,`last`:5}},{`op`:`delete`,`matched`:2,`nodes`:[2,3]}]}",
                        "{`document`:`d`,`version`:3,`kind`:`stored`,`ops`:[]}",
                        "{`document`:`d`,`version`:4,`kind`:`deleted`,`ops`:[]}");
        for (int last = 0; last < 3; last++) {
            try (EventStream feed =
                    new EventStream(server, "/feed/changes", events.get(last).id())) {
                assertThat(feed.next().data()).isEqualTo(events.get(last + 1).data());
            }
        }
        Iterator<Event> overGrpc = SapwoodGrpc.newBlockingStub(server.channel())
                .changes(ChangesRequest.newBuilder()
                        .setCollection("feed")
                        .setAfter(before)
                        .build());
        assertThat(overGrpc.next().getEventCase()).isEqualTo(Event.EventCase.EVENT_NOT_SET);
        assertThat(overGrpc.next().getChange().getOps(1).getNodesList()).containsExactly(2L, 3L);

        server.send("DELETE", "/feed", "").ok();
        assertThatThrownBy(() -> overGrpc.forEachRemaining(event -> {})).hasMessageStartingWith("NOT_FOUND");
        server.store("feed", "d", "<again/>");
        try (EventStream feed =
                new EventStream(server, "/feed/changes", events.get(3).id())) {
            assertThat(feed.next().type()).isEqualTo("reset");
        }
    }

    @Test
    void aSearchStandsOverGrpcAndAQueryEndsWithItsError() {
        server.store("standing", "d", "<r><p>otter</p><n>1</n></r>");
        Iterator<Event> search = SapwoodGrpc.newBlockingStub(server.channel())
                .watch(WatchRequest.newBuilder()
                        .setCollection("standing")
                        .setQ("otter")
                        .build());
        assertThat(search.next().getSnapshot().getItems(0).getValue()).isEqualTo("<p>otter</p>");
        try (EventStream sum = new EventStream(server, "/standing/watch?query=sum(//n)", null)) {
            assertThat(sum.next().data().at("/items/0/value").asText()).isEqualTo("1");
            server.update("standing", "d", "{`op`: `set`, `target`: `//n`, `value`: `Otter`}")
                    .ok();
            assertThat(sum.next().data().get("code").asText()).isEqualTo("FORG0001");
        }
        assertThat(search.next().getDelta().getAdded(0).getIndex()).isEqualTo(1);
        assertThat(server.get("/standing/watch?query=1+%2B").problem()).isEqualTo("400 XPST0003");
        assertThat(server.get("/standing/watch").problem()).isEqualTo("400 bad-request");
        assertThat(server.get("/nothing/changes").problem()).isEqualTo("404 collection-not-found");
    }

    @Test
    void aClientThatDoesNotReadHoldsUpNobodyAndThenStartsFromASnapshot() {
        server.store("slow", "d", "<r>0</r>");
        String path = "/slow/watch?query="
                + URLEncoder.encode(
                        "string(/r), string-join((1 to 100000) ! concat(., ' ')) || string(doc('d')/r)", UTF_8);
        try (EventStream slow = new EventStream(server, path, null);
                EventStream quick = new EventStream(server, path, null)) {
            quick.next();
            int rounds = 40;
            for (int round = 1; round <= rounds; round++) {
                server.update("slow", "d", "{`op`: `set`, `target`: `/r`, `value`: `" + round + "`}")
                        .ok();
                assertThat(quick.next().data().at("/added/0/value").asText()).isEqualTo("" + round);
            }
            assertThat(slow.next().type()).isEqualTo("snapshot");
            EventStream.Event caughtUp = Stream.generate(slow::next)
                    .filter(event -> event.type().equals("snapshot"))
                    .findFirst()
                    .orElseThrow();
            assertThat(caughtUp.data().at("/items/0/value").asInt()).isEqualTo(rounds);
        }
    }

    @Test
    void subscribersEqualAFreshRunAcrossReconnectsAndARestart(@TempDir Path data) {
        Random random = new Random(8);
        try (Server own = new Server(data)) {
            Map<String, Integer> versions = new TreeMap<>(Map.of("1", 1, "2", 1, "3", 1));
            versions.keySet().forEach(name -> own.store("c", name, "<r><a k='otter'><b>vole</b></a></r>"));
            List<Client> clients = Stream.of(QUERIES, QUERIES)
                    .flatMap(List::stream)
                    .map(query -> new Client(own, query.replace("WORD", word(random))))
                    .toList();
            EventStream feed = new EventStream(own, "/c/changes", null);
            String feedId = feed.nextOrMark().id();
            for (int round = 0; round < 12; round++) {
                List<Client> away = clients.stream()
                        .filter(client -> random.nextInt(3) == 0)
                        .toList();
                away.forEach(client -> client.events.close());
                int writes = 1 + random.nextInt(6);
                for (int write = 0; write < writes; write++) {
                    own.update("c", "" + (1 + random.nextInt(3)), edit(random)).ok();
                }
                if (round == 6) {
                    own.stop();
                    assertThat(own.output()).doesNotContain("ERROR", "WARN");
                    own.start();
                    feed = new EventStream(own, "/c/changes", feedId);
                    clients.forEach(Client::connect);
                } else {
                    away.forEach(client -> assertThat(client.connect()).isNotEqualTo("snapshot"));
                }
                clients.forEach(Client::catchUp);
                for (int write = 0; write < writes; write++) {
                    EventStream.Event change = feed.next();
                    feedId = change.id();
                    assertThat(change.data().get("version").asInt())
                            .isEqualTo(
                                    versions.merge(change.data().get("document").asText(), 1, Integer::sum));
                }
            }
        }
    }

    private static String word(Random random) {
        return WORDS.get(random.nextInt(WORDS.size()));
    }

    private static String edit(Random random) {
        String target = "`optional`: true, `target`: `(//%s)[" + (1 + random.nextInt(4)) + "]`";
        return switch (random.nextInt(5)) {
            case 0 -> "{`op`: `delete`, " + target.formatted("a") + "}";
            case 1 ->
                "{`op`: `set`, " + target.formatted(random.nextBoolean() ? "b" : "@k") + ", `value`: `" + word(random)
                        + "`}";
            default ->
                "{`op`: `insert`, %s, `position`: `first`, `xml`: `<a k='%s'><b>%s</b></a>`}"
                        .formatted(target.formatted("(r|a)"), word(random), word(random));
        };
    }

    /** Keeps a result from events alone. */
    private static final class Client {
        private final Server server;
        private final String query;
        private final List<JsonNode> items = new ArrayList<>();
        private EventStream events;
        private String lastId;

        Client(Server server, String query) {
            this.server = server;
            this.query = query;
            connect();
        }

        /** Gives the type of the first event. */
        String connect() {
            events = new EventStream(server, "/c/watch?query=" + URLEncoder.encode(query, UTF_8), lastId);
            return apply(events.nextOrMark());
        }

        void catchUp() {
            List<JsonNode> fresh = server.send(
                            "POST",
                            "/c/query",
                            Json.object().put("query", query).toString())
                    .json()
                    .get("items")
                    .valueStream()
                    .toList();
            while (!items.equals(fresh)) {
                apply(events.next());
            }
        }

        private String apply(EventStream.Event event) {
            lastId = event.id();
            if (event.type().equals("snapshot")) {
                items.clear();
                event.data().get("items").forEach(items::add);
            }
            List<JsonNode> removed = event.data().path("removed").valueStream().toList();
            for (int i = removed.size() - 1; i >= 0; i--) {
                assertThat(items.remove(index(removed.get(i)))).as(query).isEqualTo(removed.get(i));
            }
            event.data().path("added").forEach(item -> items.add(index(item), item));
            event.data().path("changed").forEach(item -> items.set(index(item), item));
            return event.type();
        }

        private static int index(JsonNode item) {
            return ((ObjectNode) item).remove("index").asInt();
        }
    }
}
