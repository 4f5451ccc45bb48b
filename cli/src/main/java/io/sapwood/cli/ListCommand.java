package io.sapwood.cli;

import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.terminal.Table;
import io.sapwood.cli.terminal.Terminal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "list", description = "List the collections, or the documents of one.")
final class ListCommand extends ClientCommand {
    @Parameters(index = "0", arity = "0..1", paramLabel = "COLLECTION", description = "Default: list the collections.")
    @Nullable
    String collection;

    @Option(names = "--prefix", paramLabel = "TEXT", description = "List only the documents whose names start so.")
    @Nullable
    String prefix;

    @Option(names = "--resources", description = "List the DTDs and entity files instead.")
    boolean resources;

    @Override
    int run(Server server, Terminal terminal) {
        if (collection == null && (resources || prefix != null)) {
            throw wrongUsage("--prefix and --resources need a collection.");
        }
        if (resources && prefix != null) {
            throw wrongUsage("--prefix applies to documents, not to --resources.");
        }
        if (collection == null) {
            show(terminal, "collections", server.call(new Request("GET")).list("collections"), "documents", "nodes");
        } else if (resources) {
            show(
                    terminal,
                    "resources",
                    server.call(new Request("GET", collection, "resources")).list("resources"),
                    "bytes");
        } else {
            List<Json> documents = new ArrayList<>();
            server.forEachDocument(collection, prefix, documents::add);
            show(terminal, "documents", documents, "version", "nodes");
        }
        return Sapwood.DONE;
    }

    private void show(Terminal terminal, String kind, List<Json> entries, String... numbers) {
        if (json) {
            terminal.data(new Json(Map.of(kind, entries)) + "\n");
        } else if (entries.isEmpty()) {
            terminal.println("There are no " + kind + ".");
        } else {
            Table table = new Table(
                    Stream.concat(Stream.of("name"), Stream.of(numbers)).toArray(String[]::new));
            for (Json entry : entries) {
                table.add(
                        entry.text("name"),
                        Stream.of(numbers).mapToLong(entry::number).toArray());
            }
            table.print(terminal);
        }
    }
}
