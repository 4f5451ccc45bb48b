package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.client.Json;
import io.sapwood.client.Request;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.util.List;

final class LabelsCommand extends ClientCommand {
    private static final int DEFAULT_LIMIT = 1_000;

    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "The collection of the document.");
    private final Argument<String> document =
            syntax.parameter("DOCUMENT", String.class, "The name of the document to draw.");
    private final OptionalArgument<String> target =
            syntax.option("--target XPATH", String.class, "The nodes to show. Default: all elements and texts.");
    private final OptionalArgument<Long> offset = syntax.option("--offset N", Long.class, "Skip the first N nodes.");
    private final OptionalArgument<Integer> limit =
            syntax.option("--limit N", Integer.class, "Show at most N nodes. Default: " + DEFAULT_LIMIT + ".");

    LabelsCommand() {
        super("Draw a document's blocks, with the numbers of their nodes.");
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) throws IOException {
        Request request = new Request("GET", collection.get(), "labels", document.get())
                .parameter("target", target.orNull())
                .parameter("offset", offset.orElse(0L))
                .parameter("limit", limit.orElse(DEFAULT_LIMIT));
        quoting(target.orElse(""));
        if (json.get()) {
            return relay(client.open(request), terminal, true);
        }
        Json reply = client.call(request);
        List<Json> labels = reply.list("labels");
        BlockTree.of(labels).forEach(tree -> tree.print(terminal));
        if (reply.flag("more")) {
            terminal.println("More nodes follow: go on with --offset " + (offset.orElse(0L) + labels.size()) + ".");
        } else if (labels.isEmpty()) {
            terminal.println("No node is selected.");
        }
        return Sapwood.DONE;
    }
}
