package io.sapwood.engine.compute;

import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Doubles;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.Items;
import io.sapwood.engine.vector.Longs;
import io.sapwood.engine.vector.Texts;
import io.sapwood.engine.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Some items by their keys: hashed for an equality, and sorted for an order. Immutable. */
public final class JoinTable {
    private final Domain domain;
    private final Comparison operator;
    private final @Nullable DistinctKeys hashed;

    /** For an equality, where each key's entries start. */
    private final int[] starts;

    /** For an order, the key of each entry. */
    private final Vector sorted;

    /** The item of each entry. */
    private final int[] items;

    private final boolean oneKeyEach;

    /**
     * @param operator with the key on its left
     * @param keys dense, with an iteration for each item
     */
    public JoinTable(Domain domain, Comparison operator, Batch keys) {
        this.domain = domain;
        this.operator = operator;
        oneKeyEach = keys.hasCounts(0, 1);
        Vector values = primitives(keys.items());
        hashed = operator == Comparison.EQ ? new DistinctKeys(domain) : null;
        int[] classes = hashed != null ? hashed.add(values) : SortColumn.ranksOf(values);
        starts = Indexes.starts(classes, hashed != null ? hashed.size() : classes.length);
        int[] order = Indexes.byGroup(classes, starts);
        int ordinary = order.length;
        while (hashed == null && ordinary > 0 && isNaN(values, order[ordinary - 1])) {
            ordinary--;
        }
        order = Arrays.copyOf(order, ordinary);
        sorted = hashed == null ? values.gather(order) : Items.NONE;
        items = Indexes.gather(keys.owners(), order);
    }

    public Domain domain() {
        return domain;
    }

    /** The item of each entry. Not to be changed. */
    public int[] items() {
        return items;
    }

    /** Whether no item has two entries. */
    public boolean hasOneKeyEach() {
        return oneKeyEach;
    }

    /** Sets, for each probe, the range of the entries that match it. Those of one key are in the order of their items. */
    public void probe(Vector probes, int[] from, int[] to) {
        if (hashed != null) {
            int[] found = hashed.find(probes);
            for (int i = 0; i < found.length; i++) {
                from[i] = found[i] == DistinctKeys.ABSENT ? 0 : starts[found[i]];
                to[i] = found[i] == DistinctKeys.ABSENT ? 0 : starts[found[i] + 1];
            }
            return;
        }
        Vector values = primitives(probes);
        boolean below = operator == Comparison.LT || operator == Comparison.LE;
        int past = operator == Comparison.LE || operator == Comparison.GT ? 1 : 0;
        for (int i = 0; i < from.length; i++) {
            int low = 0;
            for (int high = items.length; low < high; ) {
                int middle = (low + high) >>> 1;
                if (compare(middle, values, i) < past) {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            from[i] = below || isNaN(values, i) ? 0 : low;
            to[i] = isNaN(values, i) ? 0 : below ? low : items.length;
        }
    }

    private Vector primitives(Vector values) {
        return domain == Domain.DOUBLE ? new Doubles(Domain.doubles(values)) : values.plain();
    }

    private int compare(int entry, Vector probes, int probe) {
        return switch (domain) {
            case TEXT -> ((Texts) sorted).compare(entry, (Texts) probes, probe);
            case LONG -> Long.compare(((Longs) sorted).values[entry], ((Longs) probes).values[probe]);
            case DOUBLE ->
                Double.compare(((Doubles) sorted).values[entry] + 0.0, ((Doubles) probes).values[probe] + 0.0);
        };
    }

    private static boolean isNaN(Vector values, int index) {
        return values instanceof Doubles doubles && Double.isNaN(doubles.values[index]);
    }
}
