package io.sapwood.store.rocks;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** Writes that take effect together, or not at all. */
public final class StoreBatch implements AutoCloseable {
    private final RocksDB rocks;
    private final Damage damage;
    private final Map<Family, ColumnFamilyHandle> families;
    private final WriteOptions options;
    private final WriteBatch batch = new WriteBatch();

    private interface Write {
        void run() throws RocksDBException;
    }

    StoreBatch(RocksDB rocks, Map<Family, ColumnFamilyHandle> families, Damage damage, WriteOptions options) {
        this.rocks = rocks;
        this.families = families;
        this.damage = damage;
        this.options = options;
    }

    /** Sets the key's value, or deletes the key if there is none. */
    public void set(Family family, byte[] key, byte @Nullable [] value) {
        ColumnFamilyHandle handle = families.get(family);
        unchecked(value == null ? () -> batch.delete(handle, key) : () -> batch.put(handle, key, value));
    }

    /** Appends to a value of {@link Family#POSTINGS} without reading it. */
    public void append(byte[] key, byte[] bytes) {
        unchecked(() -> batch.merge(families.get(Family.POSTINGS), key, bytes));
    }

    /** Deletes the range in every family. */
    public void deleteRange(byte[] from, byte[] to) {
        families.keySet().forEach(family -> deleteRange(family, from, to));
    }

    public void deleteRange(Family family, byte[] from, byte[] to) {
        unchecked(() -> batch.deleteRange(families.get(family), from, to));
    }

    public void clear() {
        batch.clear();
    }

    public void commit() {
        unchecked(() -> rocks.write(options, batch));
    }

    private void unchecked(Write write) {
        try {
            write.run();
        } catch (RocksDBException e) {
            throw damage.failure(e);
        }
    }

    @Override
    public void close() {
        batch.close();
    }
}
