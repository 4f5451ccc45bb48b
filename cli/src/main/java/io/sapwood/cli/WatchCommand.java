package io.sapwood.cli;

import io.sapwood.cli.client.Events;
import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.terminal.Excerpt;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "watch", description = "Print a collection's changes, or those of a query's result, as they happen.")
final class WatchCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "COLLECTION", description = "The collection to follow.")
    String collection = "";

    @Parameters(index = "1", arity = "0..1", paramLabel = "XQUERY", description = "A standing query.")
    @Nullable
    String query;

    @Option(names = "--search", paramLabel = "WORDS", description = "A standing search, instead of a query.")
    @Nullable
    String words;

    @Option(names = "--document", paramLabel = "NAME", description = "The document to query or search.")
    @Nullable
    String document;

    @Option(names = "--namespace", paramLabel = "PREFIX=URI", description = "Bind a prefix.")
    Map<String, String> namespaces = new LinkedHashMap<>();

    @Option(names = "--from", paramLabel = "ID", description = "Resume after the event with this id.")
    @Nullable
    String from;

    @Option(names = "--events", paramLabel = "N", description = "Stop after N events.")
    long events = Long.MAX_VALUE;

    @Override
    int run(Server server, Terminal terminal) {
        boolean standing = query != null || words != null;
        if (query != null && words != null) {
            throw wrongUsage("Give either a query or --search.");
        } else if (!standing && (document != null || !namespaces.isEmpty())) {
            throw wrongUsage("--document and --namespace need a query or --search.");
        }
        Request request = new Request("GET", collection, standing ? "watch" : "changes")
                .parameter("query", query)
                .parameter("q", words)
                .parameter("document", document)
                .parameter("namespaces", namespaces.isEmpty() ? null : new Json(namespaces));
        try {
            new Events(from, (type, id, data) -> {
                        if (json) {
                            terminal.data(
                                    new Json(new TreeMap<>(Map.of("event", type, "id", id, "data", data))) + "\n");
                        } else {
                            lines(type, data).forEach(line -> terminal.println(Text.line(line)));
                        }
                        terminal.flush();
                        return --events > 0;
                    })
                    .follow(server, request);
        } catch (Failure failure) {
            throw query == null ? failure : failure.showing(Excerpt.of(query, failure.line(), failure.column()));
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
