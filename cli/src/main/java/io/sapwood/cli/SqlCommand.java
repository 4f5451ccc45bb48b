package io.sapwood.cli;

import static java.util.Objects.requireNonNull;

import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Excerpt;
import io.sapwood.cli.terminal.Table;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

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
    int run(Server server, Terminal terminal) throws IOException {
        Path path = file.orNull();
        if (sql.isGiven() == (path != null)) {
            throw wrongUsage("Give either a statement or -f FILE.");
        }
        if (csv.get() && json.get()) {
            throw wrongUsage("Choose one of --csv and --json.");
        }
        String text = path == null ? sql.orElse("") : QueryOptions.text(path, terminal);
        Request request = new Request("POST", collection.get(), "sql")
                .json(new Json(Map.of(
                        "sql",
                        text,
                        "parameters",
                        parameters.get().stream().map(SqlCommand::parameter).toList())));
        try {
            if (csv.get() || json.get()) {
                return relay(
                        server,
                        request.header("Accept", csv.get() ? "text/csv" : "application/json"),
                        terminal,
                        json.get());
            }
            print(server.call(request), terminal);
            return Sapwood.DONE;
        } catch (Failure failure) {
            throw failure.showing(Excerpt.of(text, failure.line(), failure.column()));
        }
    }

    private static Json parameter(String text) {
        try {
            Json value = Json.parse(text);
            return value.value() instanceof Map || value.value() instanceof List ? new Json(text) : value;
        } catch (IOException notJson) {
            return new Json(text);
        }
    }

    private static void print(Json reply, Terminal terminal) {
        Table table = new Table(reply.list("columns").stream()
                .map(name -> String.valueOf(name.value()))
                .toArray(String[]::new));
        List<Json> rows = reply.list("rows");
        for (Json row : rows) {
            table.addValues((List<?>) requireNonNull(row.value()));
        }
        table.print(terminal);
        terminal.println("(" + Text.count(rows.size(), "row") + ")");
    }
}
