package io.sapwood.cli;

import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

final class RevertCommand extends ClientCommand {
    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "The collection that holds it.");
    private final Argument<String> name = syntax.parameter("DOCUMENT", String.class, "It may have been deleted.");
    private final OptionalArgument<Long> to = syntax.option("--to N", Long.class, "The version to bring back.");

    RevertCommand() {
        super("Store a past version of a document again, as a new version.");
    }

    @Override
    int run(Server server, Terminal terminal) throws IOException {
        if (!to.isGiven()) {
            throw wrongUsage("Say with --to which version to bring back. \"sapwood history\" lists them.");
        }
        // The version is fetched whole first, so that a broken connection cannot store a part of it.
        Path copy = Files.createTempFile("sapwood-", ".xml");
        try {
            try (OutputStream out = Files.newOutputStream(copy)) {
                server.call(document("GET").parameter("version", to.orNull()), body -> body.transferTo(out));
            }
            Json reply = server.call(
                    document("PUT").parameter("format", "xml").body("application/xml", out -> Files.copy(copy, out)));
            String summary = reply.flag("unchanged")
                    ? name.get() + " is as it was at version " + to.orNull() + " already."
                    : "Stored version " + to.orNull() + " of " + name.get() + " as version " + reply.number("version")
                            + ".";
            terminal.data((json.get() ? reply.toString() : summary) + "\n");
            return Sapwood.DONE;
        } finally {
            Files.delete(copy);
        }
    }

    private Request document(String method) {
        return new Request(method, collection.get(), "documents", name.get());
    }
}
