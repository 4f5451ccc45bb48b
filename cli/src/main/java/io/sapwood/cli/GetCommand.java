package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.terminal.Terminal;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "get", description = "Print a document.")
final class GetCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "COLLECTION", description = "The collection that holds it.")
    String collection = "";

    @Parameters(index = "1", paramLabel = "NAME", description = "The name of the document.")
    String name = "";

    @Option(names = "--resource", description = "NAME is a DTD or entity file.")
    boolean resource;

    @Override
    int run(Server server, Terminal terminal) {
        Request request = new Request("GET", collection, resource ? "resources" : "documents", name);
        if (!json) {
            return relay(server, request, terminal, false);
        }
        String content = server.call(request, body -> new String(body.readAllBytes(), UTF_8));
        terminal.data(new Json(new TreeMap<>(Map.of("name", name, "value", content))) + "\n");
        return Sapwood.DONE;
    }
}
