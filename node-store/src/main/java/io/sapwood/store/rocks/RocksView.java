package io.sapwood.store.rocks;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Slice;
import org.rocksdb.Snapshot;

/** One state of a RocksDB. */
final class RocksView implements View {
    private final RocksDB rocks;
    private final Damage damage;
    private final Map<Family, ColumnFamilyHandle> families;
    private final @Nullable Snapshot snapshot;
    private final ReadOptions options = new ReadOptions();
    private volatile boolean closed;

    RocksView(RocksDB rocks, Map<Family, ColumnFamilyHandle> families, Damage damage, @Nullable Snapshot snapshot) {
        this.rocks = rocks;
        this.families = families;
        this.damage = damage;
        this.snapshot = snapshot;
        options.setSnapshot(snapshot);
    }

    @Override
    public byte @Nullable [] get(Family family, byte[] key) {
        try {
            return rocks.get(families.get(family), openOptions(), key);
        } catch (RocksDBException e) {
            throw damage.failure(e);
        }
    }

    @Override
    public Scan scan(Family family, byte[] from, byte[] to) {
        return new RocksScan(family, from, to);
    }

    @Override
    public void close() {
        closed = true;
        options.close();
        if (snapshot != null) {
            rocks.releaseSnapshot(snapshot);
        }
    }

    /** Reading a closed view is a fault of the caller's, which RocksDB would answer by crashing the process. */
    private ReadOptions openOptions() {
        if (closed) {
            throw new IllegalStateException("The snapshot has been closed");
        }
        return options;
    }

    private final class RocksScan implements Scan {
        private final Slice bound;
        private final ReadOptions bounded;
        private final RocksIterator iterator;
        private byte @Nullable [] seekTo;

        private RocksScan(Family family, byte[] from, byte[] to) {
            bound = new Slice(to);
            bounded = new ReadOptions(openOptions()).setIterateUpperBound(bound);
            iterator = rocks.newIterator(families.get(family), bounded);
            seekTo = from;
        }

        @Override
        public boolean next() {
            if (seekTo == null) {
                iterator.next();
            } else {
                iterator.seek(seekTo);
                seekTo = null;
            }
            if (iterator.isValid()) {
                return true;
            }
            try {
                iterator.status();
                return false;
            } catch (RocksDBException e) {
                throw damage.failure(e);
            }
        }

        @Override
        public void skipTo(byte[] key) {
            seekTo = key;
        }

        @Override
        public byte[] key() {
            return iterator.key();
        }

        @Override
        public byte[] value() {
            return iterator.value();
        }

        @Override
        public void close() {
            iterator.close();
            bounded.close();
            bound.close();
        }
    }
}
