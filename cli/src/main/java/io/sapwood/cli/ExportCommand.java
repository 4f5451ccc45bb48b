package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.transfer.Export;
import io.sapwood.cli.transfer.Outcome;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.nio.file.Path;

final class ExportCommand extends ClientCommand {
    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "The collection to write.");
    private final Argument<Path> folder = syntax.parameter("FOLDER", Path.class, "A new or empty folder.");

    ExportCommand() {
        super("Write a collection to a folder from which load restores it.");
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) throws IOException {
        Outcome outcome = new Export(client.collection(collection.get()), folder.get(), terminal).run();
        String summary = "Exported " + outcome.amount() + " to " + folder.get() + outcome.shortfall() + ".";
        terminal.data((json.get() ? outcome.toJson().toString() : summary) + "\n");
        return outcome.isComplete() ? Sapwood.DONE : Sapwood.FAILED;
    }
}
