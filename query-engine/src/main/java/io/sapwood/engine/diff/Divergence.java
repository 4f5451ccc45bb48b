package io.sapwood.engine.diff;

/** One place at which a new document differs from an old one. The numbers are positions in their {@link Tape}s. */
public sealed interface Divergence {
    /** A node other than an element has another value. */
    record Value(long old, long fresh) implements Divergence {}

    /** An element has other attributes or namespace declarations, or has them in another order. */
    record StartTag(long old, long fresh) implements Divergence {}

    /** A run of children, which may be empty, gives way to another. The siblings on either side of it stay. */
    record Children(long parent, long oldFrom, long oldTo, long freshFrom, long freshTo) implements Divergence {}
}
