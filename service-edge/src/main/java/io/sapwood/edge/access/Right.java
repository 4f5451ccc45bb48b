package io.sapwood.edge.access;

import java.util.Locale;

/** What a token may do with a collection. Each includes the one before, as a write's reply tells of the data. */
public enum Right {
    READ,
    WRITE;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
