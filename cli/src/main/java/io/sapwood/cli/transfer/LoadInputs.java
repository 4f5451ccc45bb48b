package io.sapwood.cli.transfer;

import static io.sapwood.cli.transfer.FileKinds.endsWith;
import static io.sapwood.cli.transfer.FileKinds.isHidden;
import static io.sapwood.cli.transfer.FileKinds.withoutGz;
import static java.util.Objects.requireNonNull;

import io.sapwood.client.Failure;
import io.sapwood.client.Json;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileSystems;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.ProviderNotFoundException;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.zip.ZipException;

/**
 * The documents, resources and settings that a load's arguments stand for. Zip archives are opened as file systems,
 * so they are treated exactly as folders, and stay open until this is closed.
 */
final class LoadInputs implements Closeable {
    private final Loader.Options options;
    private final TransferReport report;
    private final List<FileSystem> archives = new ArrayList<>();
    private final Map<String, SourceFile> documents = new TreeMap<>();
    private final DtdFiles resources = new DtdFiles();
    private final List<Json> settings = new ArrayList<>();
    private final List<Path> spooled = new ArrayList<>();
    private final Map<Path, String> passedOver = new HashMap<>();
    private int catalogs;

    LoadInputs(Loader.Options options, TransferReport report) {
        this.options = options;
        this.report = report;
    }

    /** Adds what the path holds. What cannot be read is noted in the report and left out. */
    void add(Path input) {
        String shown = input.toString();
        try {
            BasicFileAttributes attributes = Files.readAttributes(input, BasicFileAttributes.class);
            int known = found();
            if (attributes.isDirectory()) {
                addFolder(input, shown.endsWith("/") ? shown : shown + "/", options.prefix());
            } else if (attributes.isRegularFile()) {
                addFile(
                        input,
                        shown,
                        options.prefix() + Objects.requireNonNullElse(options.name(), input.getFileName()),
                        attributes.size());
            } else {
                throw new IOException("It is neither a regular file nor a folder");
            }
            if (found() == known && report.isComplete()) {
                throw new IOException(
                        "It holds no XML file. --include says which file names to take, such as '*.{json,csv}'");
            }
        } catch (NoSuchFileException e) {
            report.addFailure(shown, Failure.of(new IOException("There is no such file or folder", e)));
        } catch (IOException e) {
            report.addFailure(shown, Failure.of(e));
        }
    }

    /** Adds a stream as one document. It goes to a file first, as a busy server may want it again. */
    void add(InputStream in, String name) throws IOException {
        Path file = Files.createTempDirectory("sapwood-").resolve("input");
        spooled.addAll(List.of(file, requireNonNull(file.getParent())));
        long size = Files.copy(in, file);
        addDocument(new SourceFile(
                options.prefix() + withoutGz(name), file, "standard input", size, endsWith(name, ".gz"), false));
    }

    private int found() {
        return documents.size() + settings.size() + catalogs;
    }

    /** In name order. */
    List<SourceFile> documents() {
        return List.copyOf(documents.values());
    }

    /** The files of folders and archives that are neither documents nor resources, as they are shown. */
    List<String> skipped() {
        Set<Path> sent = new HashSet<>();
        resources
                .files()
                .values()
                .forEach(file -> sent.add(file.toAbsolutePath().normalize()));
        return passedOver.entrySet().stream()
                .filter(file -> !sent.contains(file.getKey().toAbsolutePath().normalize()))
                .map(Map.Entry::getValue)
                .sorted()
                .toList();
    }

    DtdFiles resources() {
        return resources;
    }

    /** The settings of each export among the inputs. */
    List<Json> settings() {
        return settings;
    }

    @Override
    public void close() throws IOException {
        for (FileSystem archive : archives) {
            archive.close();
        }
        for (Path file : spooled) {
            Files.deleteIfExists(file);
        }
    }

    private void addFile(Path file, String shown, String name, long size) throws IOException {
        if (endsWith(file.toString(), ".zip")) {
            String folder = name.substring(
                    0, Math.max(name.lastIndexOf('/') + 1, options.prefix().length()));
            addFolder(openArchive(file).getPath("/"), shown + ":", folder);
        } else if (FileKinds.isCatalog(file)) {
            resources.addWhole(name, file);
            catalogs++;
        } else {
            addDocument(new SourceFile(withoutGz(name), file, shown, size, endsWith(file.toString(), ".gz"), false));
        }
    }

