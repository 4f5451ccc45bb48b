package io.sapwood.engine.words;

import io.sapwood.engine.search.Tolerance;
import io.sapwood.model.error.ErrorCode;
import net.sf.saxon.ma.map.KeyValuePair;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.Int64Value;
import org.jspecify.annotations.Nullable;

/** Reads the options of the functions that search. */
public final class SearchOptions {
    private SearchOptions() {}

    /** Applies {@code fuzzy} or {@code near}. */
    public static Tolerance with(Tolerance tolerance, String option, GroundedValue value) {
        return switch (option) {
            case "fuzzy" -> new Tolerance(integer(option, value), tolerance.near());
            case "near" -> new Tolerance(tolerance.fuzzy(), integer(option, value));
            default ->
                throw ErrorCode.BAD_SEARCH.error(
                        "There is no option \"" + option + "\". The options are fuzzy and near.");
        };
    }

    public static int integer(String option, GroundedValue value) {
        if (value.getLength() != 1 || !(value.head() instanceof Int64Value number)) {
            throw ErrorCode.BAD_SEARCH.error("The option " + option + " must be one integer.");
        }
        return (int) Math.max(Math.min(number.longValue(), Integer.MAX_VALUE), Integer.MIN_VALUE);
    }

    /** Of a map, or of nothing. */
    static Tolerance of(@Nullable Item options) {
        Tolerance tolerance = Tolerance.NONE;
        if (options instanceof MapItem map) {
            for (KeyValuePair option : map.keyValuePairs()) {
                tolerance = with(tolerance, option.key.getStringValue(), option.value);
            }
        }
        return tolerance;
    }
}
