package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Excerpt;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.cli.terminal.Tree;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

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
    int run(Server server, Terminal terminal) throws IOException {
        if (query.isGiven() == options.hasFile()) {
            throw wrongUsage("Give either a query or -f FILE.");
        }
        String text = options.text(query, terminal);
        Request request = new Request("POST", collection.get(), "query").json(body(text, terminal));
        try {
            if (json.get() || serialize.get()) {
                return relay(server, request.header("Accept", "application/json"), terminal, !serialize.get());
            } else if (!explain.get() && !(limit.isGiven() && terminal.isErrorWatched())) {
                if (server.call(request.header("Accept", "text/plain"), body -> print(body, terminal))) {
                    options.showHints(text, collection.get(), server, terminal);
                }
                return Sapwood.DONE;
            }
            Json rest = server.call(
                    request, body -> Json.stream(body, "items", item -> terminal.data(item.text("value") + "\n")));
            if (explain.get()) {
                printPlan(rest, terminal);
            }
            terminal.flush();
            rest.list("hints").forEach(hint -> terminal.complain("hint: " + hint.value(), ""));
            if (rest.has("next") && terminal.isErrorWatched()) {
                terminal.complain("There are more. Continue with --cursor " + rest.text("next"), "");
            }
            return Sapwood.DONE;
        } catch (Failure failure) {
            throw failure.showing(Excerpt.of(text, failure.line(), failure.column()));
        }
    }

    private static void printPlan(Json reply, Terminal terminal) {
        terminal.println("");
        if (reply.has("sql")) {
            reply.text("sql").lines().forEach(terminal::println);
        } else if (reply.has("plan")) {
            plan(reply.get("plan")).print(terminal);
        } else {
            terminal.println("The server gave no plan.");
        }
    }

    /** Prints the items, and tells whether they say that nothing was found. */
    private static boolean print(InputStream items, Terminal terminal) throws IOException {
        int length = "false".length() + 1;
        PushbackInputStream all = new PushbackInputStream(items, length);
        byte[] start = all.readNBytes(length);
        all.unread(start);
        terminal.data(all, true);
        return List.of("", "0", "false").contains(new String(start, UTF_8));
    }

    private Json body(String text, Terminal terminal) {
        Map<String, @Nullable Object> body = options.fields(text, terminal);
        if (at.isGiven()) {
            body.put("at", at.orNull());
        }
        body.put("offset", offset.orElse(0L));
        body.put("engine", engine.orElse("native"));
        body.put("explain", explain.get());
        body.put("indexes", !noIndexes.get());
        if (serialize.get()) {
            body.put("serialize", true);
        }
        if (limit.isGiven()) {
            body.put("limit", limit.orNull());
        }
        if (cursor.isGiven()) {
            body.put("cursor", cursor.orNull());
        }
        return new Json(body);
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
