package io.sapwood.standalone;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * The folder of one standalone server, locked for as long as this is open or the process lives.
 *
 * <pre>
 * kafka/          the log, which is the database
 * query/          the copy that the labeler and the query service share
 * labeling/       the labeler's own, if the replica copies only some collections
 * kafka.address   where the broker listens during this run
 * </pre>
 */
final class DataFolder implements AutoCloseable {
    /** Enough to recover the log and to take deletes. */
    private static final long LEAST_ROOM_BYTES = 16 << 20;

    private final Path path;
    private final FileChannel lock;

    /** Throws with a message for the user if the folder cannot be had. */
    DataFolder(Path folder) throws IOException {
        path = folder.toAbsolutePath().normalize();
        if (path.toString().contains(",")) {
            throw new IOException("Kafka cannot keep its log under " + path
                    + ", as that has a comma. Choose another folder with --data.");
        }
        try {
            lock = FileChannel.open(
                    Files.createDirectories(path).resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        } catch (IOException e) {
            throw new IOException(path + " is not a folder that Sapwood can write to. Choose another with --data.", e);
        }
        if (path.toFile().getUsableSpace() < LEAST_ROOM_BYTES) {
            lock.close();
            throw new IOException("The disk of " + path + " is full. Free " + (LEAST_ROOM_BYTES >> 20)
                    + " MiB on it. Deleting query/segments in that folder loses nothing.");
        }
        if (lock.tryLock() == null) {
            lock.close();
            throw new IOException("The data folder " + path
                    + " is in use by another Sapwood. Stop that one, or choose another folder with --data.");
        }
    }

    Path path() {
        return path;
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}
