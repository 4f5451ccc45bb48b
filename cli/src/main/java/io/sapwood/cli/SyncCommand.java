package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.transfer.Sync;
import io.sapwood.cli.transfer.SyncReport;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.nio.file.Path;

final class SyncCommand extends ClientCommand {
    private final Argument<String> collection = syntax.parameter("COLLECTION", String.class, "Created if it is new.");
    private final Argument<Path> folder =
            syntax.parameter("FOLDER", Path.class, "Its XML files are documents, and all others resources.");
    private final Argument<Boolean> delete =
            syntax.flag("--delete", "Delete what an earlier sync sent and the folder no longer has.");
    private final Argument<Boolean> force = syntax.flag("--force", "Also replace what has changed on the server.");
    private final Argument<Boolean> dryRun = syntax.flag("--dry-run", "Say what would be done, and change nothing.");
    private final OptionalArgument<String> include = syntax.option(
            "--include GLOB", String.class, "The file names that are documents. Default: *.xml and its like.");
    private final OptionalArgument<String> settings =
            syntax.option("--settings JSON", String.class, "Create the collection with these settings.");

    SyncCommand() {
        super("Send the documents and resources of a folder that have changed.");
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) throws IOException {
        Sync.Options options = new Sync.Options(
                documentNames(include.orNull()), settings.orNull(), delete.get(), force.get(), dryRun.get());
        SyncReport report = new Sync(client, collection.get(), options, terminal).run(folder.get());
        if (json.get()) {
            terminal.data(report.toJson() + "\n");
        } else {
            report.lines().forEach(terminal::println);
            terminal.data(
                    (dryRun.get() ? "Dry run for " : "Synced ") + collection.get() + ": " + report.summary() + ".\n");
        }
        return report.outcome().isComplete() ? Sapwood.DONE : Sapwood.FAILED;
    }
}
