package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.Json;
import io.sapwood.client.Request;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;

final class NodesCommand extends ClientCommand {
    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "The collection of the document.");
    private final Argument<String> document = syntax.parameter("DOCUMENT", String.class, "The name of the document.");
    private final OptionalArgument<Long> node =
            syntax.option("--node ID", Long.class, "Start at this node. Default: the first.");
    private final OptionalArgument<Long> parent =
            syntax.option("--parent ID", Long.class, "List only the children of this node.");
    private final OptionalArgument<Integer> limit =
            syntax.option("--limit N", Integer.class, "List at most N nodes. Default: 100.");

    NodesCommand() {
        super("List a part of a document's nodes, with their ids.");
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) throws IOException {
        Request request = new Request("GET", collection.get(), "nodes", document.get())
                .parameter("node", node.orNull())
                .parameter("parent", parent.orNull())
                .parameter("limit", limit.orNull());
        if (json.get()) {
            return relay(client.open(request), terminal, true);
        }
        Json reply = client.call(request);
        for (Json each : reply.list("nodes")) {
            terminal.println(Text.line("%9s  %s%s"
                    .formatted(
                            each.text("node"),
                            "  ".repeat((int) each.number("depth")),
                            each.text("kind").equals("element") ? each.text("name") : each.get("value"))));
        }
        if (reply.has("next")) {
            terminal.println("More nodes follow: go on with --node " + reply.number("next") + ".");
        }
        return Sapwood.DONE;
    }
}
