package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.transfer.Exporter;
import io.sapwood.cli.transfer.TransferReport;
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
        TransferReport report = new Exporter(client.collection(collection.get()), folder.get(), terminal).run();
        String summary = "Exported " + report.amount() + " to " + folder.get() + report.shortfall() + ".";
        terminal.data((json.get() ? report.toJson().toString() : summary) + "\n");
        return report.isComplete() ? Sapwood.DONE : Sapwood.FAILED;
    }
}
