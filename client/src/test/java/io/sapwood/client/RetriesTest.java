package io.sapwood.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.Iterator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RetriesTest extends ScriptedTest {
    private static final String PUT = "PUT /c/documents/a.xml";
    private static final String PUT_RESOURCE = "PUT /c/resources/a.dtd";

    @Test
    void aWriteIsSentAgainWholeAndUnderOneKey() {
        server.on(PUT, 429, problem(429, "too-many-requests"));
        server.on(PUT, 503, problem(503, "unavailable"));
        server.on(PUT, 504, problem(504, "outcome-unknown"));
        server.hangUpOn(PUT);
        server.breakOff(PUT, "{'vers");
        server.on(PUT, 200, "{'version': 7}");

        assertThat(collection.put("a.xml", Content.of("<a/>")).version()).isEqualTo(7);

        assertThat(server.calls).hasSize(6).allMatch(call -> call.body().equals("<a/>"));
        assertThat(server.headers("Idempotency-Key").stream().distinct())
                .singleElement()
                .isNotNull();
    }

    @Test
    void eachWriteHasAKeyOfItsOwnUnlessOneIsGiven() {
        Conditions conditions = Conditions.ifVersion(3);
        collection.update("1");
        collection.update("1");
        collection.patch("a.xml", Patch.of(), conditions);
        collection.delete("a.xml", conditions);
        collection.delete("a.xml", conditions.idempotencyKey("mine"));

        assertThat(server.headers("Idempotency-Key"))
                .doesNotContainNull()
                .doesNotHaveDuplicates()
                .endsWith("mine");
        assertThat(server.headers("If-Match")).containsExactly(null, null, "\"3\"", "\"3\"", "\"3\"");
    }

    @Test
    void aWriteWithoutAKeyIsRepeatedOnlyWhileNothingCanHaveHappened() {
        server.on(PUT_RESOURCE, 503, problem(503, "unavailable"));
        server.hangUpOn(PUT_RESOURCE);
        server.on(PUT_RESOURCE, 504, problem(504, "outcome-unknown"));

        for (int sent = 2; sent <= 3; sent++) {
            assertThat(failureOf(() -> collection.putResource("a.dtd", Content.of("")))
                            .isOutcomeUnknown())
                    .isTrue();
            assertThat(server.calls).hasSize(sent);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {400, 409, 412, 500, 507})
    void aRefusalIsFinal(int status) {
        server.on(PUT, status, problem(status, "some-code"));

        Failure failure = failureOf(() -> collection.put("a.xml", Content.of("<a/>")));

        assertThat(failure).hasMessage("No. [some-code]");
        assertThat(failure.status()).isEqualTo(status);
        assertThat(server.calls).hasSize(1);
    }

    @Test
    void whenPatienceRunsOutAnEarlierDoubtIsWhatIsReported() {
        server.on(PUT, 504, problem(504, "outcome-unknown"));
        server.on(PUT, 429, problem(429, "too-many-requests"));

        try (SapwoodClient hasty = SapwoodClient.builder(server.url())
                .retryWhileBusy(Duration.ZERO)
                .build()) {
            assertThat(failureOf(() -> hasty.collection("c").put("a.xml", Content.of("<a/>")))
                            .code())
                    .isEqualTo("outcome-unknown");
        }
        assertThat(server.calls).hasSize(2);
    }

    @Test
    void aServerThatHasNeverAnsweredIsNotWaitedFor() {
        server.close();

        try (SapwoodClient patient = SapwoodClient.builder(server.url())
                .retryWhileAway(Duration.ofDays(1))
                .build()) {
            Failure failure = failureOf(patient::collections);

            assertThat(failure.code()).isEqualTo(Failure.UNREACHABLE);
            assertThat(failure.isOutcomeUnknown()).isFalse();
        }
    }

    @Test
    void aQueryIsRepeatedOnlyUntilItsItemsBegin() {
        server.hangUpOn("POST /c/query");
        server.breakOff("POST /c/query", "{'items': [{'value': '1'}, {'val");

        Iterator<Item> items = collection.query("1, 2").iterator();

        assertThat(items.next().asLong()).isEqualTo(1);
        assertThat(failureOf(items::next).code()).isEqualTo(Failure.UNREACHABLE);
        assertThat(server.calls).hasSize(2);
    }

    @Test
    void anUploadWhoseSourceFailsIsCutOffAndNotRepeated() throws InterruptedException {
        Failure failure = failureOf(() -> collection.put("a.csv", Content.writtenBy(out -> {
            try (out) {
                out.write("a,b\n".repeat(100_000).getBytes(UTF_8));
                throw new IOException("The disk has failed");
            }
        })));

        assertThat(failure).hasMessage("The disk has failed.");
        server.cutOff.await();
        assertThat(server.calls).isEmpty();
    }

    @Test
    void silenceEndsARequestAtTheTimeout() {
        server.stall("GET /c", "{");

        try (SapwoodClient hasty = SapwoodClient.builder(server.url())
                .timeout(Duration.ofMillis(50))
                .build()) {
            assertThat(failureOf(hasty.collection("c")::describe).code()).isEqualTo("timeout");
        }
    }
}
