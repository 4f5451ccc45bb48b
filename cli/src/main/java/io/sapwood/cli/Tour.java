package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.sapwood.cli.terminal.Terminal;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.Writer;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs each command against a stand-in server, for the launcher to learn which classes belong in the JVM's archive. */
final class Tour {
    /** A leading slash stands for the tour's folder. */
    static final List<String> COMMANDS = List.of(
            "load c /",
            "load c /d.xml",
            "sync c / --force",
            "query c 1",
            "query c -f /d.xml --variable a=1 --limit 1 --explain",
            "shell c",
            "search c word",
            "update c d /d.xml",
            "update c --query 1",
            "watch c --events 1",
            "get c d",
            "list",
            "list c --json",
            "paths c",
            "nodes c d",
            "delete c d",
            "history c d",
            "diff c d",
            "revert c d --to 1",
            "labels c d",
            "sql c s",
            "export c /export",
            "verify c",
            "view c",
            "partitions",
            "completion",
            "query --help",
            "--help");

    /** The answer to all but a watch, with enough in it for each command to have something to show. */
    private static final String ANSWER = """
            {"collections": [{}], "documents": [{"name": "d.xml"}], "hits": [{"score": 0.5}], "items": [{}],
             "columns": ["a"], "labels": [{}], "plan": {}, "settings": {}, "sound": true, "blocksWritten": 1,
             "token": "v1-1-0.1"}""";

    private static final String EVENT = "event: change\ndata: {\"ops\": [{}]}\n\n";

    private Tour() {}

    /** The argument is an empty folder, which the caller removes. */
    public static void main(String[] args) throws IOException, URISyntaxException {
        System.exit(run(Path.of(args[0])));
    }

    /** Returns the worst exit status. */
    static int run(Path folder) throws IOException, URISyntaxException {
        Files.writeString(folder.resolve("d.xml"), "<d/>");
        Files.writeString(folder.resolve("e.xml"), "<!DOCTYPE e SYSTEM 'e.dtd'><e/>");
        Files.writeString(folder.resolve("e.dtd"), "");
        try (ServerSocket listener = new ServerSocket(0, 0, InetAddress.getLoopbackAddress())) {
            Thread answering = new Thread(() -> answer(listener));
            answering.setDaemon(true);
            answering.start();
            String host = listener.getInetAddress().getHostAddress();
            URI url = new URI("http", null, host, listener.getLocalPort(), null, null, null);
            Map<String, String> environment = new HashMap<>(System.getenv());
            environment.putAll(Map.of("SAPWOOD_URL", url.toString(), "SAPWOOD_TOKEN", "tour"));
            OutputStream nowhere = OutputStream.nullOutputStream();
            Terminal terminal = new Terminal(InputStream.nullInputStream(), nowhere, nowhere, false, false);
            int worst = Sapwood.DONE;
            for (String command : COMMANDS) {
                String[] words = command.split(" ", -1);
                Arrays.setAll(words, i -> words[i].startsWith("/") ? folder + words[i] : words[i]);
                worst = Math.max(worst, new Sapwood(terminal, environment).run(words));
            }
            return worst;
        }
    }

    private static void answer(ServerSocket listener) {
        while (!listener.isClosed()) {
            try (Socket client = listener.accept()) {
                BufferedReader request = new BufferedReader(new InputStreamReader(client.getInputStream(), US_ASCII));
                String line = String.valueOf(request.readLine());
                client.getOutputStream().write(reply(line).getBytes(US_ASCII));
                request.transferTo(Writer.nullWriter());
            } catch (IOException e) {
                // The command has hung up, or the tour is over.
            }
        }
    }

    /**
     * Some bodies come in chunks and some with their length, as a server's do. A connection gets one reply, so only a
     * query, which asks nothing more, is told that it may keep it.
     */
    private static String reply(String requestLine) {
        String head = "HTTP/1.1 200 OK\r\n" + (requestLine.contains("/query") ? "" : "Connection: close\r\n");
        String body = requestLine.contains("/changes") ? EVENT : ANSWER;
        return requestLine.startsWith("GET")
                ? head + "Transfer-Encoding: chunked\r\n\r\n" + Integer.toHexString(body.length()) + "\r\n" + body
                        + "\r\n0\r\n\r\n"
                : head + "Content-Length: " + body.length() + "\r\n\r\n" + body;
    }
}
