package io.sapwood.ingest.xml;

import io.sapwood.ingest.gateway.Budget;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import java.util.function.LongSupplier;

/**
 * Counts what one parse reads and what its DTD adds to that. Woodstox holds a whole tag, comment or instruction
 * before it reports it, so their size is checked here, as they are read.
 *
 * <p>A parse that waits for its client keeps all that it holds, so whatever passes a small allowance comes from a shared budget.
 */
final class Meter implements AutoCloseable {
    /** Reading runs ahead of parsing by the buffers between them. */
    private static final int READ_AHEAD = 64 << 10;

    /** Memory is taken in whole steps, of which the first is free. */
    private static final int STEP_BYTES = 1 << 20;

    private final Limits limits;
    private final Budget budget;
    private LongSupplier heldBytes = () -> 0;
    private long taken;
    private long longestMarkup;
    private long read;
    private long expanded;
    private long sinceEvent;

    Meter(Limits limits, Budget budget) {
        this.budget = budget;
        this.limits = limits;
    }

    /** Names what the parse holds besides Woodstox's buffers. */
    void watch(LongSupplier bytes) {
        heldBytes = bytes;
    }

    void read(int bytes) {
        read += bytes;
        limits.check(Limit.DOCUMENT_BYTES, read);
        hold(bytes);
        settle();
    }

    void expanded(int chars) {
        expanded += chars;
        limits.checkGrowth(Limit.EXPANSION_CHARS, Limit.EXPANSION_RATIO, read, expanded);
        hold(chars);
        settle();
    }

    /** The parser has let go of what it held. */
    void event() {
        sinceEvent = 0;
    }

    private void hold(int more) {
        sinceEvent += more;
        limits.check(Limit.MARKUP_BYTES, sinceEvent - READ_AHEAD);
    }

    /** Woodstox keeps the buffer of its longest tag. All is taken anew, so that a parse which is alone is never refused. */
    private void settle() {
        longestMarkup = Math.max(longestMarkup, sinceEvent);
        long wanted = (Character.BYTES * longestMarkup + heldBytes.getAsLong()) / STEP_BYTES * STEP_BYTES;
        if (wanted != taken) {
            close();
            if (wanted > 0) {
                budget.take(wanted, 0);
                taken = wanted;
            }
        }
    }

    @Override
    public void close() {
        if (taken > 0) {
            budget.giveBack(taken);
            taken = 0;
        }
    }
}
