package io.sapwood.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SapwoodClientTest extends ScriptedTest {
    @Test
    void aReadCarriesOneTokenForAllWritesToItsCollection() {
        for (String token : List.of("v1-2-0.9-3.1", "v1-1-0.4-10.2")) {
            server.on("POST /c/update", 200, "{'token': '" + token + "'}");
            collection.update("1");
        }
        server.calls.clear();

        SapwoodCollection again = client.collection("c");
        again.describe();
        again.get("a").text();
        again.getResource("a").text();
        again.resources();
        again.documents("").count();
        again.history("a").count();
        again.diff("a", 1, 2);
        again.query("1").toList();
        again.search(Search.of("a"));
        again.join(Join.of("a", "b")).toList();
        again.sql("select 1").toList();
        client.collections();

        assertThat(server.calls)
                .hasSize(12)
                .allSatisfy(call ->
                        assertThat(call.query() + call.body()).containsPattern("after\\W+v1-2-0.9-3.1-10.2\\b"));
        assertThat(client.collection("other").token()).isEmpty();
    }

    @Test
    void aTokenOfAnotherFormReplacesTheOld() {
        for (String token : List.of("v1-2-0.9", "v2-abc")) {
            server.on("DELETE /c", 200, "{'token': '" + token + "'}");
            collection.drop();
        }

        assertThat(collection.token()).contains("v2-abc");
    }

    @Test
    void itemsAreGivenBeforeTheReplyHasEnded() {
        server.stall("POST /c/query", "{'items': [{'value': 'first'}, ");

        try (Items items = collection.query("endless")) {
            assertThat(items.iterator().next().value()).isEqualTo("first");
        }
    }

    @Test
    void aConnectionIsUsedAgainOnlyIfItsReplyWasReadToTheEnd() {
        server.stall("POST /c/query", "{'items': [");
        collection.query("abandoned").close();
        for (int i = 0; i < 5; i++) {
            collection.query("1").toList();
        }

        List<Integer> ports =
                server.calls.stream().map(ScriptedServer.Call::clientPort).toList();
        assertThat(ports.subList(1, 6)).doesNotContain(ports.get(0));
        assertThat(Set.copyOf(ports).size()).isLessThan(6);
    }

    @Test
    void closingTheClientEndsWhatAnotherThreadWaitsFor() {
        server.stall("POST /c/query", "{'items': [");
        Items items = collection.query("endless");
        CompletableFuture<Failure> reader = CompletableFuture.supplyAsync(() -> failureOf(items::toList));

        client.close();

        assertThat(reader.join().code()).isEqualTo(Failure.CLOSED);
        assertThat(failureOf(collection::describe).code()).isEqualTo(Failure.CLOSED);
    }

    @Test
    void aListingIsFetchedAPageAtATime() {
        server.on("GET /c/documents", 200, "{'documents': [{'name': 'a'}, {'name': 'b&c'}], 'more': true}");
        server.on("GET /c/documents", 200, "{'documents': [{'name': 'd'}], 'more': false}");

        Iterator<DocumentInfo> documents = collection.documents("").iterator();

        assertThat(documents.next().name()).isEqualTo("a");
        assertThat(server.calls).hasSize(1);
        assertThat(documents).toIterable().map(DocumentInfo::name).containsExactly("b&c", "d");
        assertThat(server.calls.get(1).query()).contains("startAfter=b&c");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "..", "a/../..", "a//b", "."})
    void aNameThatWouldAddressSomethingElseIsNotSent(String name) {
        assertThat(failureOf(() -> collection.delete(name)).code()).isEqualTo("bad-name");
        assertThat(server.calls).isEmpty();
    }

    @Test
    void valuesThatCannotBeSentAreNamed() {
        assertThat(failureOf(() -> collection.delete("a", Conditions.none().idempotencyKey("가\r\nX: y"))))
                .hasMessageContaining("Idempotency-Key");
        assertThatThrownBy(() -> collection.query(Query.of("$t").variable("t", Instant.EPOCH)))
                .hasMessageContaining("java.time.Instant");
        assertThatThrownBy(() -> SapwoodClient.connect("ftp://127.0.0.1"))
                .hasMessageContaining("not a server's address");
        assertThat(server.calls).isEmpty();
    }
}
