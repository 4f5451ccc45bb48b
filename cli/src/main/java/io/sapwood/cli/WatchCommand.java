package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.Change;
import io.sapwood.client.Event;
import io.sapwood.client.Feed;
import io.sapwood.client.Item;
import io.sapwood.client.Json;
import io.sapwood.client.Query;
import io.sapwood.client.ResultChange;
import io.sapwood.client.SapwoodClient;
import io.sapwood.client.SapwoodCollection;
import io.sapwood.client.Search;
import java.time.Duration;
import java.util.List;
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

    WatchCommand() {
        super("Print a collection's changes, or those of a query's result, as they happen.");
    }

    @Override
    SapwoodClient connect(Map<String, String> environment) {
        return settings(environment).retryWhileAway(Duration.ofMinutes(1)).build();
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) {
        boolean standing = query.isGiven() || words.isGiven();
        if (query.isGiven() && words.isGiven()) {
            throw wrongUsage("Give either a query or --search.");
        } else if (!standing && (document.isGiven() || !namespaces.get().isEmpty())) {
            throw wrongUsage("--document and --namespace need a query or --search.");
        } else if (!query.isGiven() && variables.anyGiven()) {
            throw wrongUsage("Variables need a query.");
        }
        try (Feed<?> feed = open(client.collection(collection.get()), terminal)) {
            long shown = 0;
            for (Event event : feed) {
                if (json.get()) {
                    terminal.data(new Json(new TreeMap<>(
                                    Map.of("event", event.type(), "id", event.id(), "data", event.json())))
                            + "\n");
                } else {
                    lines(event).forEach(line -> terminal.println(Text.line(line)));
                }
                terminal.flush();
                if (++shown >= events.orElse(Long.MAX_VALUE)) {
                    break;
                }
            }
        }
        return Sapwood.DONE;
    }

    private Feed<?> open(SapwoodCollection watched, Terminal terminal) {
        String position = from.orNull();
        if (query.isGiven()) {
            Query bound =
                    QueryOptions.withNamespaces(variables.query(quoting(query.orElse("")), terminal), namespaces.get());
            Query standing = document.applyTo(bound, Query::document);
            return position == null ? watched.watch(standing) : watched.watch(standing, position);
        } else if (words.isGiven()) {
            Search standing = document.applyTo(Search.of(words.orElse("")), Search::document);
            return position == null ? watched.watch(standing) : watched.watch(standing, position);
        }
        return position == null ? watched.changes() : watched.changes(position);
    }

    private static Stream<String> lines(Event event) {
        if (event instanceof Change change) {
            return Stream.of(change.isReset() ? change.json().text("detail") : describe(change));
        }
        ResultChange result = (ResultChange) event;
        return result.isSnapshot()
                ? Stream.concat(
                        Stream.of(Text.count(result.added().size(), "item") + ":"), marked(result.added(), "  "))
                : Stream.of(
                                marked(result.removed(), "- "),
                                marked(result.added(), "+ "),
                                marked(result.changed(), "~ "))
                        .flatMap(part -> part);
    }

    private static String describe(Change change) {
        return change.document() + " version " + change.version() + ": "
                + (change.operations().isEmpty()
                        ? change.kind()
                        : change.operations().stream()
                                .map(operation -> operation.text("op") + " " + operation.get("nodes"))
                                .collect(Collectors.joining(", ")));
    }

    private static Stream<String> marked(List<Item> items, String mark) {
        return items.stream().map(item -> mark + item.value().replaceAll("\\s*\\n\\s*", " "));
    }
}
