package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.terminal.Excerpt;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "update",
        description = "Apply operations to a document, all or none.",
        footer = {
            "",
            "An example of OPS.json:",
            "  {\"ops\": [{\"op\": \"insert\", \"target\": \"/list\", \"position\": \"last\", \"xml\": \"<item/>\"}]}"
        })
final class UpdateCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "COLLECTION", description = "The collection of the document.")
    String collection = "";

    @Parameters(index = "1", paramLabel = "DOCUMENT", description = "The name of the document to change.")
    String document = "";

    @Parameters(index = "2", paramLabel = "OPS.json", description = "The operations; - is standard input.")
    Path file = Path.of("-");

    @Option(names = "--if-version", paramLabel = "N", description = "Refuse unless the document is at this version.")
    @Nullable
    Long version;

    @Override
    int run(Server server, Terminal terminal) throws IOException {
        byte[] operations = read(file, terminal);
        Json reply;
        try {
            reply = server.call(new Request("PATCH", collection, "documents", document)
                    .header("If-Match", version == null ? null : "\"" + version + "\"")
                    .json(operations));
        } catch (Failure failure) {
            // Any other position lies in one operation's target or XML, not in the file.
            throw failure.code().equals("malformed-json")
                    ? failure.showing(Excerpt.of(new String(operations, UTF_8), failure.line(), failure.column()))
                    : failure;
        }
        terminal.data((json ? reply.toString() : summary(reply)) + "\n");
        return Sapwood.DONE;
    }

    private String summary(Json reply) {
        return document + " is at version " + reply.number("version") + ": "
                + Text.count(reply.number("matched"), "node")
                + " matched, " + Text.count(reply.number("blocksWritten"), "block") + " written, "
                + Text.count(reply.number("relabeled"), "tag") + " relabelled.";
    }
}
