package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.TextTable;
import io.sapwood.client.Answer;
import io.sapwood.client.DocumentInfo;
import io.sapwood.client.Json;
import io.sapwood.client.SapwoodClient;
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
    int run(SapwoodClient client, Terminal terminal) {
        String name = collection.orNull();
        if (name == null && (resources.get() || prefix.isGiven())) {
            throw wrongUsage("--prefix and --resources need a collection.");
        }
        if (resources.get() && prefix.isGiven()) {
            throw wrongUsage("--prefix applies to documents, not to --resources.");
        }
        if (name == null) {
            show(terminal, "collections", client.collections(), "documents", "nodes");
        } else if (resources.get()) {
            show(terminal, "resources", client.collection(name).resources(), "bytes");
        } else {
            List<DocumentInfo> documents =
                    client.collection(name).documents(prefix.orElse("")).toList();
            show(terminal, "documents", documents, "version", "nodes");
        }
        return Sapwood.DONE;
    }

    private void show(Terminal terminal, String kind, List<? extends Answer> answers, String... numbers) {
        List<Json> entries = answers.stream().map(Answer::json).toList();
        if (json.get()) {
            terminal.data(new Json(Map.of(kind, entries)) + "\n");
        } else if (entries.isEmpty()) {
            terminal.println("There are no " + kind + ".");
        } else {
            TextTable table = new TextTable(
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
