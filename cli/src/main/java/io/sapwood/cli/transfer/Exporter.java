package io.sapwood.cli.transfer;

import io.sapwood.cli.terminal.ProgressBar;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.DocumentInfo;
import io.sapwood.client.Failure;
import io.sapwood.client.Json;
import io.sapwood.client.Reply;
import io.sapwood.client.ResourceInfo;
import io.sapwood.client.SapwoodCollection;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/**
 * Writes a collection to a folder. Each document and resource becomes the file of its name or, where the file
 * system cannot have that, a numbered file. The manifest comes last, so a folder that has one is a finished export.
 */
public final class Exporter {
    private final SapwoodCollection collection;
    private final Path folder;
    private final Terminal terminal;
    private final TransferReport report;
    private int numberedFiles;

    public Exporter(SapwoodCollection collection, Path folder, Terminal terminal) {

        this.collection = collection;
        this.folder = folder.toAbsolutePath().normalize();
        this.terminal = terminal;
        this.report = new TransferReport(terminal);
    }

    public TransferReport run() throws IOException {
        Json settings = collection.describe().settings();
        List<ResourceInfo> resources = collection.resources();
        // A restored document starts at another version, so the record of syncs would mislead.
        resources.removeIf(resource -> resource.name().equals(SyncRecord.NAME));
        List<DocumentInfo> documents = collection.documents("").toList();
        createFolder();

        Manifest manifest = new Manifest(settings, new ConcurrentSkipListMap<>(), new ConcurrentSkipListMap<>());
        for (DocumentInfo document : documents) {
            manifest.documents().put(document.name(), createFile(document.name()));
        }
        for (ResourceInfo resource : resources) {
            manifest.resources().put(resource.name(), createFile(resource.name()));
        }
        int files = documents.size() + resources.size();
        try (ProgressBar progress = new ProgressBar(terminal, files, Text.count(files, "file"))) {
            download(collection::getResource, manifest.resources(), progress, unused -> report.addResource());
            download(collection::get, manifest.documents(), progress, report::addDocument);
        }
        manifest.write(folder);
        return report;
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

    private void download(
            Function<String, Reply> source, Map<String, String> files, ProgressBar progress, LongConsumer written) {
        ParallelTransfers.forEach(List.copyOf(files.entrySet()), entry -> {
            Path file = folder.resolve(entry.getValue());
            try (Reply content = source.apply(entry.getKey());
                    OutputStream out = Files.newOutputStream(file)) {
                written.accept(content.transferTo(out));
            } catch (IOException e) {
                throw Failure.of(e);
            } catch (Failure failure) {
                if (failure.status() != 404) {
                    throw failure;
                }
                report.addFailure(entry.getKey(), failure);
                files.remove(entry.getKey());
                file.toFile().delete();
            }
            progress.advance(1);
        });
    }
}
