package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.Json;
import io.sapwood.client.Request;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.util.List;

final class DiffCommand extends ClientCommand {
    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "The collection that holds it.");
    private final Argument<String> name = syntax.parameter("DOCUMENT", String.class, "The name of the document.");
    private final OptionalArgument<Long> from =
            syntax.option("--from N", Long.class, "Default: the version before --to.");
    private final OptionalArgument<Long> to = syntax.option("--to N", Long.class, "Default: the present version.");

    DiffCommand() {
        super(
                "Show what differs between two versions of a document.",
                "",
                "With --json the output is an update that \"sapwood update\" applies.");
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) throws IOException {
        Request request = new Request("GET", collection.get(), "diff", name.get())
                .parameter("from", from.orNull())
                .parameter("to", to.orNull());
        if (json.get()) {
            return relay(client.open(request), terminal, true);
        }
        Json reply = client.call(request.parameter("was", true));
        List<Json> operations = reply.list("ops");
        List<Json> was = reply.list("was");
        // They run from the end of the document, and a person reads from its start.
        for (int at = operations.size() - 1; at >= 0; at--) {
            Json operation = operations.get(at);
            terminal.println(terminal.bold(Text.line(place(operation))));
            show('-', String.valueOf(was.get(at).value()), terminal);
            show('+', operation.text("value") + operation.text("xml"), terminal);
        }
        terminal.println(operations.isEmpty() ? "No difference." : Text.count(operations.size(), "change"));
        return Sapwood.DONE;
    }

    private static String place(Json operation) {
        String target = operation.text("target");
        return switch (operation.text("op")) {
            case "insert" -> (operation.text("position").equals("first") ? "first in " : "after ") + target;
            case "set-attribute" -> target + "/@" + operation.text("name");
            case "delete" ->
                target.replaceFirst("/\\(\\. \\| following-sibling::[^/]*$", " and on")
                        .replaceFirst("(.*)/following-sibling::[^/]*$", "after $1");
            default -> target;
        };
    }

    private static void show(char sign, String content, Terminal terminal) {
        if (content.isBlank() && !content.isEmpty()) {
            terminal.println("  " + sign + " (whitespace)");
        }
        content.lines()
                .filter(line -> !line.isBlank())
                .forEach(line ->
                        terminal.println("  " + sign + " " + Text.line(line).stripTrailing()));
    }
}
