package io.sapwood.engine;

/** How the items of a result are written. Both forms are UTF-8. */
public enum ResultFormat {
    /** An object with {@code items}, {@code more} and, if it was asked for, {@code plan}. */
    JSON,

    /** The values alone, with a line feed between. */
    TEXT
}
