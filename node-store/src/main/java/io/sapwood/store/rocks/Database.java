package io.sapwood.store.rocks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.util.IOUtils;
import org.rocksdb.AbstractNativeReference;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompressionOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.FlushOptions;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.IngestExternalFileOptions;
import org.rocksdb.LRUCache;
import org.rocksdb.MutableColumnFamilyOptions;
import org.rocksdb.Options;
import org.rocksdb.Range;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.SizeApproximationFlag;
import org.rocksdb.Slice;
import org.rocksdb.StringAppendOperator;
import org.rocksdb.WriteOptions;

/**
 * One RocksDB. It has no write-ahead log, since Kafka is that: all families flush together, so after a crash the store is
 * at some earlier batch, log position included, and reads on from there.
 */
public final class Database implements AutoCloseable {

    private static final long CACHE_BYTES = 64L << 20;
    private static final long MEMTABLE_BYTES = 32L << 20;
    private static final double MEMTABLE_FILTER_SHARE = 0.02;
    /** RocksDB would reserve 4 MB of disk for its list of files. */
    private static final long MANIFEST_BYTES = 64L << 10;
    /** The keys of postings are much alike, and only one in so many is written in full. */
    private static final int POSTING_KEYS_PER_RESTART = 64;

    /** RocksDB merges a family's new files once there are so many. Waiting for more spares a load most of that work. */
    private static final int FILES_TO_MERGE = 4;

    private static final int FILES_TO_MERGE_IN_LOAD = 48;

    private final Deque<AbstractNativeReference> natives = new ArrayDeque<>();
    private final Map<Family, ColumnFamilyHandle> families = new EnumMap<>(Family.class);
    private final Damage damage;
    private final RocksDB rocks;
    private final WriteOptions unlogged;
    private final View latest;
    private final Options postingOptions;
    private final Path drafts;
    private final AtomicLong draftNumbers = new AtomicLong();

    /** One that has been found damaged is opened empty. */
    public Database(Path folder) {
        damage = new Damage(folder);
        List<ColumnFamilyHandle> handles = new ArrayList<>();
        try {
            damage.clear(folder.resolve("rocksdb"));
            NativeLibrary.load(folder);
            drafts = folder.resolve("drafts");
            IOUtils.rm(drafts);
            Files.createDirectories(drafts);
            DBOptions options = keep(withoutHostName())
                    .setCreateIfMissing(true)
                    .setCreateMissingColumnFamilies(true)
                    .setAtomicFlush(true)
                    .setManifestPreallocationSize(MANIFEST_BYTES)
                    .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
                    .setKeepLogFileNum(2);
            LRUCache cache = keep(new LRUCache(CACHE_BYTES));
            List<ColumnFamilyDescriptor> descriptors = Arrays.stream(Family.values())
                    .map(family -> describe(family, cache))
                    .toList();
            // Such a file is soon merged, and only then worth the stronger compression.
            postingOptions = keep(new Options(
                            options, describe(Family.POSTINGS, cache).getOptions()))
                    .setBottommostCompressionType(CompressionType.DISABLE_COMPRESSION_OPTION);
            rocks = keep(RocksDB.open(options, folder.resolve("rocksdb").toString(), descriptors, handles));
        } catch (IOException | RocksDBException e) {
            natives.forEach(AbstractNativeReference::close);
            throw e instanceof RocksDBException failure ? damage.failure(failure) : new StoreException(e);
        }
        for (Family family : Family.values()) {
            families.put(family, keep(handles.get(families.size())));
        }
        unlogged = keep(new WriteOptions()).setDisableWAL(true);
        latest = new RocksView(rocks, families, damage, null);
    }

    /** RocksDB would write the machine's name into every table file, and has no setter for that option. */
    private static DBOptions withoutHostName() {
        Properties options = new Properties();
        options.setProperty("db_host_id", "sapwood");
        return requireNonNull(DBOptions.getDBOptionsFromProps(options));
    }

    /** A batch's keys of one kind mostly rise, so the memtable seeks each from the one before. This option has no setter either. */
    private static ColumnFamilyOptions withInsertHints(Family family) {
        Properties options = new Properties();
        options.setProperty(
                "memtable_insert_with_hint_prefix_extractor",
                "fixed:" + (family == Family.RECORDS ? Keys.COLLECTION_BYTES + 1 : 1));
        return requireNonNull(ColumnFamilyOptions.getColumnFamilyOptionsFromProps(options));
    }

