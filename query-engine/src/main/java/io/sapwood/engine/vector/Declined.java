package io.sapwood.engine.vector;

import io.sapwood.engine.guard.Allocations;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/**
 * Says that a plan cannot go on: it has met an error, values that it has no rule for, or too many of them. Saxon then
 * evaluates the query by itself, and gives the answer or the error that XQuery asks for. So an operator may evaluate more
 * than Saxon would, and need explain nothing. It is an {@link Error} so that a query's own {@code try} cannot catch it.
 */
public final class Declined extends Error {
    /** The most items that a vector may have, and the most bytes of text. */
    public static final int MAX_ITEMS = (int) (Allocations.PORTION_BYTES / Integer.BYTES);

    public static final int MAX_BYTES = (int) Allocations.PORTION_BYTES;

    private static final long serialVersionUID = 1;

    private final boolean tooLarge;

    public Declined(String reason) {
        this(reason, null, false);
    }

    public Declined(XPathException error) {
        this(String.valueOf(error.getMessage()), error, false);
    }

    private Declined(String reason, @Nullable XPathException error, boolean tooLarge) {
        super(reason, error, false, false);
        this.tooLarge = tooLarge;
    }

    /** Gives the number back if it is within the limit. */
    public static int unlessWithin(long amount, int limit) {
        if (amount > limit) {
            throw new Declined("a part of the result is too large to hold", null, true);
        }
        return (int) amount;
    }

    /** Whether fewer iterations at a time might succeed. */
    public boolean isTooLarge() {
        return tooLarge;
    }
}
