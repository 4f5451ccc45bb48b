package io.sapwood.query.shard;

import io.sapwood.edge.call.Call;
import io.sapwood.engine.guard.Guard;
import io.sapwood.model.error.ErrorCode;
import io.vertx.core.Context;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** How a reader's thread waits for a peer. */
final class Waiting {
    private static final long CHECK_INTERVAL_MS = 20;

    private Waiting() {}

    /** Throws the future's failure, or what the check or the query's own limits throw meanwhile. */
    static <T> T until(CompletableFuture<T> future, Runnable check) {
        if (!future.isDone() && Context.isOnEventLoopThread()) {
            throw ErrorCode.UNAVAILABLE.error("An event loop cannot wait for a peer.");
        }
        while (true) {
            try {
                return future.get(CHECK_INTERVAL_MS, TimeUnit.MILLISECONDS);
            } catch (TimeoutException e) {
                check.run();
                Guard.check();
            } catch (ExecutionException e) {
                throw Call.explain(Objects.requireNonNullElse(e.getCause(), e));
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw ErrorCode.UNAVAILABLE.error("The server is stopping.");
            }
        }
    }
}
