package io.sapwood.cli.transfer;

import io.sapwood.cli.terminal.ProgressBar;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.Content;
import io.sapwood.client.Failure;
import io.sapwood.client.Json;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Stores files in a collection: first its settings, then the resources, then the documents. */
public final class Loader {
    /**
     * What the command line may choose.
     *
     * @param include the file names to take from folders and archives
     * @param resources files to send as resources whatever they are called
     * @param settings JSON
     * @param name that of the one document, in place of its file's
     * @param notation the parameters that say how the documents are written
     */
    public record Options(
            String prefix,
            PathMatcher include,
            @Nullable Charset encoding,
            List<Path> resources,
            @Nullable String settings,
            @Nullable String name,
            Map<String, String> notation) {}

    private final SapwoodClient client;
    private final String collection;
    private final Options options;
    private final Terminal terminal;

    public Loader(SapwoodClient client, String collection, Options options, Terminal terminal) {
        this.client = client;
        this.collection = collection;
        this.options = options;
        this.terminal = terminal;
    }

    /** A bad file is noted in the report; a failure that would meet every file is thrown. */
    public TransferReport run(List<Path> inputs) throws IOException {
        checkCollection();
        TransferReport report = new TransferReport(terminal);
        try (LoadInputs inventory = new LoadInputs(options, report)) {
            for (Path resource : options.resources()) {
                inventory.resources().addWhole(String.valueOf(resource.getFileName()), resource);
            }
            for (Path input : inputs) {
                if (input.toString().equals("-")) {
                    inventory.add(terminal.in(), Objects.requireNonNullElse(options.name(), "stdin.xml"));
                } else {
                    inventory.add(input);
                }
            }
            report.addSkipped(inventory.skipped());

            List<String> settings = options.settings() != null
                    ? List.of(options.settings())
                    : inventory.settings().stream().map(Json::toString).toList();
            for (String json : settings) {
                client.collection(collection).configure(json);
            }
            ParallelTransfers.forEach(
                    List.copyOf(inventory.resources().files().entrySet()),
                    resource -> sendResource(resource.getKey(), resource.getValue(), report));

            List<SourceFile> documents = inventory.documents();
            long bytes = documents.stream().mapToLong(SourceFile::size).sum();
            try (ProgressBar progress = new ProgressBar(terminal, bytes, Text.size(bytes))) {
                new Uploader(client, collection, options, progress, report).send(documents);
            }
        }
        return report;
    }

    /** Finds a missing server, a bad token or a bad name once, and before any file is read. */
    private void checkCollection() {
        try {
            client.collection(collection).describe();
        } catch (Failure failure) {
            if (!failure.code().equals("collection-not-found")) {
                throw failure;
            }
        }
    }

    private void sendResource(String name, Path file, TransferReport report) {
        try {
            client.collection(collection).putResource(name, Content.of(file));
            report.addResource();
        } catch (Failure failure) {
            if (ParallelTransfers.endsAll(failure)) {
                throw failure;
            }
            report.addFailure(file.toString(), failure);
        }
    }
}
