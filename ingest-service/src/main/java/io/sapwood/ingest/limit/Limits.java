package io.sapwood.ingest.limit;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;

/** A value for every {@link Limit}. Immutable. */
public final class Limits {
    public static final Limits DEFAULTS = new Limits(new EnumMap<>(Limit.class));

    private final Map<Limit, Long> changed;

    private Limits(Map<Limit, Long> changed) {
        this.changed = changed;
    }

    public Limits with(Limit limit, long value) {
        if (value < 1) {
            throw new IllegalArgumentException(limit.setting() + " must be at least 1, not " + value + ".");
        }
        Map<Limit, Long> next = new EnumMap<>(changed);
        next.put(limit, value);
        return new Limits(next);
    }

    public long get(Limit limit) {
        Long value = changed.get(limit);
        return value == null ? limit.byDefault() : value;
    }

    /** The value, or the length of the longest array if that is less. */
    public int getInt(Limit limit) {
        return (int) Math.min(get(limit), Integer.MAX_VALUE - 16);
    }

    /** Refuses an amount that is over the limit. */
    public void check(Limit limit, long amount) {
        if (amount > get(limit)) {
            throw exceeded(limit);
        }
    }

    /** Refuses output that is over a free allowance plus a multiple of the input that it came from. */
    public void checkGrowth(Limit allowance, Limit ratio, long input, long output) {
        if (output > get(allowance) + (double) get(ratio) * input) {
            throw ErrorCode.LIMIT_EXCEEDED.error("The input grows past the limit of " + describe(allowance) + ", plus "
                    + describe(ratio) + ". If it is sound, raise these settings.");
        }
    }

    public SapwoodException exceeded(Limit limit) {
        return ErrorCode.LIMIT_EXCEEDED.error(
                "The input is over the limit of " + describe(limit) + ". If it is sound, raise that setting.");
    }

    /** The refusal of a request that is sound but comes while others use up the limit. */
    public SapwoodException busy(Limit limit) {
        return ErrorCode.TOO_MANY_REQUESTS.error(
                "The server is at its limit of " + describe(limit) + ". Nothing was changed; try again shortly.");
    }

    /** Such as "100,000 levels of nesting (sapwood.ingest.max-depth)". */
    public String describe(Limit limit) {
        return String.format(Locale.ROOT, "%,d %s (%s)", get(limit), limit.unit(), limit.setting());
    }
}
