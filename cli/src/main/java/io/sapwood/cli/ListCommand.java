package io.sapwood.cli;

import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Table;
import io.sapwood.cli.terminal.Terminal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

final class ListCommand extends ClientCommand {
    private final OptionalArgument<String> collection =
            syntax.optionalParameter("COLLECTION", String.class, "Default: list the collections.");
    private final OptionalArgument<String> prefix =
            syntax.option("--prefix TEXT", String.class, "List only the documents whose names start so.");
    private final Argument<Boolean> resources = syntax.flag("--resources", "List the DTDs and entity files instead.");

    ListCommand() {
        super("List the collections, or the documents of one.");
    }

    @Override
    int run(Server server, Terminal terminal) {
        String name = collection.orNull();
        if (name == null && (resources.get() || prefix.isGiven())) {
            throw wrongUsage("--prefix and --resources need a collection.");
        }
        if (resources.get() && prefix.isGiven()) {
            throw wrongUsage("--prefix applies to documents, not to --resources.");
        }
        if (name == null) {
            show(terminal, "collections", server.call(new Request("GET")).list("collections"), "documents", "nodes");
        } else if (resources.get()) {
            show(
                    terminal,
                    "resources",
                    server.call(new Request("GET", name, "resources")).list("resources"),
                    "bytes");
        } else {
            List<Json> documents = new ArrayList<>();
            server.forEachDocument(name, prefix.orNull(), documents::add);
            show(terminal, "documents", documents, "version", "nodes");
        }
        return Sapwood.DONE;
    }

    private void show(Terminal terminal, String kind, List<Json> entries, String... numbers) {
        if (json.get()) {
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
