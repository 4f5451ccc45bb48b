package io.sapwood.store.rocks;

import java.nio.file.Path;
import org.apache.lucene.util.IOUtils;
import org.rocksdb.EnvOptions;
import org.rocksdb.Options;
import org.rocksdb.RocksDBException;
import org.rocksdb.SstFileWriter;

/** Appends to chunks of postings, as a whole table file that passes by the memtable. */
public final class PostingFile implements AutoCloseable {
    private final Database database;
    private final Path path;
    private final EnvOptions environment = new EnvOptions();
    private final SstFileWriter writer;

    PostingFile(Database database, Options options, Path path) {
        this.database = database;
        this.path = path;
        writer = new SstFileWriter(environment, options);
        try {
            writer.open(path.toString());
        } catch (RocksDBException e) {
            close();
            throw new StoreException(e);
        }
    }

    /** The keys must rise. */
    public void append(byte[] key, byte[] bytes) {
        try {
            writer.merge(key, bytes);
        } catch (RocksDBException e) {
            throw new StoreException(e);
        }
    }

    /** Also flushes the database: the file will outlive a crash, and so must the serials, paths and marks that it rests on. */
    public void finish() {
        try {
            writer.finish();
        } catch (RocksDBException e) {
            throw new StoreException(e);
        }
        database.flush();
    }

    /** Makes the finished file part of the database. */
    public void ingest() {
        database.ingest(Family.POSTINGS, path);
    }

    @Override
    public void close() {
        writer.close();
        environment.close();
        IOUtils.deleteFilesIgnoringExceptions(path);
    }
}
