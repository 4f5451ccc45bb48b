package io.sapwood.engine.compute;

import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.vector.Doubles;
import io.sapwood.engine.vector.Longs;
import io.sapwood.engine.vector.Vector;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Arithmetic on doubles, and on integers of 64 bits. Each argument has a value for every call, or one for all. */
public final class NumberFunctions {
    private NumberFunctions() {}

    /** Null if Saxon has to compute it. */
    public static @Nullable Vector apply(Builtin function, List<Vector> arguments, int size) {
        Vector left = arguments.get(0);
        Vector right = arguments.get(arguments.size() - 1);
        if (left instanceof Longs lefts && right instanceof Longs rights) {
            return function == Builtin.DIV ? null : onLongs(function, lefts.values, rights.values, size);
        }
        boolean onDoubles = (left instanceof Doubles || right instanceof Doubles)
                && Domain.isNumeric(left)
                && Domain.isNumeric(right);
        return onDoubles && function != Builtin.IDIV
                ? onDoubles(function, Domain.doubles(left), Domain.doubles(right), size)
                : null;
    }

    private static Doubles onDoubles(Builtin function, double[] lefts, double[] rights, int size) {
        double[] result = new double[size];
        for (int i = 0; i < size; i++) {
            double left = lefts[lefts.length == 1 ? 0 : i];
            double right = rights[rights.length == 1 ? 0 : i];
            result[i] = switch (function) {
                case PLUS -> left + right;
                case MINUS -> left - right;
                case TIMES -> left * right;
                case DIV -> left / right;
                case MOD -> left % right;
                case FLOOR -> Math.floor(left);
                case CEILING -> Math.ceil(left);
                default -> Math.abs(left);
            };
        }
        return new Doubles(result);
    }

    /** Null after an overflow or a division by zero. */
    private static @Nullable Longs onLongs(Builtin function, long[] lefts, long[] rights, int size) {
        long[] result = new long[size];
        try {
            for (int i = 0; i < size; i++) {
                long left = lefts[lefts.length == 1 ? 0 : i];
                long right = rights[rights.length == 1 ? 0 : i];
                result[i] = switch (function) {
                    case PLUS -> Math.addExact(left, right);
                    case MINUS -> Math.subtractExact(left, right);
                    case TIMES -> Math.multiplyExact(left, right);
                    case IDIV -> right == -1 ? Math.negateExact(left) : left / right;
                    case MOD -> left % right;
                    case ABS -> Math.absExact(left);
                    default -> left;
                };
            }
        } catch (ArithmeticException e) {
            return null;
        }
        return new Longs(result);
    }
}
