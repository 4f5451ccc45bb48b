package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.cli.transfer.Loader;
import io.sapwood.cli.transfer.TransferReport;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

final class LoadCommand extends ClientCommand {
    private final Argument<String> collection = syntax.parameter("COLLECTION", String.class, "Created if it is new.");
    private final Argument<List<Path>> inputs = syntax.remainingParameters(
            "FILE|FOLDER",
            Path.class,
            "A document is named by its file's name, or by its path within the folder or archive. - is standard input.");
    private final OptionalArgument<String> encoding =
            syntax.option("--encoding NAME", String.class, "The encoding of the files, such as windows-1252.");
    private final OptionalArgument<String> include = syntax.option(
            "--include GLOB",
            String.class,
            "The file names to take from folders and archives. Default: *.xml and its like.");
    private final OptionalArgument<String> name =
            syntax.option("--name NAME", String.class, "The name of the one document. Default for -: stdin.xml.");
    private final OptionalArgument<String> format = syntax.option(
            "--format xml|json|jsonl|csv|tsv", String.class, "Default: the ending of each name, or else xml.");
    private final OptionalArgument<String> separator = syntax.option(
            "--separator CHARACTER", String.class, "Between the fields of CSV, or tab. Default: as the file shows.");
    private final Argument<Boolean> noHeader = syntax.flag("--no-header", "The first line of CSV is a record too.");
    private final OptionalArgument<String> prefix =
            syntax.option("--prefix TEXT", String.class, "Put this before every name, such as 2031/.");
    private final Argument<List<Path>> resources = syntax.listOption(
            "--resource FILE", Path.class, "Also send this DTD, entity file or catalog, and all that it refers to.");
    private final OptionalArgument<String> settings = syntax.option(
            "--settings JSON",
            String.class,
            "Create the collection with these settings, such as '{\"language\": \"en\"}'.");

    private final OptionalArgument<String> schema = syntax.option(
            "--validate SCHEMA", String.class, "Store only what is valid by this resource of the collection.");

    LoadCommand() {
        super("Store XML, JSON or CSV from files, folders and archives, or an export.");
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) throws IOException {
        if (name.isGiven()
                && (inputs.get().size() > 1 || Files.isDirectory(inputs.get().get(0)))) {
            throw wrongUsage("--name needs one file, or - for standard input. Use --prefix for several.");
        }
        long startNanos = System.nanoTime();
        Loader.Options options = new Loader.Options(
                prefix.orElse(""),
                documentNames(include.orNull()),
                charset(encoding.orNull()),
                resources.get(),
                settings.orNull(),
                name.orNull(),
                parameters());
        TransferReport report = new Loader(client, collection.get(), options, terminal).run(inputs.get());
        String summary = "Loaded " + report.amount() + " into " + collection.get() + " in "
                + Text.tenths((System.nanoTime() - startNanos) / 1e9) + " s" + report.shortfall() + ".";
        terminal.data((json.get() ? report.toJson().toString() : summary) + "\n");
        return report.isComplete() ? Sapwood.DONE : Sapwood.FAILED;
    }

    private Map<String, String> parameters() {
        Map<String, String> parameters = new HashMap<>(Map.of(
                "format",
                format.orElse(""),
                "separator",
                separator.orElse(""),
                "validate",
                schema.orElse(""),
                "header",
                noHeader.get() ? "absent" : ""));
        parameters.values().removeIf(String::isEmpty);
        return parameters;
    }

    private @Nullable Charset charset(@Nullable String name) {
        try {
            return name == null ? null : Charset.forName(name);
        } catch (IllegalArgumentException e) {
            throw wrongUsage("There is no encoding \"" + name + "\". Use a name such as windows-1252 or EUC-KR.");
        }
    }
}
