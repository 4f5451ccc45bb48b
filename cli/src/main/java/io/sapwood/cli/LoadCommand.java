package io.sapwood.cli;

import io.sapwood.cli.client.Server;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.cli.transfer.Load;
import io.sapwood.cli.transfer.Outcome;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "load", description = "Store XML from files, folders, .gz and .zip, or restore an export.")
final class LoadCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "COLLECTION", description = "Created if it is new.")
    String collection = "";

    @Parameters(
            index = "1..*",
            arity = "1..*",
            paramLabel = "FILE|FOLDER",
            description = "A document is named by its file's name, or by its path within the folder or archive.")
    List<Path> inputs = new ArrayList<>();

    @Option(names = "--encoding", paramLabel = "NAME", description = "The encoding of the files, such as windows-1252.")
    @Nullable
    String encoding;

    @Option(
            names = "--include",
            paramLabel = "GLOB",
            description = "The file names to take from folders and archives. Default: *.xml.")
    String include = "*.[xX][mM][lL]";

    @Option(names = "--prefix", paramLabel = "TEXT", description = "Put this before every name, such as 2031/.")
    String prefix = "";

    @Option(
            names = "--resource",
            paramLabel = "FILE",
            description = "Also send this DTD or entity file, whatever its name ends in.")
    List<Path> resources = new ArrayList<>();

    @Option(
            names = "--settings",
            paramLabel = "JSON",
            description = "Create the collection with these settings, such as '{\"language\": \"en\"}'.")
    @Nullable
    String settings;

    @Override
    int run(Server server, Terminal terminal) throws IOException {
        long startNanos = System.nanoTime();
        Load.Options options = new Load.Options(prefix, matcher(), charset(), resources, settings);
        Outcome outcome = new Load(server, collection, options, terminal).run(inputs);
        String summary = "Loaded " + outcome.amount() + " into " + collection + " in "
                + Text.tenths((System.nanoTime() - startNanos) / 1e9) + " s" + outcome.shortfall() + ".";
        terminal.data((json ? outcome.toJson().toString() : summary) + "\n");
        return outcome.isComplete() ? Sapwood.DONE : Sapwood.FAILED;
    }

    private PathMatcher matcher() {
        try {
            return FileSystems.getDefault().getPathMatcher("glob:" + include);
        } catch (IllegalArgumentException e) {
            throw wrongUsage("\"" + include + "\" is not a pattern of file names, such as '*.{xml,xhtml}'.");
        }
    }

    private @Nullable Charset charset() {
        try {
            return encoding == null ? null : Charset.forName(encoding);
        } catch (IllegalArgumentException e) {
            throw wrongUsage("There is no encoding \"" + encoding + "\". Use a name such as windows-1252 or EUC-KR.");
        }
    }
}
