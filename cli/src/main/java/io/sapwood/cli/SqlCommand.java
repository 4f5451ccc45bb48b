package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.cli.terminal.TextTable;
import io.sapwood.client.Json;
import io.sapwood.client.Rows;
import io.sapwood.client.SapwoodClient;
import io.sapwood.client.SapwoodCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

final class SqlCommand extends ClientCommand {
    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "A collection that has a relational mirror.");
    private final OptionalArgument<String> sql =
            syntax.optionalParameter("SQL", String.class, "The statement, unless -f gives it.");
    private final OptionalArgument<Path> file =
            syntax.option("-f --file FILE", Path.class, "Read the statement from a file; - is standard input.");
    private final Argument<List<String>> parameters = syntax.listOption(
            "--parameter VALUE",
            String.class,
            "The value of the next ?. A number, true, false, null and a string in double quotes are read as JSON.");
    private final Argument<Boolean> csv = syntax.flag("--csv", "Print CSV, as the rows arrive.");

    SqlCommand() {
        super("Run one read-only SQL statement on a collection's mirror, and print a table.");
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) throws IOException {
        Path path = file.orNull();
        if (sql.isGiven() == (path != null)) {
            throw wrongUsage("Give either a statement or -f FILE.");
        }
        if (csv.get() && json.get()) {
            throw wrongUsage("Choose one of --csv and --json.");
        }
        String text = quoting(path == null ? sql.orElse("") : read(path, terminal));
        Object[] values = parameters.get().stream().map(SqlCommand::parameter).toArray();
        SapwoodCollection mirrored = client.collection(collection.get());
        if (csv.get() || json.get()) {
            return relay(
                    mirrored.sqlAs(csv.get() ? "text/csv" : "application/json", text, values), terminal, json.get());
        }
        print(mirrored.sql(text, values), terminal);
        return Sapwood.DONE;
    }

    private static Json parameter(String text) {
        try {
            Json value = Json.parse(text);
            return value.value() instanceof Map || value.value() instanceof List ? new Json(text) : value;
        } catch (IOException notJson) {
            return new Json(text);
        }
    }

    private static void print(Rows reply, Terminal terminal) {
        TextTable table = new TextTable(reply.columns().toArray(String[]::new));
        List<List<@Nullable Object>> rows = reply.toList();
        rows.forEach(table::addValues);
        table.print(terminal);
        terminal.println("(" + Text.count(rows.size(), "row") + ")");
    }
}