    private ColumnFamilyDescriptor describe(Family family, LRUCache cache) {
        BlockBasedTableConfig table =
                new BlockBasedTableConfig().setBlockCache(cache).setBlockSize(family.pageBytes);
        // Postings are read by scans, which no filter helps.
        if (family == Family.POSTINGS) {
            table.setBlockRestartInterval(POSTING_KEYS_PER_RESTART);
        } else {
            table.setFilterPolicy(keep(new BloomFilter(10)));
        }
        ColumnFamilyOptions options = keep(withInsertHints(family))
                .setTableFormatConfig(table)
                .setWriteBufferSize(MEMTABLE_BYTES)
                .setLevel0FileNumCompactionTrigger(FILES_TO_MERGE)
                .setLevel0SlowdownWritesTrigger(4 * FILES_TO_MERGE_IN_LOAD)
                .setLevel0StopWritesTrigger(6 * FILES_TO_MERGE_IN_LOAD)
                .setCompressionType(CompressionType.LZ4_COMPRESSION)
                .setBottommostCompressionType(CompressionType.ZSTD_COMPRESSION)
                .setBottommostCompressionOptions(
                        keep(new CompressionOptions()).setLevel(3).setEnabled(true));
        if (family == Family.POSTINGS) {
            options.setMergeOperator(keep(new StringAppendOperator("")));
        } else if (family == Family.RECORDS) {
            // Storing a new document asks for several records that are not there.
            options.setMemtablePrefixBloomSizeRatio(MEMTABLE_FILTER_SHARE).setMemtableWholeKeyFiltering(true);
        }
        return new ColumnFamilyDescriptor(family.rocksName.getBytes(UTF_8), options);
    }

    private <T extends AbstractNativeReference> T keep(T reference) {
        natives.push(reference);
        return reference;
    }

    public static boolean exists(Path folder) {
        return Files.exists(folder.resolve("rocksdb"));
    }

    /** The file that names its state goes first, so that what a crash leaves is opened empty. */
    public static void delete(Path folder) throws IOException {
        IOUtils.rm(folder.resolve("rocksdb").resolve("CURRENT"), folder.resolve("rocksdb"), folder.resolve("drafts"));
    }

    /** Whether the database in a folder is known to be damaged. */
    public static boolean isDamaged(Path folder) {
        return new Damage(folder).isFound();
    }

    public Damage damage() {
        return damage;
    }

    /** Sees every write at once. Not to be closed. */
    public View latest() {
        return latest;
    }

    /** The database as it is now, until closed. */
    public View snapshot() {
        return new RocksView(rocks, families, damage, rocks.getSnapshot());
    }

    public StoreBatch batch() {
        return new StoreBatch(rocks, families, damage, unlogged);
    }

    public PostingFile postingFile() {
        return new PostingFile(this, postingOptions, drafts.resolve(draftNumbers.incrementAndGet() + ".sst"));
    }

    void ingest(Family family, Path file) {
        try (IngestExternalFileOptions options = new IngestExternalFileOptions()) {
            rocks.ingestExternalFile(families.get(family), List.of(file.toString()), options.setMoveFiles(true));
        } catch (RocksDBException e) {
            throw damage.failure(e);
        }
    }

    /** Returns once every write so far is on disk. */
    void flush() {
        try (FlushOptions wait = new FlushOptions().setWaitForFlush(true)) {
            rocks.flush(wait, List.copyOf(families.values()));
        } catch (RocksDBException e) {
            throw damage.failure(e);
        }
    }

    /** Says whether a load is under way, which brings many files. */
    public void setLoading(boolean loading) {
        MutableColumnFamilyOptions options = MutableColumnFamilyOptions.builder()
                .setLevel0FileNumCompactionTrigger(loading ? FILES_TO_MERGE_IN_LOAD : FILES_TO_MERGE)
                .build();
        try {
            rocks.setOptions(families.get(Family.BLOCKS), options);
            rocks.setOptions(families.get(Family.POSTINGS), options);
        } catch (RocksDBException e) {
            throw damage.failure(e);
        }
    }

    /** About the disk space that the keys in the range take. */
    public long diskBytes(byte[] from, byte[] to) {
        try (Slice start = new Slice(from);
                Slice limit = new Slice(to)) {
            List<Range> range = List.of(new Range(start, limit));
            return families.values().stream()
                    .mapToLong(
                            family -> rocks.getApproximateSizes(family, range, SizeApproximationFlag.INCLUDE_FILES)[0])
                    .sum();
        }
    }

    /** Gives back the disk space of deleted keys in the range. Blocks until done. */
    public void compact(byte[] from, byte[] to) {
        try {
            for (ColumnFamilyHandle family : families.values()) {
                rocks.compactRange(family, from, to);
            }
        } catch (RocksDBException e) {
            throw damage.failure(e);
        }
    }

    /** All snapshots must be closed first. */
    @Override
    public void close() {
        try {
            if (!damage.isFound()) {
                flush();
            }
        } finally {
            latest.close();
            natives.forEach(AbstractNativeReference::close);
        }
    }
}
