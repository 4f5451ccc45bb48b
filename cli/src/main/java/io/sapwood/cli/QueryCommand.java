package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.cli.terminal.Tree;
import io.sapwood.client.Items;
import io.sapwood.client.Json;
import io.sapwood.client.Query;
import io.sapwood.client.Reply;
import io.sapwood.client.SapwoodClient;
import io.sapwood.client.SapwoodCollection;
import java.io.IOException;
import java.io.PushbackInputStream;
import java.util.List;
import java.util.StringJoiner;

final class QueryCommand extends ClientCommand {
    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "The collection to query.");
    private final OptionalArgument<String> query =
            syntax.optionalParameter("XQUERY", String.class, "The query, unless -f gives it.");
    private final QueryOptions options = new QueryOptions(syntax);
    private final OptionalArgument<Long> offset = syntax.option("--offset N", Long.class, "Skip the first N items.");
    private final OptionalArgument<Long> limit = syntax.option("--limit N", Long.class, "Print at most N items.");
    private final OptionalArgument<String> cursor =
            syntax.option("--cursor TEXT", String.class, "Continue after the page that had this as \"next\".");
    private final OptionalArgument<String> engine = syntax.option(
            "--engine native|sql",
            String.class,
            "With sql, translate the query and run it on the collection's relational mirror.");
    private final Argument<Boolean> explain = syntax.flag("--explain", "Print the plan, or the SQL, after the items.");
    private final Argument<Boolean> noIndexes = syntax.flag("--no-indexes", "Evaluate by plain navigation.");

    private final Argument<Boolean> serialize =
            syntax.flag("--serialize", "Print the result as its output declarations say.");

    private final OptionalArgument<String> at =
            syntax.option("--at TOKEN|TIME", String.class, "Read the collection as it was then.");

    QueryCommand() {
        super("Run XPath or XQuery 3.1, and print an item a line.");
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) throws IOException {
        if (query.isGiven() == options.hasFile()) {
            throw wrongUsage("Give either a query or -f FILE.");
        }
        String text = quoting(options.text(query, terminal));
        Query request = request(text, terminal);
        SapwoodCollection from = at.applyTo(client.collection(collection.get()), SapwoodCollection::at);
        if (json.get() || serialize.get()) {
            return relay(from.queryAs("application/json", request), terminal, !serialize.get());
        } else if (explain.get() || (limit.isGiven() && terminal.isErrorWatched())) {
            printWithNotes(from.query(request), terminal);
        } else if (print(from.queryAs("text/plain", request), terminal)) {
            options.showHints(text, client.collection(collection.get()), terminal);
        }
        return Sapwood.DONE;
    }

    private void printWithNotes(Items items, Terminal terminal) {
        try (items) {
            items.forEach(item -> terminal.data(item.value() + "\n"));
        }
        if (explain.get()) {
            printPlan(items, terminal);
        }
        terminal.flush();
        items.hints().forEach(hint -> terminal.complain("hint: " + hint, ""));
        if (terminal.isErrorWatched()) {
            items.cursor().ifPresent(next -> terminal.complain("There are more. Continue with --cursor " + next, ""));
        }
    }

    private static void printPlan(Items items, Terminal terminal) {
        terminal.println("");
        if (items.sql().isPresent()) {
            items.sql().orElseThrow().lines().forEach(terminal::println);
        } else if (items.plan().isPresent()) {
            plan(items.plan().orElseThrow()).print(terminal);
        } else {
            terminal.println("The server gave no plan.");
        }
    }

    /** Prints the items, and tells whether they say that nothing was found. */
    private static boolean print(Reply items, Terminal terminal) throws IOException {
        int length = "false".length() + 1;
        try (PushbackInputStream all = new PushbackInputStream(items, length)) {
            byte[] start = all.readNBytes(length);
            all.unread(start);
            terminal.data(all, true);
            return List.of("", "0", "false").contains(new String(start, UTF_8));
        }
    }

    private Query request(String text, Terminal terminal) {
        Query request = options.query(text, terminal)
                .offset(offset.orElse(0L))
                .engine(engine.orElse("native"))
                .explain(explain.get())
                .indexes(!noIndexes.get());
        request = limit.applyTo(request, Query::limit);
        request = cursor.applyTo(request, Query::cursor);
        return serialize.get() ? request.serialize(true) : request;
    }

    private static Tree plan(Json operator) {
        StringJoiner rows = new StringJoiner(", ", "  (rows: ", ")").setEmptyValue("");
        for (String kind : List.of("estimated", "actual")) {
            if (operator.has(kind + "Rows") && operator.number(kind + "Rows") >= 0) {
                rows.add(Text.number(operator.number(kind + "Rows")) + " " + kind);
            }
        }
        return new Tree(
                (operator.text("operator") + " " + operator.text("detail")).strip() + rows,
                List.of(),
                operator.list("children").stream().map(QueryCommand::plan).toList());
    }
}
