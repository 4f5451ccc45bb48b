package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.cli.terminal.TextTable;
import io.sapwood.client.Json;
import io.sapwood.client.Request;
import io.sapwood.client.SapwoodClient;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

final class ViewCommand extends ClientCommand {
    private static final Pattern COLUMN = Pattern.compile("(?s)([^:=]+)(?::([^=]+))?=(.+)");

    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "A collection that has a relational mirror.");
    private final OptionalArgument<String> name =
            syntax.optionalParameter("NAME", String.class, "The view. Without one, all are listed.");
    private final OptionalArgument<String> rows =
            syntax.option("--rows PATH", String.class, "Define it, with a row for each element on this path.");
    private final Argument<List<String>> columns = syntax.listOption(
            "--column NAME[:TYPE]=PATH",
            String.class,
            "A column, and its path from the row. Without any, they are proposed from the data.");
    private final Argument<Map<String, String>> namespaces =
            syntax.mapOption("--namespace PREFIX=URI", "Bind a prefix.");
    private final Argument<Boolean> dryRun = syntax.flag("--dry-run", "Show the columns, and store nothing.");
    private final Argument<Boolean> delete = syntax.flag("--delete", "Delete the view.");

    ViewCommand() {
        super("Define a table for SQL by paths, or list or delete such views.");
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) {
        boolean details = !columns.get().isEmpty() || !namespaces.get().isEmpty() || dryRun.get();
        if (name.isGiven() != (rows.isGiven() || delete.get()) || (rows.isGiven() ? delete.get() : details)) {
            throw wrongUsage(
                    "Give a name with either --rows or --delete. To list the views, give only the collection.");
        }
        Json reply = client.call(
                !name.isGiven()
                        ? new Request("GET", collection.get(), "views")
                        : delete.get()
                                ? new Request("DELETE", collection.get(), "views", name.orElse(""))
                                : new Request("PUT", collection.get(), "views", name.orElse("")).json(definition()));
        if (json.get()) {
            terminal.data(reply + "\n");
        } else if (delete.get()) {
            terminal.println("The view " + reply.text("name") + " is deleted.");
        } else if (name.isGiven()) {
            print(reply, terminal);
        } else if (reply.list("views").isEmpty()) {
            terminal.println("The collection has no views.");
        } else {
            reply.list("views").forEach(view -> print(view, terminal));
        }
        return Sapwood.DONE;
    }

    private Json definition() {
        List<Map<String, String>> given = new ArrayList<>();
        for (String column : columns.get()) {
            Matcher parts = COLUMN.matcher(column);
            if (!parts.matches()) {
                throw wrongUsage(
                        "--column takes a name and a path, such as name=name or income:double=profile/@income.");
            }
            given.add(Map.of(
                    "name",
                    parts.group(1),
                    "type",
                    Objects.requireNonNullElse(parts.group(2), "text"),
                    "path",
                    parts.group(3)));
        }
        return new Json(Map.of(
                "rows", rows.orElse(""), "columns", given, "namespaces", namespaces.get(), "dryRun", dryRun.get()));
    }

    private static void print(Json view, Terminal terminal) {
        if (view.has("problem")) {
            terminal.println(Text.line(view.text("name") + ": " + view.text("problem")));
            return;
        }
        terminal.println(Text.line(view.text("name") + " has a row for each " + view.text("rows")));
        TextTable table = new TextTable("  column", "type", "path");
        view.list("columns")
                .forEach(column ->
                        table.addValues(List.of("  " + column.text("name"), column.text("type"), column.text("path"))));
        table.print(terminal);
    }
}
