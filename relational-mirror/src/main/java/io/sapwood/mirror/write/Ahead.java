package io.sapwood.mirror.write;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/** Computes numbered pieces on other threads, a few ahead of the thread that takes them in order. */
final class Ahead {
    private static final int WINDOW = 8;

    private Ahead() {}

    /** No piece is being computed once this has returned or thrown. */
    static <T> void run(Executor threads, int pieces, IntFunction<T> compute, Consumer<T> take) {
        if (pieces == 1) {
            take.accept(compute.apply(0));
            return;
        }
        Deque<CompletableFuture<T>> begun = new ArrayDeque<>();
        try {
            for (int next = 0; next < pieces || !begun.isEmpty(); ) {
                for (; next < pieces && begun.size() < WINDOW; next++) {
                    int piece = next;
                    begun.add(CompletableFuture.supplyAsync(() -> compute.apply(piece), threads));
                }
                take.accept(begun.remove().join());
            }
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        } finally {
            begun.forEach(piece -> piece.handle((done, failure) -> true).join());
        }
    }
}
