package io.sapwood.model.log;

import java.util.concurrent.CompletableFuture;

/** Where reads and writes share an address, a write is answered only once the reads there can see it. */
public interface WriteBarrier {
    /** Completes when reads see everything up to the token, and fails if that takes too long. */
    CompletableFuture<Void> visible(Token token);
}
