package io.sapwood.cli;

import io.sapwood.cli.client.Server;
import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.cli.transfer.Load;
import io.sapwood.cli.transfer.Outcome;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

final class LoadCommand extends ClientCommand {
    private final Argument<String> collection = syntax.parameter("COLLECTION", String.class, "Created if it is new.");
    private final Argument<List<Path>> inputs = syntax.remainingParameters(
            "FILE|FOLDER",
            Path.class,
            "A document is named by its file's name, or by its path within the folder or archive.");
    private final OptionalArgument<String> encoding =
            syntax.option("--encoding NAME", String.class, "The encoding of the files, such as windows-1252.");
    private final OptionalArgument<String> include = syntax.option(
            "--include GLOB",
            String.class,
            "The file names to take from folders and archives. Default: *.xml and its like.");
    private final OptionalArgument<String> prefix =
            syntax.option("--prefix TEXT", String.class, "Put this before every name, such as 2031/.");
    private final Argument<List<Path>> resources = syntax.listOption(
            "--resource FILE", Path.class, "Also send this DTD or entity file, whatever its name ends in.");
    private final OptionalArgument<String> settings = syntax.option(
            "--settings JSON",
            String.class,
            "Create the collection with these settings, such as '{\"language\": \"en\"}'.");

    LoadCommand() {
        super("Store XML from files, folders, .gz and .zip, or restore an export.");
    }

    @Override
    int run(Server server, Terminal terminal) throws IOException {
        long startNanos = System.nanoTime();
        Load.Options options = new Load.Options(
                prefix.orElse(""),
                documentNames(include.orNull()),
                charset(encoding.orNull()),
                resources.get(),
                settings.orNull());
        Outcome outcome = new Load(server, collection.get(), options, terminal).run(inputs.get());
        String summary = "Loaded " + outcome.amount() + " into " + collection.get() + " in "
                + Text.tenths((System.nanoTime() - startNanos) / 1e9) + " s" + outcome.shortfall() + ".";
        terminal.data((json.get() ? outcome.toJson().toString() : summary) + "\n");
        return outcome.isComplete() ? Sapwood.DONE : Sapwood.FAILED;
    }

    private @Nullable Charset charset(@Nullable String name) {
        try {
            return name == null ? null : Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw wrongUsage("There is no encoding \"" + name + "\". Use a name such as windows-1252 or EUC-KR.");
        }
    }
}
