package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.Json;
import io.sapwood.client.Request;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.util.stream.Collectors;

final class PathsCommand extends ClientCommand {
    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "The collection to describe.");
    private final OptionalArgument<String> prefix =
            syntax.option("--prefix TEXT", String.class, "Count only the documents whose names start so.");
    private final OptionalArgument<Integer> limit =
            syntax.option("--limit N", Integer.class, "Show at most N paths. Default: 1,000.");

    PathsCommand() {
        super("Show the paths of elements and attributes, with counts and samples.");
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) throws IOException {
        Request request = new Request("GET", collection.get(), "paths")
                .parameter("prefix", prefix.orNull())
                .parameter("limit", limit.orNull());
        if (json.get()) {
            return relay(client.open(request), terminal, true);
        }
        Json reply = client.call(request);
        for (Json path : reply.list("paths")) {
            String samples = path.list("samples").stream()
                    .limit(1)
                    .map(sample -> "  " + sample)
                    .collect(Collectors.joining());
            terminal.println(Text.line("%9s  %s%s%s%s"
                    .formatted(
                            Text.number(path.number("count")),
                            "  ".repeat((int) path.number("depth")),
                            path.text("kind").equals("attribute") ? "@" : "",
                            path.text("name"),
                            samples)));
        }
        if (reply.flag("more")) {
            terminal.println("More paths follow: raise --limit.");
        }
        if (reply.flag("moreDocuments")) {
            terminal.println("Only the first " + Text.count(reply.number("documents"), "document")
                    + " were counted: choose others with --prefix.");
        }
        return Sapwood.DONE;
    }
}
