package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.client.Content;
import io.sapwood.client.Reply;
import io.sapwood.client.SapwoodClient;
import io.sapwood.client.SapwoodCollection;
import io.sapwood.client.Written;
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
    int run(SapwoodClient client, Terminal terminal) throws IOException {
        if (!to.isGiven()) {
            throw wrongUsage("Say with --to which version to bring back. \"sapwood history\" lists them.");
        }
        // The version is fetched whole first, so that a broken connection cannot store a part of it.
        Path copy = Files.createTempFile("sapwood-", ".xml");
        try {
            SapwoodCollection holder = client.collection(collection.get());
            try (OutputStream out = Files.newOutputStream(copy);
                    Reply version = holder.get(name.get(), to.orElse(0L))) {
                version.transferTo(out);
            }
            Written reply = holder.put(name.get(), Content.of(copy).format("xml"));
            String summary = reply.isUnchanged()
                    ? name.get() + " is as it was at version " + to.orNull() + " already."
                    : "Stored version " + to.orNull() + " of " + name.get() + " as version " + reply.version() + ".";
            terminal.data((json.get() ? reply.toString() : summary) + "\n");
            return Sapwood.DONE;
        } finally {
            Files.delete(copy);
        }
    }
}
