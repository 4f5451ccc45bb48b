package io.sapwood.cli;

import io.sapwood.cli.client.Server;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.transfer.Export;
import io.sapwood.cli.transfer.Outcome;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "export", description = "Write a collection to a folder from which load restores it.")
final class ExportCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "COLLECTION", description = "The collection to write.")
    String collection = "";

    @Parameters(index = "1", paramLabel = "FOLDER", description = "A new or empty folder.")
    Path folder = Path.of("");

    @Override
    int run(Server server, Terminal terminal) throws IOException {
        Outcome outcome = new Export(server, collection, folder, terminal).run();
        String summary = "Exported " + outcome.amount() + " to " + folder + outcome.shortfall() + ".";
        terminal.data((json ? outcome.toJson().toString() : summary) + "\n");
        return outcome.isComplete() ? Sapwood.DONE : Sapwood.FAILED;
    }
}
