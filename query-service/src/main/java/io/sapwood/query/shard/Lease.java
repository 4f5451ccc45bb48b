package io.sapwood.query.shard;

import io.sapwood.model.error.SapwoodException;
import io.sapwood.query.replica.ShardWork;
import io.sapwood.store.union.Part;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** A snapshot of one partition, here or at a peer. It ends, with the tasks on it, when its last holder closes it. Safe for any thread. */
abstract class Lease implements AutoCloseable {
    private final AtomicInteger holders = new AtomicInteger(1);

    abstract Part part();

    /** The count of node events that it has. */
    abstract long events();

    abstract CompletableFuture<byte[]> ask(ShardWork.Kind kind, long collection, byte[] task);

    /** Why it can no longer be read, if a read has met that. */
    abstract Optional<SapwoodException> loss();

    /** Adds a holder. Only for one who holds it already. */
    final void hold() {
        holders.incrementAndGet();
    }

    @Override
    public final void close() {
        if (holders.decrementAndGet() == 0) {
            end();
        }
    }

    abstract void end();
}
