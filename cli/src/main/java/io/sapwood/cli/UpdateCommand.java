package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Excerpt;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import java.io.IOException;
import java.nio.file.Path;

final class UpdateCommand extends ClientCommand {
    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "The collection of the document.");
    private final Argument<String> document =
            syntax.parameter("DOCUMENT", String.class, "The name of the document to change.");
    private final Argument<Path> file =
            syntax.parameter("OPS.json", Path.class, "The operations; - is standard input.");
    private final OptionalArgument<Long> version =
            syntax.option("--if-version N", Long.class, "Refuse unless the document is at this version.");

    UpdateCommand() {
        super(
                "Apply operations to a document, all or none.",
                "",
                "An example of OPS.json:",
                "  {\"ops\": [{\"op\": \"insert\", \"target\": \"/list\", \"position\": \"last\", \"xml\": \"<item/>\"}]}");
    }

    @Override
    int run(Server server, Terminal terminal) throws IOException {
        byte[] operations = read(file.get(), terminal);
        Json reply;
        try {
            reply = server.call(new Request("PATCH", collection.get(), "documents", document.get())
                    .header("If-Match", version.isGiven() ? "\"" + version.orNull() + "\"" : null)
                    .json(operations));
        } catch (Failure failure) {
            // Any other position lies in one operation's target or XML, not in the file.
            throw failure.code().equals("malformed-json")
                    ? failure.showing(Excerpt.of(new String(operations, UTF_8), failure.line(), failure.column()))
                    : failure;
        }
        terminal.data((json.get() ? reply.toString() : summary(reply)) + "\n");
        return Sapwood.DONE;
    }

    private String summary(Json reply) {
        return document.get() + " is at version " + reply.number("version") + ": "
                + Text.count(reply.number("matched"), "node")
                + " matched, " + Text.count(reply.number("blocksWritten"), "block") + " written, "
                + Text.count(reply.number("relabeled"), "tag") + " relabelled.";
    }
}
