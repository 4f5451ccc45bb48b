package io.sapwood.cli.transfer;

import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.transfer.SyncRecord.State;
import io.sapwood.cli.transfer.SyncReport.Action;
import io.sapwood.client.Failure;
import io.sapwood.client.Json;
import io.sapwood.client.Request;
import io.sapwood.client.ResourceInfo;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Brings a collection up to date with a folder. Each name is compared on both sides with the {@link SyncRecord}, which tells
 * which side has changed. A path here is {@code documents/NAME} or {@code resources/NAME}.
 */
public final class Sync {
    private static final String DOCUMENTS = "documents/";
    private static final String RESOURCES = "resources/";

    /**
     * What the command line may choose.
     *
     * @param include the file names that are documents
     * @param settings JSON
     */
    public record Options(
            PathMatcher include, @Nullable String settings, boolean delete, boolean force, boolean dryRun) {}

    private final SapwoodClient client;
    private final String collection;
    private final Options options;
    private final SyncRecord sent;
    private final SyncReport report;
    private final Map<String, Path> files = new HashMap<>();
    private final Map<String, String> versions = new HashMap<>();
    private final Set<String> resources = new HashSet<>();

    public Sync(SapwoodClient client, String collection, Options options, Terminal terminal) {
        this.client = client;
        this.collection = collection;
        this.options = options;
        sent = new SyncRecord(client.collection(collection));
        report = new SyncReport(terminal);
    }

    /** A bad file is noted in the report; a failure that would meet every file is thrown. */
    public SyncReport run(Path folder) throws IOException {
        readFolder(folder);
        readCollection();
        Set<String> paths = new TreeSet<>(files.keySet());
        paths.addAll(sent.paths());
        SyncRecord.checkRoom(paths);
        if (options.settings() != null && !options.dryRun()) {
            client.collection(collection).configure(options.settings());
        }
        boolean finished = false;
        try {
            // A document may need its DTD.
            for (String kind : List.of(RESOURCES, DOCUMENTS)) {
                ParallelTransfers.forEach(
                        paths.stream().filter(path -> path.startsWith(kind)).toList(), this::settle);
            }
            finished = true;
        } finally {
            if (!options.dryRun()) {
                sent.write(finished);
            }
        }
        return report;
    }

    /** Any part that cannot be read ends the sync, as its files would pass for deleted. */
    private void readFolder(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            throw new IOException("There is no folder " + folder);
        }
        Files.walkFileTree(folder, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes) {
                return !directory.equals(folder) && FileKinds.isHidden(directory)
                        ? FileVisitResult.SKIP_SUBTREE
                        : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws IOException {
                if (attributes.isRegularFile() && !FileKinds.isHidden(file)) {
                    add(folder.relativize(file).toString(), file);
                }
                return FileVisitResult.CONTINUE;
            }
        });
    }

    private void add(String name, Path file) throws IOException {
        String plain = FileKinds.withoutGz(name);
        boolean isDocument = options.include().matches(Path.of(plain).getFileName()) && !FileKinds.isCatalog(file);
        Path other = files.put(isDocument ? DOCUMENTS + plain : RESOURCES + name, file);
        if (other != null) {
            throw new IOException(file + " and " + other + " would both be the document " + plain);
        }
    }

    private void readCollection() {
        try {
            for (ResourceInfo resource : client.collection(collection).resources()) {
                resources.add(RESOURCES + resource.name());
            }
        } catch (Failure failure) {
            if (failure.code().equals("collection-not-found")) {
                return;
            }
            throw failure;
        }
        client.collection(collection)
                .documents("")
                .forEach(document -> versions.put(DOCUMENTS + document.name(), Long.toString(document.version())));
        if (resources.contains(RESOURCES + SyncRecord.NAME)) {
            sent.read();
        }
    }

    private void settle(String path) {
        String name = path.substring(path.indexOf('/') + 1);
        try {
            State now = state(path);
            recover(path, now);
            Action action = decide(path, sent.get(path), now);
            if (action == Action.UNCHANGED) {
                sent.put(path, now);
            } else if ((action == Action.SENT || action == Action.DELETED) && !options.dryRun()) {
                sent.put(path, write(path, name, now));
            }
            report.add(name, action);
        } catch (IOException e) {
            report.outcome().addFailure(name, Failure.of(e));
        } catch (Failure failure) {
            if (ParallelTransfers.endsAll(failure)) {
                throw failure;
            }
            report.outcome().addFailure(name, failure);
        }
    }

    /**
     * Records a document that an unfinished sync has sent. Its write is repeated under that sync's key, which gets the first
     * reply if there was one. Otherwise it is refused, as the document is no longer at the version that it expects.
     */
    private void recover(String path, State now) {
        State last = sent.get(path);
        if (!path.startsWith(DOCUMENTS)
                || options.dryRun()
                || now.file().isEmpty()
                || now.stored().isEmpty()
                || now.stored().equals(last.stored())) {
            return;
        }
        for (String key : sent.earlierKeys()) {
            try {
                Json reply = client.call(request(path, last.stored()).header("Idempotency-Key", key));
                sent.put(path, new State(now.file(), reply.text("version")));
                return;
            } catch (Failure failure) {
                if (ParallelTransfers.endsAll(failure)) {
                    throw failure;
                }
            }
        }
    }

    private State state(String path) throws IOException {
        String stored = resources.contains(path)
                ? SyncRecord.digest(client.collection(collection).getResource(path.substring(RESOURCES.length())))
                : versions.getOrDefault(path, "");
        Path file = files.get(path);
        return new State(file == null ? "" : SyncRecord.digest(Files.newInputStream(file)), stored);
    }

    private Action decide(String path, State last, State now) {
        boolean gone = !files.containsKey(path);
        if (now.equals(last) || now.file().equals(now.stored())) {
            return Action.UNCHANGED;
        } else if (gone && !options.delete()) {
            return Action.LEFT;
        } else if (now.stored().equals(last.stored()) || options.force()) {
            return gone ? Action.DELETED : Action.SENT;
        } else if (now.file().equals(last.file())) {
            return Action.KEPT;
        }
        throw Failure.of(
                "sync-conflict",
                (last.file().isEmpty()
                                ? "The server has one of this name that sync has not sent."
                                : "It has changed both in the folder and on the server.")
                        + " The server's stays; --force makes it as the folder has it.");
    }

    private State write(String path, String name, State now) {
        boolean isDocument = path.startsWith(DOCUMENTS);
        Json reply = client.call(request(path, now.stored()).header("Idempotency-Key", isDocument ? sent.key() : null));
        report.outcome().addReply(name, reply);
        return new State(now.file(), isDocument ? reply.text("version") : now.file());
    }

    /** A document is written only if it is still at the version that was compared. */
    private Request request(String path, String expected) {
        boolean isDocument = path.startsWith(DOCUMENTS);
        Path file = files.get(path);
        Request request = new Request(file == null ? "DELETE" : "PUT", collection, path);
        if (expected.isEmpty()) {
            request.header("If-None-Match", "*");
        } else if (isDocument) {
            request.header("If-Match", "\"" + expected + "\"");
        }
        if (file != null) {
            request.header("Content-Encoding", isDocument && FileKinds.endsWith(file.toString(), ".gz") ? "gzip" : null)
                    .body("application/octet-stream", out -> Files.copy(file, out));
        }
        return request;
    }
}
