package io.sapwood.cli.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.terminal.ProgressBar;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Stores files in a collection: first its settings, then the resources, then the documents. */
public final class Load {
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

    private final Server server;
    private final String collection;
    private final Options options;
    private final Terminal terminal;

    public Load(Server server, String collection, Options options, Terminal terminal) {
        this.server = server;
        this.collection = collection;
        this.options = options;
        this.terminal = terminal;
    }

    /** A bad file is noted in the outcome; a failure that would meet every file is thrown. */
    public Outcome run(List<Path> inputs) throws IOException {
        checkCollection();
        Outcome outcome = new Outcome(terminal);
        try (Inventory inventory = new Inventory(options, outcome)) {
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
            outcome.addSkipped(inventory.skipped());

            List<String> settings = options.settings() != null
                    ? List.of(options.settings())
                    : inventory.settings().stream().map(Json::toString).toList();
            for (String json : settings) {
                server.call(new Request("PUT", collection).json(json.getBytes(UTF_8)));
            }
            Parallel.forEach(
                    List.copyOf(inventory.resources().files().entrySet()),
                    resource -> sendResource(resource.getKey(), resource.getValue(), outcome));

            List<Source> documents = inventory.documents();
            long bytes = documents.stream().mapToLong(Source::size).sum();
            try (ProgressBar progress = new ProgressBar(terminal, bytes, Text.size(bytes))) {
                new Uploader(server, collection, options, progress, outcome).send(documents);
            }
        }
        return outcome;
    }

    /** Finds a missing server, a bad token or a bad name once, and before any file is read. */
    private void checkCollection() {
        try {
            server.call(new Request("GET", collection));
        } catch (Failure failure) {
            if (!failure.code().equals("collection-not-found")) {
                throw failure;
            }
        }
    }

    private void sendResource(String name, Path file, Outcome outcome) {
        try {
            byte[] content = Files.readAllBytes(file);
            server.call(new Request("PUT", collection, "resources", name)
                    .body("application/xml-dtd", out -> out.write(content)));
            outcome.addResource();
        } catch (IOException e) {
            outcome.addFailure(file.toString(), Failure.of(e));
        } catch (Failure failure) {
            if (Parallel.endsAll(failure)) {
                throw failure;
            }
            outcome.addFailure(file.toString(), failure);
        }
    }
}
