package io.sapwood.cli;

import io.sapwood.cli.client.Events;
import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Excerpt;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

final class WatchCommand extends ClientCommand {
    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "The collection to follow.");
    private final OptionalArgument<String> query =
            syntax.optionalParameter("XQUERY", String.class, "A standing query.");
    private final OptionalArgument<String> words =
            syntax.option("--search WORDS", String.class, "A standing search, instead of a query.");
    private final OptionalArgument<String> document =
            syntax.option("--document NAME", String.class, "The document to query or search.");
    private final VariableOptions variables = new VariableOptions(syntax);
    private final Argument<Map<String, String>> namespaces =
            syntax.mapOption("--namespace PREFIX=URI", "Bind a prefix.");
    private final OptionalArgument<String> from =
            syntax.option("--from ID", String.class, "Resume after the event with this id.");
    private final OptionalArgument<Long> events = syntax.option("--events N", Long.class, "Stop after N events.");

    private long shown;

    WatchCommand() {
        super("Print a collection's changes, or those of a query's result, as they happen.");
    }

    @Override
    int run(Server server, Terminal terminal) {
        boolean standing = query.isGiven() || words.isGiven();
        if (query.isGiven() && words.isGiven()) {
            throw wrongUsage("Give either a query or --search.");
        } else if (!standing && (document.isGiven() || !namespaces.get().isEmpty())) {
            throw wrongUsage("--document and --namespace need a query or --search.");
        } else if (!query.isGiven() && variables.anyGiven()) {
            throw wrongUsage("Variables need a query.");
        }
        Request request = new Request("GET", collection.get(), standing ? "watch" : "changes")
                .parameter("query", query.orNull())
                .parameter("q", words.orNull())
                .parameter("document", document.orNull())
                .parameter("variables", variables.anyGiven() ? variables.values(query.orElse(""), terminal) : null)
                .parameter("namespaces", namespaces.get().isEmpty() ? null : new Json(namespaces.get()));
        try {
            new Events(from.orNull(), (type, id, data) -> {
                        if (json.get()) {
                            terminal.data(
                                    new Json(new TreeMap<>(Map.of("event", type, "id", id, "data", data))) + "\n");
                        } else {
                            lines(type, data).forEach(line -> terminal.println(Text.line(line)));
                        }
                        terminal.flush();
                        return ++shown < events.orElse(Long.MAX_VALUE);
                    })
                    .follow(server, request);
        } catch (Failure failure) {
            String text = query.orNull();
            throw text == null ? failure : failure.showing(Excerpt.of(text, failure.line(), failure.column()));
        }
        return Sapwood.DONE;
    }

    private static Stream<String> lines(String type, Json data) {
        return switch (type) {
            case "change" ->
                Stream.of(data.text("document") + " version " + data.number("version") + ": "
                        + (data.list("ops").isEmpty()
                                ? data.text("kind")
                                : data.list("ops").stream()
                                        .map(operation -> operation.text("op") + " " + operation.get("nodes"))
                                        .collect(Collectors.joining(", "))));
            case "snapshot" ->
                Stream.concat(
                        Stream.of(Text.count(data.list("items").size(), "item") + ":"), items(data, "items", "  "));
            case "delta" ->
                Stream.of(items(data, "removed", "- "), items(data, "added", "+ "), items(data, "changed", "~ "))
                        .flatMap(part -> part);
            default -> Stream.of(data.text("detail"));
        };
    }

    private static Stream<String> items(Json data, String list, String mark) {
        return data.list(list).stream().map(item -> mark + item.text("value").replaceAll("\\s*\\n\\s*", " "));
    }
}
