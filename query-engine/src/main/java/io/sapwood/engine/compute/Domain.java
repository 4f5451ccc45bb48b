package io.sapwood.engine.compute;

import io.sapwood.engine.vector.Doubles;
import io.sapwood.engine.vector.Longs;
import io.sapwood.engine.vector.Strings;
import io.sapwood.engine.vector.Vector;
import net.sf.saxon.value.NumericValue;
import org.jspecify.annotations.Nullable;

/** What two vectors are compared as, where primitives can stand for their items. */
public enum Domain {
    TEXT,
    LONG,
    DOUBLE;

    /** Null if Saxon has to decide pair by pair. Only a {@code general} comparison takes an untyped value as a number. */
    public static @Nullable Domain of(Vector left, Vector right, boolean general) {
        if (left instanceof Strings && right instanceof Strings) {
            return TEXT;
        } else if (left instanceof Longs && right instanceof Longs) {
            return LONG;
        }
        return (forcesDouble(left, general) && isNumeric(right)) || (forcesDouble(right, general) && isNumeric(left))
                ? DOUBLE
                : null;
    }

    private static boolean forcesDouble(Vector vector, boolean general) {
        return vector instanceof Doubles || (general && vector instanceof Strings strings && strings.isUntyped());
    }

    public static boolean isNumeric(Vector vector) {
        if (vector instanceof Doubles || vector instanceof Longs || vector instanceof Strings) {
            return !(vector instanceof Strings);
        }
        for (int i = 0; i < vector.size(); i++) {
            if (!(vector.item(i) instanceof NumericValue)) {
                return false;
            }
        }
        return true;
    }

    /** Numbers, or untyped values, as doubles. */
    public static double[] doubles(Vector vector) {
        if (vector instanceof Doubles doubles) {
            return doubles.values;
        } else if (vector instanceof Strings strings) {
            return strings.numbers(true);
        }
        double[] values = new double[vector.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] =
                    vector instanceof Longs longs ? longs.values[i] : ((NumericValue) vector.item(i)).getDoubleValue();
        }
        return values;
    }
}
