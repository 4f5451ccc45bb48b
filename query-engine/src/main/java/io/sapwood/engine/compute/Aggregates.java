package io.sapwood.engine.compute;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Doubles;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.Longs;
import io.sapwood.engine.vector.Strings;
import io.sapwood.engine.vector.Texts;
import io.sapwood.engine.vector.Vector;
import java.util.List;
import net.sf.saxon.Controller;
import org.jspecify.annotations.Nullable;

/** Functions of each iteration's whole sequence. Doubles are added in order, so a sum is Saxon's to the last bit. */
public final class Aggregates {
    private Aggregates() {}

    /** Null if Saxon has to compute it. The first argument is dense. */
    public static @Nullable Batch apply(Builtin function, List<Batch> arguments, Controller controller) {
        Batch input = arguments.get(0);
        if (function == Builtin.DISTINCT_VALUES) {
            return distinct(input, controller);
        } else if (function == Builtin.STRING_JOIN) {
            return join(input, arguments.size() == 1 ? null : arguments.get(1));
        }
        boolean[] filled = new boolean[input.size()];
        for (int i = 0; i < filled.length; i++) {
            filled[i] = input.count(i) > 0;
        }
        int[] some = Indexes.where(filled, true);
        Vector values = input.items();
        Vector results = values instanceof Doubles || (values instanceof Strings strings && strings.isUntyped())
                ? onDoubles(function, Domain.doubles(values), input, some)
                : values instanceof Longs longs ? onLongs(function, longs.values, input, some) : null;
        if (results == null || some.length == input.size()) {
            return results == null ? null : Batch.singles(results);
        }
        int[] none = function == Builtin.SUM ? Indexes.where(filled, false) : Indexes.NONE;
        return Batch.scatter(
                input.size(),
                List.of(some, none),
                List.of(Batch.singles(results), Batch.singles(new Longs(new long[none.length]))));
    }

    private static Doubles onDoubles(Builtin function, double[] values, Batch input, int[] iterations) {
        double[] results = new double[iterations.length];
        for (int i = 0; i < results.length; i++) {
            int from = input.from(iterations[i]);
            int to = input.to(iterations[i]);
            results[i] = function == Builtin.MIN || function == Builtin.MAX
                    ? extreme(function == Builtin.MAX, values, from, to)
                    : sum(values, from, to) / (function == Builtin.AVG ? to - from : 1);
        }
        return new Doubles(results);
    }

    private static double sum(double[] values, int from, int to) {
        double sum = values[from];
        for (int at = from + 1; at < to; at++) {
            sum += values[at];
        }
        return sum;
    }

    private static double extreme(boolean greatest, double[] values, int from, int to) {
        double best = values[from];
        for (int at = from + 1; at < to; at++) {
            if ((greatest ? values[at] > best : values[at] < best) || Double.isNaN(values[at])) {
                best = values[at];
            }
        }
        return best;
    }

    /** Null for a result that is no such integer. */
    private static @Nullable Longs onLongs(Builtin function, long[] values, Batch input, int[] iterations) {
        long[] results = new long[iterations.length];
        try {
            for (int i = 0; i < results.length && function != Builtin.AVG; i++) {
                long result = values[input.from(iterations[i])];
                for (int at = input.from(iterations[i]) + 1, to = input.to(iterations[i]); at < to; at++) {
                    result = function == Builtin.SUM
                            ? Math.addExact(result, values[at])
                            : function == Builtin.MAX ? Math.max(result, values[at]) : Math.min(result, values[at]);
                }
                results[i] = result;
            }
        } catch (ArithmeticException e) {
            return null;
        }
        return function == Builtin.AVG ? null : new Longs(results);
    }

    private static Batch distinct(Batch input, Controller controller) {
        int[] classes = DistinctKeys.classes(input.items(), controller);
        int[] seenIn = new int[classes.length];
        IntArrayList firsts = new IntArrayList();
        int[] offsets = new int[input.size() + 1];
        for (int i = 0; i < input.size(); i++) {
            for (int at = input.from(i), to = input.to(i); at < to; at++) {
                if (seenIn[classes[at]] <= i) {
                    seenIn[classes[at]] = i + 1;
                    firsts.add(at);
                }
            }
            offsets[i + 1] = firsts.size();
        }
        return Batch.dense(input.items().gather(firsts.toArray()), offsets);
    }

    private static @Nullable Batch join(Batch input, @Nullable Batch separators) {
        Strings parts = StringFunctions.asStrings(input.items());
        if (parts == null || (separators != null && !(separators.items() instanceof Strings))) {
            return null;
        } else if (input.isSingles()) {
            return Batch.singles(parts.as(false));
        }
        Texts texts = parts.texts();
        Texts.Builder joined = new Texts.Builder(input.size());
        for (int i = 0; i < input.size(); i++) {
            for (int at = input.from(i), to = input.to(i); at < to; at++) {
                joined.append(texts, at);
                if (separators != null && at + 1 < to) {
                    joined.append(((Strings) separators.items()).texts(), separators.from(i));
                }
            }
            joined.end();
        }
        return Batch.singles(joined.build(false));
    }
}
