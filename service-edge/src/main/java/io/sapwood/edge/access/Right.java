package io.sapwood.edge.access;

import java.util.Locale;

/** What a token may do with a collection.  */
public enum Right {
    READ,

    /** It includes reading, as a write's reply tells of the data. */
    WRITE,

    /** To send statements to the mirror's database. No other right includes it. */
    SQL;

    boolean includes(Right other) {
        return this == other || (this == WRITE && other == READ);
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
