package io.sapwood.labeling.prepare;

import io.sapwood.engine.Cancellation;
import io.sapwood.model.log.Resources;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.common.errors.InterruptException;

/**
 * An update that is being worked out on another thread. Until it has been committed or closed, nothing else may write its
 * collection in this partition. For the partition's thread.
 */
public final class Preparation implements AutoCloseable {
    private final CompletableFuture<Prepared> outcome;
    private final Cancellation cancellation;
    private final Resources snapshots;

    Preparation(CompletableFuture<Prepared> outcome, Cancellation cancellation, Resources snapshots) {
        this.outcome = outcome;
        this.cancellation = cancellation;
        this.snapshots = snapshots;
    }

    /** Whether it is done, at the latest after this time. */
    public boolean await(Duration patience) {
        try {
            outcome.get(patience.toNanos(), TimeUnit.NANOSECONDS);
            return true;
        } catch (ExecutionException e) {
            return true;
        } catch (TimeoutException e) {
            return false;
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }

    public boolean isDone() {
        return outcome.isDone();
    }

    boolean hasFailed() {
        return outcome.isCompletedExceptionally();
    }

    /** The changes that it has come to in this partition. None if it is not done, or has failed. */
    public List<DocumentChange> changes() {
        return outcome.isDone()
                        && !outcome.isCompletedExceptionally()
                        && outcome.join() instanceof Prepared.Changes changes
                ? changes.own()
                : List.of();
    }

    /** Once it is done. Throws what its thread has thrown. */
    public Prepared result() {
        try {
            return outcome.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException failure ? failure : e;
        }
    }

    /** Its result may not be used afterwards. */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Nobody is left to tell.
    public void close() {
        cancellation.cancel();
        outcome.whenComplete((result, failure) -> snapshots.close());
    }
}
