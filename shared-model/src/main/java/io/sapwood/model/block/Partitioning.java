package io.sapwood.model.block;

import io.sapwood.model.catalog.Settings;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How a document's keyword postings are partitioned. A partition is a number of {@code depth} digits in base {@code
 * factor}: digit k is the ordinal of the ancestor-or-self at depth k among its sibling elements, modulo the factor, and
 * 0 for a node above that depth. The root element has depth 0.
 */
public record Partitioning(int depth, int factor) {
    private static final int DEEPEST_CHOSEN = 4;
    private static final int RECORDS_IN_SAMPLE = 16;
    private static final int CHOSEN_BITS = 36;
    private static final int WIDEST_CHOSEN_BITS = 20;

    /**
     * Takes what the settings give, and chooses the rest from the document's first nodes: the depth is the first at
     * which elements repeat like records, and the factor is large enough that few records share a partition.
     */
    static Partitioning choose(Settings settings, List<Row> sample) {
        int depth = settings.partitionDepth();
        int factor = settings.partitionFactor();
        if (depth == Settings.FROM_DATA) {
            depth = recordDepth(sample);
            while (factor != Settings.FROM_DATA && Math.pow(factor, depth) > 0x1p62) {
                depth--;
            }
        }
        if (factor == Settings.FROM_DATA) {
            factor = 1 << Math.min(CHOSEN_BITS / Math.max(depth, 1), WIDEST_CHOSEN_BITS);
        }
        return new Partitioning(depth, factor);
    }

    private static int recordDepth(List<Row> sample) {
        int[] elements = new int[DEEPEST_CHOSEN + 1];
        for (Row row : sample) {
            if (row.isElement() && row.depth() <= DEEPEST_CHOSEN) {
                elements[row.depth()]++;
            }
        }
        return IntStream.rangeClosed(1, DEEPEST_CHOSEN)
                .filter(depth -> elements[depth] >= RECORDS_IN_SAMPLE)
                .findFirst()
                .orElse(1);
    }

    /** Whether the ordinals of elements at this depth count, and so are stored. */
    public boolean counts(int elementDepth) {
        return elementDepth >= 1 && elementDepth <= depth;
    }

    /** The partition of an element, from its parent's. */
    public long partition(long parentPartition, int elementDepth, int ordinal) {
        return counts(elementDepth) ? parentPartition + ordinal % factor * span(elementDepth) : parentPartition;
    }

    /** How many neighbouring partitions an element at this depth covers. */
    public long span(int elementDepth) {
        long span = 1;
        for (int level = elementDepth; level < depth; level++) {
            span *= factor;
        }
        return span;
    }
}
