package io.sapwood.model.error;

/** Stored or received bytes that this release cannot read. */
public abstract sealed class FormatException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private FormatException(String message) {
        super(message);
    }

    /** Passes if {@code found} is a format from 1 to {@code newest}. */
    public static void checkVersion(String what, long found, int newest) {
        if (found > newest) {
            throw new TooNew(what + " has format " + found + ", and this release reads up to format " + newest
                    + ". Run a newer release of Sapwood.");
        }
        if (found < 1) {
            throw new Corrupt(what + " has no format version");
        }
    }

    /** The bytes are not what any release wrote. */
    public static final class Corrupt extends FormatException {
        private static final long serialVersionUID = 1;

        public Corrupt(String message) {
            super(message);
        }
    }

    /** A later release wrote the bytes. */
    public static final class TooNew extends FormatException {
        private static final long serialVersionUID = 1;

        private TooNew(String message) {
            super(message);
        }
    }
}
