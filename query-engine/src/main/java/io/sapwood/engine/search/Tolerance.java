package io.sapwood.engine.search;

import io.sapwood.model.error.ErrorCode;
import org.jspecify.annotations.Nullable;

/**
 * How a search's words may be spelled, and how they must lie.
 *
 * @param fuzzy the edits by which a word may differ
 * @param near if given, the words must be in one text, and none further than so many words from another
 */
public record Tolerance(int fuzzy, @Nullable Integer near) {
    public static final Tolerance NONE = new Tolerance(0, null);

    private static final int MAX_FUZZY = 2;
    private static final int MAX_NEAR = 1_000;

    public Tolerance {
        if (fuzzy < 0 || fuzzy > MAX_FUZZY) {
            throw ErrorCode.BAD_SEARCH.error("fuzzy is " + fuzzy + ", but must be from 0 to " + MAX_FUZZY + " edits.");
        }
        if (near != null && (near < 1 || near > MAX_NEAR)) {
            throw ErrorCode.BAD_SEARCH.error("near is " + near + ", but must be from 1 to " + MAX_NEAR + " words.");
        }
    }
}
