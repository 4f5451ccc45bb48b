package io.sapwood.cli.transfer;

import io.sapwood.client.Failure;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs transfers a few at a time. */
final class ParallelTransfers {
    private static final int THREADS = 4;

    private ParallelTransfers() {}

    /** Whether the failure is the server's or the caller's as a whole, so that trying other files is pointless. */
    static boolean endsAll(Failure failure) {
        return Set.of(Failure.UNREACHABLE, Failure.CLOSED).contains(failure.code())
                || Set.of(401, 403, 429, 503).contains(failure.status());
    }

    /** Returns when all are done. After an exception no more are begun, and the first exception is thrown. */
    static <T> void forEach(List<T> items, Consumer<T> action) {
        Queue<T> waiting = new ConcurrentLinkedQueue<>(items);
        AtomicReference<@Nullable RuntimeException> first = new AtomicReference<>();
        Runnable worker = () -> {
            try {
                for (T item = waiting.poll(); item != null; item = waiting.poll()) {
                    action.accept(item);
                }
            } catch (RuntimeException e) {
                waiting.clear();
                first.compareAndSet(null, e);
            }
        };
        CompletableFuture<?>[] workers = new CompletableFuture<?>[Math.min(THREADS, items.size())];
        Arrays.setAll(workers, unused -> CompletableFuture.runAsync(worker, task -> new Thread(task).start()));
        CompletableFuture.allOf(workers).join();
        RuntimeException failure = first.get();
        if (failure != null) {
            throw failure;
        }
    }
}
