package io.sapwood.cli.transfer;

import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.terminal.ProgressBar;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/**
 * Writes a collection to a folder. Each document and resource becomes the file of its name or, where the file
 * system cannot have that, a numbered file. The manifest comes last, so a folder that has one is a finished export.
 */
public final class Export {
    private final Server server;
    private final String collection;
    private final Path folder;
    private final Terminal terminal;
    private final Outcome outcome;
    private int numberedFiles;

    public Export(Server server, String collection, Path folder, Terminal terminal) {
        this.server = server;
        this.collection = collection;
        this.folder = folder.toAbsolutePath().normalize();
        this.terminal = terminal;
        this.outcome = new Outcome(terminal);
    }

    public Outcome run() throws IOException {
        Json settings = server.call(new Request("GET", collection)).get("settings");
        List<Json> resources =
                server.call(new Request("GET", collection, "resources")).list("resources");
        // A restored document starts at another version, so the record of syncs would mislead.
        resources.removeIf(resource -> resource.text("name").equals(SyncRecord.NAME));
        List<Json> documents = new ArrayList<>();
        server.forEachDocument(collection, null, documents::add);
        createFolder();

        Manifest manifest = new Manifest(settings, new ConcurrentSkipListMap<>(), new ConcurrentSkipListMap<>());
        for (Json document : documents) {
            manifest.documents().put(document.text("name"), createFile(document.text("name")));
        }
        for (Json resource : resources) {
            manifest.resources().put(resource.text("name"), createFile(resource.text("name")));
        }
        int files = documents.size() + resources.size();
        try (ProgressBar progress = new ProgressBar(terminal, files, Text.count(files, "file"))) {
            download("resources", manifest.resources(), progress, unused -> outcome.addResource());
            download("documents", manifest.documents(), progress, outcome::addDocument);
        }
        manifest.write(folder);
        return outcome;
    }

    /** An empty folder holds nothing to overwrite, and no link that leads out of it. */
    private void createFolder() throws IOException {
        if (!Files.exists(folder)) {
            Files.createDirectories(folder);
            return;
        }
        if (!Files.isDirectory(folder)) {
            throw new IOException(folder + " is a file. Export to a new or empty folder");
        }
        try (Stream<Path> entries = Files.list(folder)) {
            if (entries.findAny().isPresent()) {
                throw new IOException(folder + " is not empty. Export to a new or empty folder");
            }
        }
    }

    /** Creates an empty file for the name, and returns its path within the folder. */
    private String createFile(String name) throws IOException {
        if (createUnderOwnName(name)) {
            return name;
        }
        String numbered = Manifest.RESERVED + ++numberedFiles;
        Files.createFile(folder.resolve(numbered));
        return numbered;
    }

    /** Fails for a name that is too long, is another's folder, or differs from another only in ignored case. */
    private boolean createUnderOwnName(String name) throws IOException {
        try {
            Path file = folder.resolve(name);
            if (!file.startsWith(folder)
                    || !file.equals(file.normalize())
                    || name.toLowerCase(Locale.ROOT).startsWith(Manifest.RESERVED)) {
                return false;
            }
            Files.createDirectories(file.getParent());
            Files.createFile(file);
            return true;
        } catch (FileSystemException | InvalidPathException e) {
            return false;
        }
    }

    private void download(String kind, Map<String, String> files, ProgressBar progress, LongConsumer written) {
        Parallel.forEach(List.copyOf(files.entrySet()), entry -> {
            Path file = folder.resolve(entry.getValue());
            try {
                written.accept(
                        server.call(new Request("GET", collection, kind, entry.getKey()), body -> save(body, file)));
            } catch (Failure failure) {
                if (failure.status() != 404) {
                    throw failure;
                }
                outcome.addFailure(entry.getKey(), failure);
                files.remove(entry.getKey());
                file.toFile().delete();
            }
            progress.advance(1);
        });
    }

    /** Keeps the file's faults apart from the connection's, which are left to the caller. */
    private static long save(InputStream body, Path file) throws IOException {
        byte[] buffer = new byte[1 << 16];
        long total = 0;
        for (int length = body.readNBytes(buffer, 0, buffer.length);
                length > 0;
                length = body.readNBytes(buffer, 0, buffer.length)) {
            try {
                Files.write(file, Arrays.copyOf(buffer, length), StandardOpenOption.APPEND);
            } catch (IOException e) {
                throw Failure.of(e);
            }
            total += length;
        }
        return total;
    }
}
