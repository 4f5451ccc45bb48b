package io.sapwood.cli;

import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.terminal.Excerpt;
import io.sapwood.cli.terminal.Terminal;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "labels", description = "Draw a document's blocks, with the numbers of their nodes.")
final class LabelsCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "COLLECTION", description = "The collection of the document.")
    String collection = "";

    @Parameters(index = "1", paramLabel = "DOCUMENT", description = "The name of the document to draw.")
    String document = "";

    @Option(
            names = "--target",
            paramLabel = "XPATH",
            description = "The nodes to show. Default: all elements and texts.")
    @Nullable
    String target;

    @Option(names = "--offset", paramLabel = "N", description = "Skip the first N nodes.")
    long offset;

    @Option(names = "--limit", paramLabel = "N", description = "Show at most N nodes. Default: ${DEFAULT-VALUE}.")
    int limit = 1_000;

    @Override
    int run(Server server, Terminal terminal) {
        Request request = new Request("GET", collection, "labels", document)
                .parameter("target", target)
                .parameter("offset", offset)
                .parameter("limit", limit);
        try {
            if (json) {
                return relay(server, request, terminal, true);
            }
            Json reply = server.call(request);
            List<Json> labels = reply.list("labels");
            BlockTree.of(labels).forEach(tree -> tree.print(terminal));
            if (reply.flag("more")) {
                terminal.println("More nodes follow: go on with --offset " + (offset + labels.size()) + ".");
            } else if (labels.isEmpty()) {
                terminal.println("No node is selected.");
            }
            return Sapwood.DONE;
        } catch (Failure failure) {
            throw target == null ? failure : failure.showing(Excerpt.of(target, failure.line(), failure.column()));
        }
    }
}
