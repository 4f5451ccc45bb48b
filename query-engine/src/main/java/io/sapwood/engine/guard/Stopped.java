package io.sapwood.engine.guard;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;

/** Unwinds a query. It is an {@link Error} because neither Saxon nor a query's own {@code try} may catch it. */
public final class Stopped extends Error {
    private static final long serialVersionUID = 1;

    private final SapwoodException reason;

    public Stopped(SapwoodException reason) {
        super(null, null, false, false);
        this.reason = reason;
    }

    public SapwoodException reason() {
        return reason;
    }

    /** Whether the query has made something larger than it may, rather than been stopped from outside. */
    public boolean isTooLarge() {
        return reason.code().equals(ErrorCode.QUERY_TOO_LARGE.code())
                && !Guard.stopping().getAsBoolean();
    }
}
