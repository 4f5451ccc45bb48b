package io.sapwood.engine.pairs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.engine.Cancellation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryLimits;
import io.sapwood.engine.guard.Allocations;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.sapwood.store.Snapshot;
import io.sapwood.store.TestStore;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JoinReplyTest {
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final Cancellation cancellation = new Cancellation();
    private TestStore store;

    @BeforeEach
    void load(@TempDir Path folder) {
        store = new TestStore(folder, Settings.DEFAULTS);
        store.load("say \"b\".xml", "<a>" + "<b/>".repeat(10_000) + "</a>");
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Test
    void listsUpToTheLimitAndCountsAll() throws IOException {
        write(",\"limit\":1", out, QueryLimits.defaults());
        assertThat(out.toString(UTF_8)).isEqualTo("""
                {"pairs":[{"document":"say \\"b\\".xml","ancestor":1,"descendant":2}],"count":10000}""");
    }

    @Test
    void listsAllWithoutALimit() throws IOException {
        write(",\"explain\":true", out, QueryLimits.defaults());
        JsonNode reply = Json.parse(out.toByteArray());
        assertThat(reply.get("pairs")).hasSize(10_000);
        assertThat(reply.at("/plan/descendantPaths").asInt()).isEqualTo(1);
    }

    @Test
    void aJoinPastItsTimeLimitWritesNothing() {
        assertThatThrownBy(() -> write("", out, new QueryLimits(Duration.ofNanos(1))))
                .isInstanceOfSatisfying(
                        SapwoodException.class,
                        error -> assertThat(error.code()).isEqualTo("query-timeout"));
        assertThat(out.size()).isZero();
    }

    @Test
    void aJoinStopsWhenItsClientLeaves() {
        ByteArrayOutputStream leaving = new ByteArrayOutputStream() {
            @Override
            public void write(byte[] bytes, int offset, int length) {
                cancellation.cancel();
            }
        };
        assertThatThrownBy(() -> write("", leaving, QueryLimits.defaults()))
                .isInstanceOfSatisfying(
                        SapwoodException.class,
                        error -> assertThat(error.code()).isEqualTo("query-cancelled"));
    }

    @Test
    void whatAJoinAllocatesIsCounted() {
        ByteArrayOutputStream greedy = new ByteArrayOutputStream() {
            @Override
            public void write(byte[] bytes, int offset, int length) {
                Allocations.piece(Runtime.getRuntime().maxMemory());
            }
        };
        assertThatThrownBy(() -> write("", greedy, QueryLimits.defaults()))
                .isInstanceOfSatisfying(
                        SapwoodException.class,
                        error -> assertThat(error.code()).isEqualTo("query-too-large"));
    }

    private void write(String moreFields, OutputStream stream, QueryLimits limits) throws IOException {
        String body = "{\"ancestor\":\"a\",\"descendant\":\"b\"" + moreFields + "}";
        try (Snapshot snapshot = store.store().snapshot();
                QueryEngine engine = new QueryEngine(limits)) {
            JoinRequest request = JoinRequest.parse(Json.parse(body.getBytes(UTF_8)));
            JoinReply.write(request, snapshot.collection(TestStore.COLLECTION), stream, engine, cancellation);
        }
    }
}
