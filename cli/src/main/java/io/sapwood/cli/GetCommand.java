package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import java.util.Map;
import java.util.TreeMap;

final class GetCommand extends ClientCommand {
    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "The collection that holds it.");
    private final Argument<String> name = syntax.parameter("NAME", String.class, "The name of the document.");
    private final Argument<Boolean> resource = syntax.flag("--resource", "NAME is a DTD or entity file.");

    private final OptionalArgument<Long> version =
            syntax.option("--version N", Long.class, "Print this version of it.");
    private final OptionalArgument<String> at =
            syntax.option("--at TOKEN|TIME", String.class, "Read the collection as it was then.");

    GetCommand() {
        super("Print a document.");
    }

    @Override
    int run(Server server, Terminal terminal) {
        Request request = new Request("GET", collection.get(), resource.get() ? "resources" : "documents", name.get())
                .parameter("version", version.orNull())
                .parameter("at", at.orNull());
        if (!json.get()) {
            return relay(server, request, terminal, false);
        }
        String content = server.call(request, body -> new String(body.readAllBytes(), UTF_8));
        terminal.data(new Json(new TreeMap<>(Map.of("name", name.get(), "value", content))) + "\n");
        return Sapwood.DONE;
    }
}
