package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.Json;
import io.sapwood.client.Request;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.util.List;

final class HistoryCommand extends ClientCommand {
    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "The collection that holds it.");
    private final Argument<String> name = syntax.parameter("DOCUMENT", String.class, "It may have been deleted.");
    private final OptionalArgument<Integer> limit =
            syntax.option("--limit N", Integer.class, "List at most N. Default: 100.");
    private final OptionalArgument<Long> before =
            syntax.option("--before N", Long.class, "List only versions below N.");
    private final Argument<Boolean> purge = syntax.flag("--purge", "Remove all past versions for good.");

    HistoryCommand() {
        super("List the versions of a document, newest first.");
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) throws IOException {
        if (purge.get()) {
            Json reply = client.call(new Request("DELETE", collection.get(), "history", name.get()));
            terminal.data((json.get() ? reply.toString() : "Purged the past of " + name.get() + ".") + "\n");
            return Sapwood.DONE;
        }
        Request request = new Request("GET", collection.get(), "history", name.get())
                .parameter("limit", limit.orNull())
                .parameter("before", before.orNull());
        if (json.get()) {
            return relay(client.open(request), terminal, true);
        }
        Json reply = client.call(request);
        List<Json> versions = reply.list("versions");
        int width = versions.isEmpty() ? 1 : versions.get(0).text("version").length();
        for (Json version : versions) {
            terminal.println(Text.line(("%" + width + "s  %-7s  %-24s  %s")
                            .formatted(
                                    version.text("version"),
                                    version.text("kind"),
                                    version.text("time"),
                                    version.text("token")))
                    .stripTrailing());
        }
        if (reply.flag("more") && !versions.isEmpty()) {
            terminal.flush();
            terminal.complain(
                    "There are more. Go on with --before "
                            + versions.get(versions.size() - 1).number("version") + ".",
                    "");
        }
        return Sapwood.DONE;
    }
}
