package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sapwood.model.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Clients that read slowly or fall silent hold up no other, and a reply that fails midway leaves nothing behind. */
class ClientsIT {
    static final String FAILS_MIDWAY =
            "for $i in 1 to 100000 return if ($i = 90000) then xs:integer('x') else 'row ' || $i";

    private static final int CLIENTS = 40;

    private final List<Socket> sockets = new ArrayList<>();

    @AfterEach
    void hangUp() throws IOException {
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    @Test
    void othersAreServedBesideStalledReadersAndSilentUploads() throws IOException {
        Server server = Server.shared();
        String large = "<site>" + "<item>some words</item>".repeat(20_000) + "</site>";
        server.store("stalled", "d", large);
        String query =
                Json.object().put("query", "for $i in 1 to 100 return /site").toString();
        List<Socket> readers = new ArrayList<>();
        List<Socket> uploads = new ArrayList<>();
        for (int i = 0; i < CLIENTS; i++) {
            readers.add(begin(server, "POST /v1/collections/stalled/query", query.length(), query));
            uploads.add(begin(server, "PUT /v1/collections/silent/documents/long" + i, large.length(), "<site>"));
            begin(server, "PUT /v1/collections/silent/documents/short" + i, 100, "<r>");
        }
        for (Socket reader : readers) {
            assertThat(status(reader)).isEqualTo("HTTP/1.1 200");
        }

        assertThat(server.query("stalled", "count(//item)")).isEqualTo("20000");
        server.store("stalled", "small", "<r/>");
        server.store("stalled", "large", large);
        server.update("stalled", "small", "{`op`: `insert`, `target`: `/r`, `xml`: `<a/>`}")
                .ok();

        // The others were not served by giving these up.
        for (Socket upload : uploads) {
            upload.getOutputStream().write(large.substring("<site>".length()).getBytes(UTF_8));
            assertThat(status(upload)).isEqualTo("HTTP/1.1 201");
        }
        assertThat(readers.get(0).getInputStream().readNBytes(50 * large.length()))
                .hasSize(50 * large.length());
    }

    @Test
    void anErrorInTheMiddleOfAReplyIsLoggedAndShutdownIsClean(@TempDir Path data) {
        try (Server server = new Server(data)) {
            server.store("c", "d", "<r/>");
            assertThatThrownBy(() -> server.query("c", FAILS_MIDWAY)).isInstanceOf(UncheckedIOException.class);
            server.awaitOutput("[FORG0001]");
            server.stop();
            assertThat(server.output()).doesNotContainIgnoringCase("timed out").doesNotContain("ERROR");
        }
    }

    /** Sends a request's head and the start of its body. */
    private Socket begin(Server server, String request, int length, String start) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port());
        sockets.add(socket);
        socket.getOutputStream()
                .write((request + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: " + length + "\r\n\r\n" + start)
                        .getBytes(UTF_8));
        return socket;
    }

    private static String status(Socket socket) throws IOException {
        return new String(socket.getInputStream().readNBytes("HTTP/1.1 200".length()), UTF_8);
    }
}
