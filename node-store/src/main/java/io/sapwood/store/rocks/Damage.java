package io.sapwood.store.rocks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.rocksdb.RocksDBException;
import org.rocksdb.Status;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Remembers, also across a restart, that a store can no longer be trusted and must be made anew. Safe for any thread. */
public final class Damage {
    private static final Logger LOG = LoggerFactory.getLogger(Damage.class);

    private final Path marker;
    private volatile boolean found;

    Damage(Path folder) {
        marker = folder.resolve("damaged");
        found = Files.exists(marker);
    }

    public boolean isFound() {
        return found;
    }

    /** The reason follows "as it". */
    public synchronized void report(String reason) {
        if (!found) {
            found = true;
            LOG.warn("The store in {} is being rebuilt from the log, as it {}", marker.getParent(), reason);
            try {
                Files.writeString(marker, reason);
            } catch (IOException e) {
                throw new StoreException(e);
            }
        }
    }

    /** The exception to throw for a failure of RocksDB. A full disk or a lock is no damage, and no reason to delete. */
    StoreException failure(RocksDBException cause) {
        Status status = cause.getStatus();
        if (status != null
                && (status.getCode() == Status.Code.Corruption
                        || String.valueOf(status.getState()).contains("No such file"))) {
            report("is corrupt: " + cause.getMessage());
        }
        return new StoreException(cause);
    }

    /** Deletes the closed database if it is damaged, or has lost the file that names its state. */
    void clear(Path database) throws IOException {
        if (Files.exists(database) && (found || !Files.exists(database.resolve("CURRENT")))) {
            try (Stream<Path> files = Files.list(database)) {
                for (Path file : files.toList()) {
                    Files.delete(file);
                }
            }
        }
        Files.deleteIfExists(marker);
        found = false;
    }
}
