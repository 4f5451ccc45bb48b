package io.sapwood.query.replica;

import io.sapwood.engine.Cancellation;
import io.sapwood.model.catalog.Catalog;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.Cluster;
import io.sapwood.model.log.Token;
import io.sapwood.model.log.WriteBarrier;
import io.sapwood.store.LogPosition;
import io.sapwood.store.Snapshot;
import io.sapwood.store.follow.LogCopy;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.word.WordIndexer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** What reads see of the database: the catalog, and the collections that are copied here or by peers. Safe for any thread. */
public abstract class Replica implements WriteBarrier, AutoCloseable {
    /** For so long a read waits for its token. */
    public static final Duration TOKEN_PATIENCE = Duration.ofSeconds(60);

    /** A read that loses a peer starts again with another copy, up to so many times in all. */
    public static final int MAX_ATTEMPTS = 3;

    protected final Cluster cluster;
    protected final Catalog catalog;
    private final ReplicaOptions options;

    protected Replica(Cluster cluster, Catalog catalog, ReplicaOptions options) {
        this.cluster = cluster;
        this.catalog = catalog;
        this.options = options;
    }

    /** The indexes that a replica keeps beside those of every store. */
    public static List<Indexer> indexers(CollectionInfo collection) {
        return List.of(new WordIndexer(collection.settings()));
    }

    public static SapwoodException notReady() {
        return ErrorCode.UNAVAILABLE.error("This replica is still catching up with the log.");
    }

    /** The collections that this replica answers for, in name order. */
    public final Stream<CollectionInfo> collections() {
        return catalog.all().stream().filter(collection -> options.includes(collection.name()));
    }

    public final CollectionInfo collection(String name) {
        if (!options.includes(name)) {
            throw ErrorCode.COLLECTION_NOT_SERVED.error(
                    "This replica does not copy the collection \"" + name + "\". Ask one that does.");
        }
        return catalog.require(name);
    }

    /** False once the collection has been dropped. */
    public final boolean has(CollectionInfo collection) {
        return catalog.byId(collection.id()).isPresent();
    }

    public final Shards shards(CollectionInfo collection) {
        return new Shards(collection, cluster.partitions());
    }

    /** Those of a {@link #snapshot} of the collection, in the order of {@link #partitionsOf}. */
    public final List<LogPosition> positions(CollectionInfo collection, Snapshot snapshot) {
        return partitionsOf(collection).stream().map(snapshot::position).toList();
    }

    /** Whether the replica has everything that the log had when it started, or when it last had to be rebuilt. */
    public abstract boolean isReady();

    public abstract boolean isHealthy();

    /** Empty unless it keeps what a labeler needs. */
    public abstract Optional<LogCopy> sharedCopy();

    /** Runs the listener, on any thread, after writes may have become visible. */
    public abstract void onPublish(Runnable listener);

    /** Whether it keeps the collection's first shard on its own disk, and so its SQL tables too. */
    public abstract boolean isHomeOf(CollectionInfo collection);

    /** The partitions whose positions a snapshot of the collection has. They include its shards. */
    public abstract List<Integer> partitionsOf(CollectionInfo collection);

    /** The present, for one who follows a collection. It may block. The caller closes it. */
    public abstract Snapshot snapshot(CollectionInfo collection);

    /** Reads a {@link #snapshot}, and another if a peer fails meanwhile. So a failure must leave nothing changed. */
    public final <T> T read(CollectionInfo collection, Function<Snapshot, T> reader) {
        for (int attempt = 1; ; attempt++) {
            try (Snapshot snapshot = snapshot(collection)) {
                try {
                    return reader.apply(snapshot);
                } catch (SapwoodException e) {
                    if (attempt == MAX_ATTEMPTS || !ErrorCode.UNAVAILABLE.is(e)) {
                        throw e;
                    }
                }
            }
        }
    }

    /** For one request, which is to see the writes of a token. The caller closes it. */
    public abstract Reading reading(Token after, Cancellation cancellation);

    /** Ends the streams to and from its peers, so that a server which is stopping need not wait for them. */
    public void dismiss() {}

    /** Refuses a token of another database. */
    public final Token checked(Token token) {
        if (token.events().keySet().stream().anyMatch(partition -> partition >= cluster.partitions())) {
            throw ErrorCode.BAD_TOKEN.error("The token " + token + " is from another database.");
        }
        return token;
    }

    @Override
    public abstract void close();
}
