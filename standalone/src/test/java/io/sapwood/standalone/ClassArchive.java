package io.sapwood.standalone;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;

/**
 * The JVM's archive of the server's classes, which halves the work of a start. It is made once for a build, as the launcher
 * makes it. That costs as much as five starts save, so a run of chosen tests goes without, unless {@code -Darchive-classes} is given.
 */
final class ClassArchive {
    private static final boolean WANTED =
            System.getProperty("it.test") == null || Boolean.getBoolean("archive-classes");
    private static final Path FOLDER = Path.of("target", "class-archive");
    private static final Path FILE = FOLDER.resolve("classes.jsa");

    private ClassArchive() {}

    /** The flags that have a server use it. None while another fork is making it, or where the JVM cannot. */
    static synchronized List<String> flags() {
        if (WANTED && !isFresh()) {
            try (FileChannel file = FileChannel.open(
                            Files.createDirectories(FOLDER).resolve("lock"),
                            StandardOpenOption.CREATE,
                            StandardOpenOption.WRITE);
                    FileLock lock = file.tryLock()) {
                if (lock != null && !isFresh()) {
                    make();
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return isFresh() && FILE.toFile().length() > 0
                ? List.of("-XX:SharedArchiveFile=" + FILE, "-Xlog:cds*=off")
                : List.of();
    }

    private static boolean isFresh() {
        return FILE.toFile().lastModified() > Server.JAR.toFile().lastModified();
    }

    private static void make() throws IOException {
        Path scratch = Files.createTempDirectory(FOLDER, "tour");
        Path draft = scratch.resolve("draft.jsa");
        Program tour = new Program(
                scratch,
                List.of(
                        "-Xmx1g",
                        "-XX:+UseParallelGC",
                        "-XX:ArchiveClassesAtExit=" + draft,
                        "-Dsapwood.standalone.tour=true",
                        "-jar",
                        Server.JAR.toString(),
                        "--no-sync",
                        "--data",
                        scratch.resolve("data").toString()));
        tour.start();
        try {
            Server.await(tour::output, () -> !tour.isAlive());
        } finally {
            tour.kill();
        }
        Files.move(Files.exists(draft) ? draft : Files.createFile(draft), FILE, StandardCopyOption.ATOMIC_MOVE);
    }
}
