package io.sapwood.query.replica;

import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.store.LogPosition;
import io.sapwood.store.Snapshot;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The snapshots of one request. Each is taken when it is first asked for, and is closed with this. */
public interface Reading extends AutoCloseable {
    /**
     * Completes once reading will not have to wait for the request's token. It holds no thread meanwhile.
     *
     * @param collection that which the request is on, if any
     * @param document the only one that it reads, if there is such
     */
    CompletableFuture<Void> reach(@Nullable String collection, @Nullable String document);

    /** Whether the collection can be read now, without waiting for the log or for a peer. */
    boolean isAtHand(String collection);

    Snapshot snapshot(CollectionInfo collection);

    /** One that may lack all other documents of the collection. */
    default Snapshot snapshot(CollectionInfo collection, String document) {
        return snapshot(collection);
    }

    LogPosition position(int partition);

    /** Null if the collection lies in one store here. */
    default @Nullable ShardWork shards(CollectionInfo collection) {
        return null;
    }

    /** Why a peer has stopped giving what was being read, if one has. Another reading may then succeed. */
    default Optional<SapwoodException> loss() {
        return Optional.empty();
    }

    /** A query could catch the failure of a read, and go on without what it lacks. */
    default void requireWhole() {
        loss().ifPresent(problem -> {
            throw problem;
        });
    }

    @Override
    void close();
}
