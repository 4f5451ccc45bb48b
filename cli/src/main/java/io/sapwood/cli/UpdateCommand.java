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
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

final class UpdateCommand extends ClientCommand {
    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "The collection to change.");

    private final OptionalArgument<String> document =
            syntax.optionalParameter("DOCUMENT", String.class, "The document that OPS.json changes.");

    private final OptionalArgument<Path> operations =
            syntax.optionalParameter("OPS.json", Path.class, "Operations in place of a query; - is standard input.");

    private final OptionalArgument<String> query = syntax.option("--query XQUERY", String.class, "An updating query.");
    private final QueryOptions options = new QueryOptions(syntax);
    private final Argument<Boolean> dryRun =
            syntax.flag("--dry-run", "Say what the query would change, and change nothing.");
    private final Argument<Boolean> notAtomic = syntax.flag("--no-atomic", "Let each shard write its part on its own.");

    private final OptionalArgument<Long> version =
            syntax.option("--if-version N", Long.class, "Refuse unless the document is at this version.");

    private final OptionalArgument<String> key = syntax.option(
            "--idempotency-key KEY", String.class, "Apply it once, however often it is sent with this key.");

    UpdateCommand() {
        super(
                "Change documents by XQuery Update or by operations, all or none.",
                "",
                "Examples of a query, and of OPS.json:",
                "  --query 'for $p in //price return replace value of node $p with $p * 1.1'",
                "  {\"ops\": [{\"op\": \"insert\", \"target\": \"/list\", \"position\": \"last\", \"xml\": \"<item/>\"}]}");
    }

    @Override
    int run(Server server, Terminal terminal) throws IOException {
        Path file = operations.orNull();
        if (file != null && !query.isGiven() && !options.anyGiven() && !dryRun.get() && !notAtomic.get()) {
            applyOperations(read(file, terminal), server, terminal);
        } else if (!document.isGiven() && query.isGiven() != options.hasFile()) {
            applyQuery(options.text(query, terminal), server, terminal);
        } else {
            throw wrongUsage(
                    "Give one of --query XQUERY, -f FILE, or DOCUMENT and OPS.json. The options of a query do not"
                            + " go with OPS.json.");
        }
        return Sapwood.DONE;
    }

    private void applyOperations(byte[] body, Server server, Terminal terminal) {
        Json reply;
        try {
            reply = server.call(conditional(new Request("PATCH", collection.get(), "documents", document.orElse("")))
                    .json(body));
        } catch (Failure failure) {
            // Any other position lies in one operation's target or XML, not in the file.
            throw failure.code().equals("malformed-json")
                    ? failure.showing(Excerpt.of(new String(body, UTF_8), failure.line(), failure.column()))
                    : failure;
        }
        String summary = document.orNull() + " is at version " + reply.number("version") + ": "
                + Text.count(reply.number("matched"), "node")
                + " matched, " + Text.count(reply.number("blocksWritten"), "block") + " written, "
                + Text.count(reply.number("relabeled"), "tag") + " relabelled.";
        terminal.data((json.get() ? reply.toString() : summary) + "\n");
    }

    private void applyQuery(String text, Server server, Terminal terminal) {
        Map<String, @Nullable Object> body = options.fields(text, terminal);
        body.put("dryRun", dryRun.get());
        body.put("atomic", !notAtomic.get());
        Json reply;
        try {
            reply = server.call(
                    conditional(new Request("POST", collection.get(), "update")).json(new Json(body)));
        } catch (Failure failure) {
            throw failure.showing(Excerpt.of(text, failure.line(), failure.column()));
        }
        if (json.get()) {
            terminal.data(reply + "\n");
            return;
        }
        reply.list("items").forEach(item -> terminal.data(item.text("value") + "\n"));
        String verb = dryRun.get() ? " would be" : " is";
        reply.list("documents")
                .forEach(each ->
                        terminal.println(each.text("document") + verb + " at version " + each.number("version") + "."));
        terminal.println(
                Text.count(reply.number("changed"), "document") + (dryRun.get() ? " would change." : " changed."));
        if (reply.number("changed") == 0) {
            options.showHints(text, collection.get(), server, terminal);
        }
    }

    private Request conditional(Request request) {
        return request.header("If-Match", version.isGiven() ? "\"" + version.orNull() + "\"" : null)
                .header("Idempotency-Key", key.orNull());
    }
}
