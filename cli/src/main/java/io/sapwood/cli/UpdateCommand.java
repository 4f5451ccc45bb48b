package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.Conditions;
import io.sapwood.client.Failure;
import io.sapwood.client.Patch;
import io.sapwood.client.SapwoodClient;
import io.sapwood.client.SapwoodCollection;
import io.sapwood.client.Updated;
import io.sapwood.client.Written;
import java.io.IOException;
import java.nio.file.Path;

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
    int run(SapwoodClient client, Terminal terminal) throws IOException {
        Path file = operations.orNull();
        if (file != null && !query.isGiven() && !options.anyGiven() && !dryRun.get() && !notAtomic.get()) {
            applyOperations(quoting(read(file, terminal)), client.collection(collection.get()), terminal);
        } else if (!document.isGiven() && query.isGiven() != options.hasFile()) {
            applyQuery(quoting(options.text(query, terminal)), client.collection(collection.get()), terminal);
        } else {
            throw wrongUsage(
                    "Give one of --query XQUERY, -f FILE, or DOCUMENT and OPS.json. The options of a query do not"
                            + " go with OPS.json.");
        }
        return Sapwood.DONE;
    }

    /** In a file of operations, any position but that of bad JSON lies in one operation's target or XML. */
    @Override
    String inputOf(Failure failure) {
        return operations.isGiven() && !failure.code().equals("malformed-json") ? "" : super.inputOf(failure);
    }

    private void applyOperations(String patch, SapwoodCollection target, Terminal terminal) {
        Written reply = target.patch(document.orElse(""), Patch.parse(patch), conditions());
        String summary = document.orNull() + " is at version " + reply.version() + ": "
                + Text.count(reply.matched(), "node")
                + " matched, " + Text.count(reply.json().number("blocksWritten"), "block") + " written, "
                + Text.count(reply.json().number("relabeled"), "tag") + " relabelled.";
        terminal.data((json.get() ? reply.toString() : summary) + "\n");
    }

    private void applyQuery(String text, SapwoodCollection target, Terminal terminal) {
        Updated reply = target.update(
                options.query(text, terminal).dryRun(dryRun.get()).atomic(!notAtomic.get()), conditions());
        if (json.get()) {
            terminal.data(reply + "\n");
            return;
        }
        reply.items().forEach(item -> terminal.data(item.value() + "\n"));
        String verb = dryRun.get() ? " would be" : " is";
        reply.versions()
                .forEach((name, number) -> terminal.println(Text.line(name) + verb + " at version " + number + "."));
        terminal.println(Text.count(reply.changed(), "document") + (dryRun.get() ? " would change." : " changed."));
        if (reply.changed() == 0) {
            options.showHints(text, target, terminal);
        }
    }

    private Conditions conditions() {
        Conditions conditions = version.isGiven() ? Conditions.ifVersion(version.orElse(0L)) : Conditions.none();
        return key.applyTo(conditions, Conditions::idempotencyKey);
    }
}
