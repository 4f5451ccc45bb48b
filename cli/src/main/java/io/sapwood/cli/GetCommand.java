package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.client.Json;
import io.sapwood.client.Reply;
import io.sapwood.client.SapwoodClient;
import io.sapwood.client.SapwoodCollection;
import java.io.IOException;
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
    int run(SapwoodClient client, Terminal terminal) throws IOException {
        if (resource.get() && (version.isGiven() || at.isGiven())) {
            throw wrongUsage("--version and --at apply to documents, not to --resource.");
        }
        SapwoodCollection from = at.applyTo(client.collection(collection.get()), SapwoodCollection::at);
        Reply reply = resource.get()
                ? from.getResource(name.get())
                : version.isGiven() ? from.get(name.get(), version.orElse(0L)) : from.get(name.get());
        if (!json.get()) {
            return relay(reply, terminal, false);
        }
        String content = reply.text();
        terminal.data(new Json(new TreeMap<>(Map.of("name", name.get(), "value", content))) + "\n");
        return Sapwood.DONE;
    }
}
