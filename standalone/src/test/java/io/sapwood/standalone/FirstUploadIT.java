package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Peek;
import io.sapwood.model.log.Token;
import io.sapwood.model.log.Topics;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

/** A collection comes with its first document, and not with an attempt at one. */
class FirstUploadIT {
    private static final String START = "<r>" + "<e>some words</e>".repeat(300_000);

    private final Server server = Server.shared();

    @Test
    void aLateFaultLeavesTheNameFreeForOtherSettings() {
        assertThat(server.send("PUT", "/late/documents/d", START + "</x>").problem())
                .isEqualTo("400 malformed-xml");
        assertThat(server.get("/late").problem()).isEqualTo("404 collection-not-found");
        assertThat(server.get("").json().findValuesAsText("name")).doesNotContain("late");
        assertThat(server.send("PUT", "/late", "{\"language\": \"en\"}").status())
                .isEqualTo(201);
    }

    @Test
    void aRefusalTakesNothingFromAnUploadBesideIt() throws IOException {
        try (Socket good = begin("beside", "good");
                Socket bad = begin("beside", "bad")) {
            assertThat(end(bad, "</x>")).isEqualTo(400);
            assertThat(server.get("/beside").status()).isEqualTo(404);
            assertThat(end(good, "</r>")).isEqualTo(201);
        }
        assertThat(server.query("beside", "count(//e)")).isEqualTo("300000");
    }

    @Test
    void aCollectionThatIsCreatedMeanwhileStays() throws IOException {
        try (Socket good = begin("meant", "good");
                Socket bad = begin("meant", "bad")) {
            assertThat(server.send("PUT", "/meant", "").status()).isEqualTo(201);
            assertThat(end(bad, "</x>")).isEqualTo(400);
            server.get("/meant").ok();
            assertThat(end(good, "</r>")).isEqualTo(201);
        }
    }

    @Test
    void anUploadThatMeetsOtherSettingsIsToBeSentAgain() throws IOException {
        try (Socket upload = begin("outrun", "d")) {
            assertThat(server.send("PUT", "/outrun", "{\"blockSize\": 16}").status())
                    .isEqualTo(201);
            assertThat(end(upload, "</r>")).isEqualTo(503);
        }
        assertThat(server.query("outrun", "count(collection())")).isEqualTo("0");
    }

    /** Otherwise a replica that has only read the reservation would say that there is no such collection. */
    @Test
    void aTokenCoversTheCreation() {
        Token token = Token.parse(
                server.store("covered", "d", "<r/>").json().get("token").asText());
        try (Cluster cluster = server.cluster();
                Peek peek = new Peek(cluster)) {
            assertThat(token.catalog())
                    .isGreaterThan(lastRecord(peek, "covered").orElseThrow().offset());
        }
    }

    private static Optional<ConsumerRecord<byte[], byte[]>> lastRecord(Peek peek, String collection) {
        return peek.last(Topics.CATALOG_PARTITION, record -> new String(record.key(), UTF_8).contains(collection));
    }

    /** Returns once the upload has its reservation, and lacks only its end tag. */
    private Socket begin(String collection, String document) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port());
        socket.getOutputStream()
                .write(("PUT /v1/collections/" + collection + "/documents/" + document
                                + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: "
                                + (START.length() + "</r>".length()) + "\r\n\r\n" + START)
                        .getBytes(UTF_8));
        try (Cluster cluster = server.cluster();
                Peek peek = new Peek(cluster)) {
            Server.await(
                    () -> "the reservation", () -> lastRecord(peek, collection).isPresent());
        }
        return socket;
    }

    private static int end(Socket upload, String tag) throws IOException {
        upload.getOutputStream().write(tag.getBytes(UTF_8));
        return Integer.parseInt(new String(upload.getInputStream().readNBytes("HTTP/1.1 200".length()), UTF_8)
                .substring("HTTP/1.1 ".length()));
    }
}
