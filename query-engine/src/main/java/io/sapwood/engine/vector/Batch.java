package io.sapwood.engine.vector;

import io.sapwood.engine.guard.Guard;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.value.EmptySequence;
import net.sf.saxon.value.SequenceExtent;
import org.jspecify.annotations.Nullable;

/**
 * The value of a plan in each of some iterations: a range of one vector for each. Ranges may overlap, so a sequence that
 * many iterations share is held once. Immutable.
 */
public final class Batch {
    private enum Shape {
        /** Iteration i has item i. */
        SINGLES,
        /** The ranges lie end to end, and cover the vector. */
        DENSE,
        /** Each has the whole vector. */
        CONSTANT,
        RANGES
    }

    /** Stored values are read for so many items at a time when Saxon takes them one by one. */
    private static final int WINDOW = 256;

    private final Shape shape;
    private final int size;
    private final Vector items;
    private final int[] starts;
    private final int[] ends;

    private Batch(Shape shape, int size, Vector items, int[] starts, int[] ends) {
        this.shape = shape;
        this.size = size;
        this.items = items;
        this.starts = starts;
        this.ends = ends;
    }

    /** One item for each iteration. */
    public static Batch singles(Vector items) {
        return new Batch(Shape.SINGLES, items.size(), items, Indexes.NONE, Indexes.NONE);
    }

    public static Batch constant(int size, Vector items) {
        return new Batch(Shape.CONSTANT, size, items, Indexes.NONE, Indexes.NONE);
    }

    public static Batch empty(int size) {
        return constant(size, Items.NONE);
    }

    /** The offsets are where each iteration's items start, from 0, and then the vector's size. */
    public static Batch dense(Vector items, int[] offsets) {
        int size = offsets.length - 1;
        boolean singles = offsets[size] == size;
        for (int i = 0; singles && i < size; i++) {
            singles = offsets[i] == i;
        }
        return singles ? singles(items) : new Batch(Shape.DENSE, size, items, offsets, Indexes.NONE);
    }

    /** The owners are the iteration of each item, and do not fall. */
    public static Batch owned(int size, Vector items, int[] owners) {
        return size == 1 ? constant(1, items) : dense(items, Indexes.starts(owners, size));
    }

    public static Batch ranges(Vector items, int[] starts, int[] ends) {
        return new Batch(Shape.RANGES, starts.length, items, starts, ends);
    }

    /** The number of iterations. */
    public int size() {
        return size;
    }

    /** Unless the batch is {@link #dense}, some of these may belong to no iteration. */
    public Vector items() {
        return items;
    }

    public int from(int iteration) {
        return shape == Shape.SINGLES ? iteration : shape == Shape.CONSTANT ? 0 : starts[iteration];
    }

    public int to(int iteration) {
        return switch (shape) {
            case SINGLES -> iteration + 1;
            case DENSE -> starts[iteration + 1];
            case CONSTANT -> items.size();
            case RANGES -> ends[iteration];
        };
    }

    public int count(int iteration) {
        return to(iteration) - from(iteration);
    }

    /** The number of items of all iterations. */
    public long total() {
        if (shape != Shape.RANGES) {
            return shape == Shape.CONSTANT ? (long) size * items.size() : items.size();
        }
        long total = 0;
        for (int i = 0; i < size; i++) {
            total += ends[i] - starts[i];
        }
        return total;
    }

    /** Whether each iteration has the whole vector. */
    public boolean isConstant() {
        return shape == Shape.CONSTANT || (size == 1 && shape != Shape.RANGES);
    }

    /** Whether iteration i has item i, and no other. */
    public boolean isSingles() {
        return shape == Shape.SINGLES || (size == 1 && shape != Shape.RANGES && items.size() == 1);
    }

    /** Whether every iteration has so many items. */
    public boolean hasCounts(int least, int most) {
        int checked = shape == Shape.SINGLES || shape == Shape.CONSTANT ? Math.min(size, 1) : size;
        for (int i = 0; i < checked; i++) {
            if (count(i) < least || count(i) > most) {
                return false;
            }
        }
        return true;
    }

    /** The same sequences, end to end in a vector that has nothing else. */
    public Batch dense() {
        if (shape == Shape.SINGLES || shape == Shape.DENSE || (shape == Shape.CONSTANT && size == 1)) {
            return this;
        }
        int[] offsets = new int[size + 1];
        int[] indexes = new int[Declined.unlessWithin(total(), Declined.MAX_ITEMS)];
        for (int i = 0, at = 0; i < size; i++) {
            for (int index = from(i), end = to(i); index < end; index++) {
                indexes[at++] = index;
            }
            offsets[i + 1] = at;
        }
        return dense(items.gather(indexes), offsets);
    }

    /** The batch as one whose vector has no item that is not used: constant, or else dense. */
    public Batch tight() {
        return shape == Shape.CONSTANT ? this : dense();
    }

    /** The same ranges of another vector of the same size. */
    public Batch with(Vector others) {
        return new Batch(shape, size, others, starts, ends);
    }

