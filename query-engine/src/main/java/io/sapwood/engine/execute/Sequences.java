package io.sapwood.engine.execute;

import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Longs;
import io.sapwood.engine.vector.NodeSet;
import io.sapwood.engine.vector.Vector;
import io.sapwood.engine.vector.Vectors;
import java.util.List;
import net.sf.saxon.value.NumericValue;
import org.jspecify.annotations.Nullable;

/** What is done to sequences whatever their items: joining, reversing and cutting them. */
final class Sequences {
    private Sequences() {}

    /** The items that {@code fn:subsequence} keeps, counted from 0: in each iteration, or in all alike. */
    static final class Bounds {
        private final int[] from;
        private final int[] to;

        Bounds(Batch starts, @Nullable Batch lengths) {
            int size = starts.isConstant() && (lengths == null || lengths.isConstant()) ? 1 : starts.size();
            from = new int[size];
            to = new int[size];
            for (int i = 0; i < size; i++) {
                double start = rounded(starts, i);
                double end = lengths == null ? Double.POSITIVE_INFINITY : start + rounded(lengths, i);
                from[i] = (int) Math.max(start - 1, 0);
                to[i] = start < end ? (int) Math.max(end - 1, 0) : 0;
            }
        }

        private static double rounded(Batch numbers, int iteration) {
            if (numbers.count(iteration) == 0) {
                return Double.NaN;
            } else if (numbers.items().item(numbers.from(iteration)) instanceof NumericValue number) {
                return number.round(0).getDoubleValue();
            }
            throw new Declined("a position is no number");
        }

        int greatestEnd() {
            int greatest = 0;
            for (int end : to) {
                greatest = Math.max(greatest, end);
            }
            return greatest;
        }
    }

    static Batch slice(Batch input, Bounds bounds) {
        Batch source = input.isConstant() && input.items() instanceof NodeSet set
                ? input.with(set.limited(bounds.greatestEnd()))
                : input;
        int stride = bounds.from.length == 1 ? 0 : 1;
        int[] from = new int[source.size()];
        int[] to = new int[from.length];
        for (int i = 0; i < from.length; i++) {
            int end = Math.min(bounds.to[i * stride], source.count(i));
            from[i] = source.from(i) + Math.min(bounds.from[i * stride], end);
            to[i] = source.from(i) + end;
        }
        return Batch.ranges(source.items(), from, to);
    }

    /** Each iteration's first so many items; or, for a negative number, its last. */
    static Batch cut(Batch input, int limit) {
        return limit < 0 ? last(input, -limit) : slice(input, new Bounds(number(1), number(limit)));
    }

    static Batch last(Batch input, int count) {
        Batch source =
                input.isConstant() && input.items() instanceof NodeSet set ? input.with(set.limited(-count)) : input;
        int[] from = new int[source.size()];
        int[] to = new int[from.length];
        for (int i = 0; i < from.length; i++) {
            to[i] = source.to(i);
            from[i] = Math.max(source.from(i), to[i] - count);
        }
        return Batch.ranges(source.items(), from, to);
    }

    private static Batch number(int value) {
        return Batch.constant(1, new Longs(new long[] {value}));
    }

    /** With a limit on the result, the input need be right only at its other end. */
    static Batch reverse(Batch input, int limit) {
        Batch dense = (limit == Executor.ALL ? input : cut(input, -limit)).dense();
        int[] order = new int[dense.items().size()];
        for (int i = 0; i < dense.size(); i++) {
            for (int at = dense.from(i), mirror = dense.to(i) - 1; mirror >= dense.from(i); at++, mirror--) {
                order[at] = mirror;
            }
        }
        return dense.with(dense.items().gather(order));
    }

    /** In each iteration, the items of one batch after those of another. */
    static Batch concat(List<Batch> batches) {
        int size = batches.get(0).size();
        List<Batch> parts = batches.stream().map(Batch::tight).toList();
        Vector all = Vectors.concat(parts.stream().map(Batch::items).toList());
        if (size == 1) {
            return Batch.constant(1, all);
        }
        int[] order = new int
                [Declined.unlessWithin(parts.stream().mapToLong(Batch::total).sum(), Declined.MAX_ITEMS)];
        int[] offsets = new int[size + 1];
        for (int i = 0, at = 0; i < size; i++) {
            int base = 0;
            for (Batch part : parts) {
                for (int index = part.from(i), end = part.to(i); index < end; index++) {
                    order[at++] = base + index;
                }
                base += part.items().size();
            }
            offsets[i + 1] = at;
        }
        return Batch.dense(all.gather(order), offsets);
    }
}
