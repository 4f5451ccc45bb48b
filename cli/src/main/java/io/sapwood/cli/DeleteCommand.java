package io.sapwood.cli;

import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.terminal.Terminal;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "delete", description = "Delete a document or a whole collection.")
final class DeleteCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "COLLECTION", description = "The collection to delete from.")
    String collection = "";

    @Parameters(index = "1", arity = "0..1", paramLabel = "NAME", description = "The document.")
    @Nullable
    String name;

    @Option(names = "--resource", description = "NAME is a DTD or entity file.")
    boolean resource;

    @Option(names = "--all", description = "Delete the collection with its documents, resources and settings.")
    boolean all;

    @Override
    int run(Server server, Terminal terminal) {
        if (name == null ? !all || resource : all || name.isEmpty()) {
            throw wrongUsage("Give either the name of what to delete, or --all for the whole collection.");
        }
        Json reply = server.call(
                name == null
                        ? new Request("DELETE", collection)
                        : new Request("DELETE", collection, resource ? "resources" : "documents", name));
        String summary = name == null
                ? "Deleted the collection " + collection + "."
                : "Deleted " + name + " from " + collection + ".";
        terminal.data((json ? reply.toString() : summary) + "\n");
        return Sapwood.DONE;
    }
}