    /** For a dense batch, the iteration of each item. */
    public int[] owners() {
        int[] owners = new int[items.size()];
        for (int i = 1; i < size; i++) {
            for (int index = from(i), end = to(i); index < end; index++) {
                owners[index] = i;
            }
        }
        return owners;
    }

    /** A batch whose iterations are those of this one that are given. */
    public Batch pick(int[] iterations) {
        if (isConstant()) {
            return constant(iterations.length, items);
        }
        if (shape == Shape.SINGLES) {
            return singles(items.gather(iterations));
        }
        int[] from = new int[iterations.length];
        int[] to = new int[iterations.length];
        for (int i = 0; i < iterations.length; i++) {
            from[i] = starts[iterations[i]];
            to[i] = to(iterations[i]);
        }
        return ranges(items, from, to);
    }

    /**
     * A batch of fewer iterations, each with the items of a run of this one's.
     *
     * @param runs where each starts, and then the end
     */
    public Batch grouped(int[] runs) {
        Batch dense = dense();
        int[] offsets = new int[runs.length];
        for (int i = 1; i < runs.length; i++) {
            offsets[i] = runs[i] == 0 ? 0 : dense.to(runs[i] - 1);
        }
        return dense(dense.items, offsets);
    }

    /** Likewise, by the ranges of a dense batch that has an item for each iteration of this one. */
    public Batch grouped(Batch runs) {
        if (runs.isSingles()) {
            return this;
        }
        return runs.size == 1
                ? constant(1, dense().items)
                : runs.hasCounts(0, 1) ? pickOptional(runs) : grouped(runs.starts);
    }

    /** As {@link #grouped}, where no run is longer than one. Nothing is copied. */
    private Batch pickOptional(Batch runs) {
        int[] from = new int[runs.size];
        int[] to = new int[runs.size];
        for (int i = 0; i < runs.size; i++) {
            if (runs.count(i) > 0) {
                from[i] = from(runs.from(i));
                to[i] = to(runs.from(i));
            }
        }
        return ranges(items, from, to);
    }

    /** The same, with any stored values read, as they are about to be. */
    public Batch read() {
        if (!(items instanceof Values)) {
            return this;
        }
        Batch tight = tight();
        return tight.with(tight.items.plain());
    }

    public long[] counts() {
        long[] counts = new long[size];
        for (int i = 0; i < size; i++) {
            counts[i] = count(i);
        }
        return counts;
    }

    /** The iterations of one batch after those of another. */
    public static Batch append(List<Batch> batches) {
        if (batches.size() == 1) {
            return batches.get(0);
        }
        Vector shared = batches.get(0).items;
        if (batches.stream().allMatch(batch -> batch.shape == Shape.CONSTANT && batch.items.equals(shared))) {
            return constant(batches.stream().mapToInt(Batch::size).sum(), shared);
        }
        List<Batch> parts = batches.stream().map(Batch::dense).toList();
        Vector items = Vectors.concat(parts.stream().map(Batch::items).toList());
        if (parts.stream().allMatch(Batch::isSingles)) {
            return singles(items);
        }
        int[] offsets = new int[parts.stream().mapToInt(Batch::size).sum() + 1];
        int at = 0;
        for (Batch part : parts) {
            int base = offsets[at];
            for (int i = 0; i < part.size; i++) {
                offsets[++at] = base + part.to(i);
            }
        }
        return dense(items, offsets);
    }

    /** Puts together batches that were computed for some of the iterations each. The others have no item. */
    public static Batch scatter(int size, List<int[]> iterations, List<Batch> batches) {
        List<Batch> all = new ArrayList<>(batches);
        all.add(0, empty(1));
        int[] sources = new int[size];
        int next = 1;
        for (int[] some : iterations) {
            for (int iteration : some) {
                sources[iteration] = next++;
            }
        }
        return append(all).pick(sources);
    }

    /** One iteration's sequence as Saxon has it. */
    public GroundedValue value(int iteration) {
        int count = count(iteration);
        if (count <= 1) {
            return count == 0 ? EmptySequence.getInstance() : items.item(from(iteration));
        }
        List<Item> list = new ArrayList<>(Declined.unlessWithin(count, Items.MAX_SIZE));
        SequenceIterator each = iterate(iteration);
        long characters = 0;
        for (Item item = each.next(); item != null; item = each.next()) {
            characters = Items.charged(characters, item);
            list.add(item);
        }
        return SequenceExtent.makeSequenceExtent(list);
    }

    /** As {@link #value}, making each item when it is asked for. */
    public SequenceIterator iterate(int iteration) {
        int end = to(iteration);
        return new SequenceIterator() {
            private int next = from(iteration);
            private Vector window = Items.NONE;
            private int taken;

            @Override
            public @Nullable Item next() {
                if (taken == window.size() && next < end) {
                    Guard.check();
                    window = items.gather(Indexes.range(next, next + Math.min(end - next, WINDOW)))
                            .plain();
                    next += window.size();
                    taken = 0;
                }
                return taken < window.size() ? window.item(taken++) : null;
            }
        };
    }
}
