package io.sapwood.engine.guard;

import io.sapwood.model.error.ErrorCode;

/**
 * Counts a piece of memory before it is allocated, and throws {@link Stopped} if the current thread's query may not have it.
 * The build puts these calls before every array that Saxon or the engine makes. A small piece costs one comparison, as the
 * JVM counts those for the {@link Heap}. Outside a query nothing is refused.
 */
public final class Allocations {
    /** The most that a plan should hold in one vector. The limits on sequences and trees derive from it. */
    public static final long PORTION_BYTES = Math.min(Heap.MAX_BYTES / 32, 1 << 29);

    /** The heap's reserve has room for several pieces that are smaller than this. */
    static final int LARGE_BYTES = (int) (PORTION_BYTES / 4);

    static final int MAX_ITEMS = (int) (PORTION_BYTES / 4);

    /** The JDK's arithmetic cannot be stopped, and takes seconds at this length. */
    static final int MAX_DIGITS = 100_000;

    private static final long MAX_PIECE_BYTES = Math.min(Heap.MAX_BYTES / 6, Integer.MAX_VALUE / 2);

    private Allocations() {}

    /** For an array of so many elements of one byte. Like the next three, it gives the length back. */
    public static int bytes(int length) {
        return length < LARGE_BYTES ? length : large(length, Byte.BYTES);
    }

    public static int chars(int length) {
        return length < LARGE_BYTES / Character.BYTES ? length : large(length, Character.BYTES);
    }

    /** For elements of four bytes, which references mostly are. */
    public static int words(int length) {
        return length < LARGE_BYTES / Integer.BYTES ? length : large(length, Integer.BYTES);
    }

    public static int longs(int length) {
        return length < LARGE_BYTES / Long.BYTES ? length : large(length, Long.BYTES);
    }

    /** For a number that is about to be parsed. */
    public static String numeral(String text) {
        digits(text.length());
        return text;
    }

    /** For what the JDK or a library is about to allocate in one piece. */
    public static void piece(long bytes) {
        Guard guard = bytes < LARGE_BYTES ? null : Guard.current();
        if (guard == null) {
            return;
        }
        if (bytes > MAX_PIECE_BYTES) {
            throw tooLarge("The query makes a string or table of more than " + MAX_PIECE_BYTES
                    + " bytes. Return it in parts, or give the server more memory.");
        }
        Heap.SHARED.admit(guard, bytes);
        Guard.check();
    }

    /** For a sequence that is about to be so long. */
    public static void items(long count) {
        if (count > MAX_ITEMS && Guard.current() != null) {
            throw tooLarge("The query holds a sequence of more than " + MAX_ITEMS
                    + " items. Use it as it comes rather than binding or sorting it, or give the server more memory.");
        }
    }

    static void digits(long count) {
        if (count > MAX_DIGITS && Guard.current() != null) {
            throw tooLarge("The query makes a number of more than " + MAX_DIGITS + " digits.");
        }
    }

    private static int large(int length, int width) {
        piece((long) length * width);
        return length;
    }

    private static Stopped tooLarge(String message) {
        return new Stopped(ErrorCode.QUERY_TOO_LARGE.error(message));
    }
}
