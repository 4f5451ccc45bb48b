package io.sapwood.store.rocks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.lucene.util.IOUtils;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.RocksDB;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * RocksDB's own code. It is unpacked in a fixed place, so that a killed process leaves no copy in the temp folder, and is
 * deleted once it is loaded.
 */
public final class NativeLibrary {
    private static final Logger LOG = LoggerFactory.getLogger(NativeLibrary.class);

    private static boolean loaded;

    private NativeLibrary() {}

    /** Loads it by way of a store's folder. Later calls do nothing. */
    public static synchronized void load(Path folder) {
        if (loaded) {
            return;
        }
        Path unpacked = folder.resolve("native");
        try {
            NativeLibraryLoader.getInstance()
                    .loadLibrary(Files.createDirectories(unpacked).toString());
        } catch (IOException e) {
            throw new StoreException(e);
        }
        RocksDB.loadLibrary();
        loaded = true;
        try {
            IOUtils.rm(unpacked);
        } catch (IOException e) {
            LOG.debug("This system keeps a library's file while it is in use", e);
        }
    }
}
