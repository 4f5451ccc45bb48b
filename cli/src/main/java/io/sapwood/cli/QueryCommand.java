package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.terminal.Excerpt;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.cli.terminal.Tree;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "query", description = "Run XPath or XQuery 3.1, and print an item a line.")
final class QueryCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "COLLECTION", description = "The collection to query.")
    String collection = "";

    @Parameters(index = "1", arity = "0..1", paramLabel = "XQUERY", description = "The query, unless -f gives it.")
    @Nullable
    String query;

    @Option(
            names = {"-f", "--file"},
            paramLabel = "FILE",
            description = "Read the query from a file; - is standard input.")
    @Nullable
    Path file;

    @Option(names = "--document", paramLabel = "NAME", description = "Make this document the context item.")
    @Nullable
    String document;

    @Option(names = "--variable", paramLabel = "NAME=VALUE", description = "Bind a variable to a string.")
    Map<String, String> variables = new LinkedHashMap<>();

    @Option(names = "--namespace", paramLabel = "PREFIX=URI", description = "Bind a prefix.")
    Map<String, String> namespaces = new LinkedHashMap<>();

    @Option(names = "--offset", paramLabel = "N", description = "Skip the first N items.")
    long offset;

    @Option(names = "--limit", paramLabel = "N", description = "Print at most N items.")
    @Nullable
    Long limit;

    @Option(
            names = "--engine",
            paramLabel = "native|sql",
            description = "With sql, translate the query and run it on the collection's relational mirror.")
    String engine = "native";

    @Option(names = "--explain", description = "Print the plan, or the SQL, after the items.")
    boolean explain;

    @Option(names = "--no-indexes", description = "Evaluate by plain navigation.")
    boolean noIndexes;

    @Override
    int run(Server server, Terminal terminal) throws IOException {
        String text = text(terminal);
        Request request = new Request("POST", collection, "query").json(body(text));
        try {
            if (json || !explain) {
                return relay(
                        server, request.header("Accept", json ? "application/json" : "text/plain"), terminal, true);
            }
            Json rest = server.call(
                    request, body -> Json.stream(body, "items", item -> terminal.data(item.text("value") + "\n")));
            terminal.println("");
            if (rest.has("sql")) {
                rest.text("sql").lines().forEach(terminal::println);
            } else if (rest.has("plan")) {
                plan(rest.get("plan")).print(terminal);
            } else {
                terminal.println("The server gave no plan.");
            }
            return Sapwood.DONE;
        } catch (Failure failure) {
            throw failure.showing(Excerpt.of(text, failure.line(), failure.column()));
        }
    }

    private String text(Terminal terminal) throws IOException {
        if (query != null && file == null) {
            return query;
        }
        if (query != null || file == null) {
            throw wrongUsage("Give either a query or -f FILE.");
        }
        try {
            String text = UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(read(file, terminal)))
                    .toString();
            return text.startsWith("\uFEFF") ? text.substring(1) : text;
        } catch (CharacterCodingException e) {
            throw new IOException(file + " is not in UTF-8", e);
        }
    }

    private Json body(String text) {
        Map<String, Object> body = new LinkedHashMap<>(Map.of(
                "query",
                text,
                "variables",
                variables,
                "namespaces",
                namespaces,
                "offset",
                offset,
                "engine",
                engine,
                "explain",
                explain,
                "indexes",
                !noIndexes));
        if (document != null) {
            body.put("document", document);
        }
        if (limit != null) {
            body.put("limit", limit);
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
