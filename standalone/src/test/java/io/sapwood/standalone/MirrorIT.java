package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.edge.call.Operation;
import io.sapwood.mirror.Postgres;
import io.sapwood.mirror.Tables;
import io.sapwood.model.json.Json;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The relational mirror in a running server. */
class MirrorIT {
    private static final String INSERT = "{`op`: `insert`, `target`: `/r`, `position`: `first`, `xml`: `%s`}";

    @ParameterizedTest
    @EnumSource
    void theSqlEngineSeesTheCallersWrites(Protocol protocol) {
        Server server = Server.shared();
        String collection = "mirror-" + protocol;
        server.store(collection, "d", "<r><n>0</n></r>");
        assertThat(inSql(server, collection, "/r").problem()).isEqualTo("409 not-mirrored");

        setMirrored(server, collection, true);
        String request = "{`collection`: `" + collection + "`, `query`: `/r/n[1]`, `engine`: `sql`, `explain`: true}";
        for (int n = 1; n <= 10; n++) {
            server.update(collection, "d", INSERT.formatted("<n>" + n + "</n>")).ok();
            JsonNode reply = protocol.call(server, Operation.QUERY, request, new byte[0]);
            assertThat(reply.findValuesAsText("value")).containsExactly("<n>" + n + "</n>");
            assertThat(reply.path("sql").asText()).contains("sapwood.nodes");
        }

        Api.Reply refusal = inSql(server, collection, "//n[matches(., '1')]");
        assertThat(refusal.problem()).isEqualTo("422 not-translatable");
        assertThat(refusal.text()).contains("the function matches");
    }

    @ParameterizedTest
    @EnumSource
    void aStatementSeesTheCallersWritesAndViews(Protocol protocol) {
        Server server = Server.shared();
        String collection = "statements-" + protocol;
        BiFunction<Operation, String, JsonNode> call = (operation, fields) ->
                protocol.call(server, operation, "{`collection`: `" + collection + "`, " + fields + "}", new byte[0]);
        server.store(collection, "d", "<r><n at='0'/></r>");
        assertThatThrownBy(() -> call.apply(Operation.SQL, "`sql`: `select 1`")).hasMessage("409 not-mirrored");
        setMirrored(server, collection, true);
        assertThat(call.apply(Operation.PUT_VIEW, "`name`: `ns`, `rows`: `n`").findValuesAsText("type"))
                .containsExactly("integer");
        for (int n = 1; n <= 3; n++) {
            server.update(collection, "d", INSERT.formatted("<n at='" + n + "'/>"))
                    .ok();
            JsonNode reply =
                    call.apply(Operation.SQL, "`sql`: `select max(ns.at) + ? as most from ns`, `parameters`: [10]");
            assertThat(reply.at("/rows/0/0").asInt()).isEqualTo(10 + n);
        }
        JsonNode many = call.apply(
                Operation.SQL,
                "`sql`: `select unnest(string_to_array(lpad('', 2999, ','), ',')) || lpad('', 99, '[') as long`");
        assertThat(many.get("columns")).map(JsonNode::asText).containsExactly("long");
        assertThat(many.get("rows")).hasSize(3_000);
        assertThatThrownBy(() -> call.apply(Operation.SQL, "`sql`: `delete from nodes`"))
                .hasMessage("400 bad-sql");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aKillInMidStreamLeavesNoRowMissingOrDoubled(boolean onPostgres, @TempDir Path data) {
        String url = onPostgres ? Postgres.get().newDatabase() : "";
        try (Server server = new Server(data, "-Dsapwood.mirror.url=" + url)) {
            setMirrored(server, "c", true);
            server.store("c", "d", "<r/>");
            AtomicInteger written = new AtomicInteger();
            CompletableFuture<Void> writer = CompletableFuture.runAsync(() -> insertUntilKilled(server, written));
            Server.await(() -> "the first updates", () -> written.get() >= 30);
            inSql(server, "c", "count(//n)").ok();
            // The mirror takes far longer for this than the load does, so it is at work when the kill comes.
            server.store("c", "large", "<l>" + "<m a='b'>some words</m>".repeat(3_000) + "</l>");
            server.kill();
            writer.join();

            server.start();
            // The update that the kill cut short may be in the log, and this one is answered only after it.
            server.update("c", "d", INSERT.formatted("<restarted/>")).ok();
            String everything = "/, count(//node()), count(//@*), count(sapwood:search('words'))";
            Server.await(
                    () -> "the mirror to catch up",
                    () -> inSql(server, "c", "1").status() == 200);
            assertThat(inSql(server, "c", everything).ok().text()).isEqualTo(server.query("c", everything));
            assertThat(Integer.parseInt(server.query("c", "count(//n)").strip()))
                    .isBetween(written.get(), written.get() + 1);
            if (onPostgres) {
                assertRowsAreThoseOfAFirstCopy(server, new Tables(url));
                assertAllElseGoesOnWhileItIsAway(server, url);
            }
        }
    }

    /** H2 keeps the password of the first connection, and then admits only that one. */
    @Test
    void aPasswordIsTakenAsWritten(@TempDir Path data) throws SQLException {
        String url = "jdbc:h2:file:" + data.resolve("reports");
        String password = "pa$$word-a${b}c";
        DriverManager.getConnection(url, "owner", password).close();
        try (Server server = new Server(
                data.resolve("server"),
                "-Dsapwood.mirror.url=" + url,
                "-Dsapwood.mirror.user=owner",
                "-Dsapwood.mirror.password=" + password)) {
            setMirrored(server, "c", true);
            server.store("c", "d", "<r/>");
            assertThat(inSql(server, "c", "/r").ok().text()).isEqualTo("<r/>");
        }
    }

    private static void assertRowsAreThoseOfAFirstCopy(Server server, Tables tables) {
        List<String> followed = tables.content();
        setMirrored(server, "c", false);
        Server.await(() -> "the rows to go", () -> tables.content().isEmpty());
        setMirrored(server, "c", true);
        Server.await(() -> "a first copy", () -> inSql(server, "c", "1").status() == 200);
        assertThat(tables.content()).isEqualTo(followed);
    }

    private static void assertAllElseGoesOnWhileItIsAway(Server server, String url) {
        Postgres.get().setAway(url, true);
        server.update("c", "d", INSERT.formatted("<late/>")).ok();
        assertThat(server.query("c", "//late")).isEqualTo("<late/>");
        assertThat(inSql(server, "c", "//late").problem()).isEqualTo("503 unavailable");

        Postgres.get().setAway(url, false);
        Server.await(
                () -> "the mirror to catch up",
                () -> inSql(server, "c", "//late").text().equals("<late/>"));
    }

    private static void insertUntilKilled(Server server, AtomicInteger written) {
        try {
            while (true) {
                String children = IntStream.range(0, 5)
                        .mapToObj(i -> "<o i='" + i + "'>more words</o>")
                        .collect(Collectors.joining());
                server.update("c", "d", INSERT.formatted("<n>" + children + "</n>"))
                        .ok();
                written.incrementAndGet();
            }
        } catch (UncheckedIOException killed) {
            assertThat(written).hasPositiveValue();
        }
    }

    private static void setMirrored(Server server, String collection, boolean on) {
        server.send("PUT", "/" + collection, "{\"relationalMirror\": " + on + "}")
                .ok();
    }

    private static Api.Reply inSql(Server server, String collection, String query) {
        String body = Json.object().put("query", query).put("engine", "sql").toString();
        return server.send("POST", "/" + collection + "/query", body, "Accept", "text/plain");
    }
}
