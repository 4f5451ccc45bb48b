package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sapwood.cli.terminal.Terminal;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Map;

/** Runs the common commands once, for the launcher to learn which classes belong in the JVM's archive. */
final class Tour {
    private static final byte[] EMPTY_REPLY =
            "HTTP/1.1 200 OK\r\nConnection: close\r\nTransfer-Encoding: chunked\r\n\r\n2\r\n{}\r\n0\r\n\r\n"
                    .getBytes(US_ASCII);

    private Tour() {}

    public static void main(String[] args) throws IOException, URISyntaxException {
        try (ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Thread answering = new Thread(() -> answer(listener));
            answering.setDaemon(true);
            answering.start();
            String host = listener.getInetAddress().getHostAddress();
            URI url = new URI("http", null, host, listener.getLocalPort(), null, null, null);
            Map<String, String> environment = Map.of("SAPWOOD_URL", url.toString());
            for (String command :
                    List.of("query c 1", "query c 1 --explain", "search c word", "list", "get c d", "--help")) {
                new Sapwood(Terminal.ofProcess(), environment).run(command.split(" ", -1));
            }
        }
    }

    private static void answer(ServerSocket listener) {
        while (!listener.isClosed()) {
            try (Socket client = listener.accept()) {
                if (client.getInputStream().read() >= 0) {
                    client.getOutputStream().write(EMPTY_REPLY);
                    client.getInputStream().transferTo(OutputStream.nullOutputStream());
                }
            } catch (IOException e) {
                // The command has hung up, or the tour is over.
            }
        }
    }
}
