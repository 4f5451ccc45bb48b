package io.sapwood.query.replica;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.log.Token;
import java.time.Duration;
import java.util.Iterator;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** Those who wait for a token to be shown. Safe for any thread. */
public final class TokenWaiters {
    private record Waiter(Token token, CompletableFuture<Void> visible) {}

    private final Predicate<Token> shows;
    private final Queue<Waiter> waiters = new ConcurrentLinkedQueue<>();

    public TokenWaiters(Predicate<Token> shows) {
        this.shows = shows;
    }

    /** Fails with a 503 once the patience is over. */
    public CompletableFuture<Void> await(Token token, Duration patience) {
        if (shows.test(token)) {
            return CompletableFuture.completedFuture(null);
        }
        Waiter waiter = new Waiter(token, new CompletableFuture<>());
        waiters.add(waiter);
        if (shows.test(token)) {
            release();
        }
        return waiter.visible()
                .orTimeout(patience.toMillis(), TimeUnit.MILLISECONDS)
                .exceptionally(timeout -> {
                    waiters.remove(waiter);
                    throw ErrorCode.UNAVAILABLE.error("This replica has not reached the token " + token + " after "
                            + patience.toSeconds() + " s.");
                });
    }

    /** To be called whenever more may be shown. */
    public void release() {
        for (Iterator<Waiter> each = waiters.iterator(); each.hasNext(); ) {
            Waiter waiter = each.next();
            if (shows.test(waiter.token())) {
                each.remove();
                waiter.visible().complete(null);
            }
        }
    }
}
