package io.sapwood.engine.vector;

/** Values that are all {@code xs:string}, or all {@code xs:untypedAtomic}. */
public interface Strings extends Vector {
    boolean isUntyped();

    /** The same characters with that type. */
    Strings as(boolean untyped);

    /** The characters, on the heap. */
    Texts texts();

    /**
     * The values cast to {@code xs:double}.
     *
     * @param strict whether one that does not cast is an error, rather than NaN
     */
    double[] numbers(boolean strict);
}
