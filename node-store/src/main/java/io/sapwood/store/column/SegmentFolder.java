package io.sapwood.store.column;

import io.sapwood.model.error.FormatException;
import io.sapwood.store.path.PathDictionary;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The files of one collection's segments. A file appears whole or not at all, and is deleted once nothing holds its
 * segment. None is synced: what a power cut tears fails its checksum, and is built again. For one thread.
 */
final class SegmentFolder {
    private static final Logger LOG = LoggerFactory.getLogger(SegmentFolder.class);
    private static final String SUFFIX = ".segment";

    /** Segments can be done without, and must not take the last room from the log. */
    private static final long LEAST_ROOM_BYTES = 96 << 20;

    private final Path folder;
    private final PathDictionary paths;
    private long nextNumber;
    private volatile boolean keepsFiles;

    SegmentFolder(Path folder, PathDictionary paths) {
        this.folder = folder;
        this.paths = paths;
    }

    /** The sound segments, newest first, which the caller holds. All other files are deleted. */
    List<Segment> open() throws IOException {
        List<Segment> segments = new ArrayList<>();
        try (Stream<Path> files = Files.list(Files.createDirectories(folder))) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                String name = file.getFileName().toString();
                if (!name.matches("[0-7][0-9a-f]{15}\\" + SUFFIX)) {
                    delete(file);
                    continue;
                }
                nextNumber = Math.max(nextNumber, Long.parseLong(name, 0, 16, 16) + 1);
                try {
                    segments.add(map(file));
                } catch (FormatException | IOException e) {
                    LOG.warn("The segment {} is built again: {}", name, e.getMessage());
                    delete(file);
                }
            }
        }
        return segments;
    }

    /** The caller holds it. */
    Segment write(SegmentWriter writer) throws IOException {
        Path file = Files.createDirectories(folder).resolve("%016x".formatted(nextNumber++) + SUFFIX);
        if (folder.toFile().getUsableSpace() < LEAST_ROOM_BYTES) {
            throw new IOException("The disk is nearly full");
        }
        Path draft = folder.resolve("draft");
        try {
            try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(draft), 64 << 10)) {
                writer.writeTo(out);
            }
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            delete(draft);
        }
        return map(file);
    }

    /** From now on files outlive their segments, for the next start to find. Safe for any thread. */
    void keepFiles() {
        keepsFiles = true;
    }

    private Segment map(Path path) throws IOException {
        SegmentFile file = SegmentFile.map(path, () -> {
            if (!keepsFiles) {
                delete(path);
            }
        });
        try {
            return new Segment(file, paths);
        } catch (RuntimeException e) {
            file.close();
            throw e;
        }
    }

    private static void delete(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            LOG.warn("The file {} could not be deleted", file, e);
        }
    }
}