    private void addDocument(SourceFile source) throws IOException {
        SourceFile other = documents.get(source.name());
        if (other != null) {
            if (Files.isSameFile(other.file(), source.file())) {
                return;
            }
            throw new IOException(other.shown() + " has taken the name " + source.name()
                    + ". Load their common folder, or each with its own --prefix");
        }
        if (!source.exported()) {
            resources.addThoseOf(source, options.encoding());
        }
        documents.put(source.name(), source);
    }

    private void addFolder(Path folder, String shownPrefix, String namePrefix) throws IOException {
        Set<Path> listed = new HashSet<>();
        // An archive within an archive is not opened: it could hold itself.
        boolean onDisk = folder.getFileSystem().equals(FileSystems.getDefault());
        Files.walkFileTree(folder, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes)
                    throws IOException {
                if (!directory.equals(folder) && isHidden(directory)) {
                    return FileVisitResult.SKIP_SUBTREE;
                }
                if (Files.isRegularFile(directory.resolve(Manifest.FILE_NAME))
                        && !listed.contains(directory.resolve(Manifest.FILE_NAME))) {
                    // An archive of an export usually wraps it in a folder, which is no part of the names.
                    String within = directory.equals(folder) ? "" : folder.relativize(directory) + "/";
                    addExport(directory, shownPrefix + within, namePrefix, listed);
                }
                return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                String path = folder.relativize(file).toString();
                if (attributes.isRegularFile() && !isHidden(file) && !listed.contains(file)) {
                    try {
                        if ((onDisk && endsWith(path, ".zip")) || isIncluded(file)) {
                            addFile(file, shownPrefix + path, namePrefix + path, attributes.size());
                        } else {
                            passedOver.put(file, shownPrefix + path);
                        }
                    } catch (IOException e) {
                        return visitFileFailed(file, e);
                    }
                }
                return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException cause) {
                if (!(cause instanceof FileSystemLoopException)) {
                    report.addFailure(shownPrefix + folder.relativize(file), Failure.of(cause));
                }
                return FileVisitResult.CONTINUE;
            }
        });
    }

    private void addExport(Path folder, String shownPrefix, String namePrefix, Set<Path> listed) throws IOException {
        Manifest manifest = Manifest.read(folder.resolve(Manifest.FILE_NAME));
        listed.add(folder.resolve(Manifest.FILE_NAME));
        settings.add(manifest.settings());
        manifest.resources().forEach((name, path) -> {
            try {
                Path file = inside(folder, path);
                listed.add(file);
                resources.add(namePrefix + name, file);
            } catch (IOException e) {
                report.addFailure(shownPrefix + path, Failure.of(e));
            }
        });
        manifest.documents().forEach((name, path) -> {
            try {
                Path file = inside(folder, path);
                listed.add(file);
                addDocument(new SourceFile(namePrefix + name, file, shownPrefix + path, Files.size(file), false, true));
            } catch (IOException e) {
                report.addFailure(shownPrefix + path, Failure.of(e));
            }
        });
    }

    /** A manifest may have come from anyone, and must not name a file elsewhere. */
    private static Path inside(Path folder, String path) throws IOException {
        try {
            Path file = folder.resolve(path);
            if (!file.toRealPath().startsWith(folder.toRealPath()) || !Files.isRegularFile(file)) {
                throw new IOException("It is not a file within the export's folder");
            }
            return file;
        } catch (InvalidPathException e) {
            throw new IOException("No file can have this name", e);
        }
    }

    private FileSystem openArchive(Path file) throws IOException {
        // Entry names are in UTF-8 or, from older tools, in the zip format's first encoding.
        IOException refusal = null;
        for (String encoding : List.of("UTF-8", "IBM437")) {
            try {
                FileSystem archive = FileSystems.newFileSystem(file, Map.of("encoding", encoding));
                archives.add(archive);
                return archive;
            } catch (ZipException e) {
                refusal = new IOException("It is not a readable zip archive: " + e.getMessage(), e);
            } catch (ProviderNotFoundException e) {
                refusal = new IOException("It is not a readable zip archive", e);
            }
        }
        throw requireNonNull(refusal);
    }

    private boolean isIncluded(Path file) throws IOException {
        String name = withoutGz(file.getFileName().toString());
        try {
            return !endsWith(name, ".zip") && options.include().matches(Path.of(name));
        } catch (InvalidPathException e) {
            throw new IOException("Its name is not valid in this locale", e);
        }
    }
}
