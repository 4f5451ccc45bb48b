package io.sapwood.engine.execute;

import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.Longs;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The iterations of a loop over a batch: one for each item of each of the batch's own. Immutable. */
final class ItemLoop {
    /**
     * Consecutive iterations.
     *
     * @param owners the batch's iteration for each
     * @param indexes where each one's item is in the batch's vector
     */
    @SuppressWarnings("ArrayRecordComponent") // It is only ever taken apart.
    record Chunk(int[] owners, int[] indexes) {
        Chunk keep(int[] chosen) {
            return new Chunk(Indexes.gather(owners, chosen), Indexes.gather(indexes, chosen));
        }
    }

    private final Batch input;

    /** How many iterations come before those of each of the batch's, and then all. */
    private final long[] starts;

    ItemLoop(Batch input) {
        this.input = input;
        starts = new long[input.size() + 1];
        for (int i = 0; i < input.size(); i++) {
            starts[i + 1] = starts[i] + input.count(i);
        }
    }

    long total() {
        return starts[input.size()];
    }

    Chunk chunk(long from, long to) {
        int[] owners = new int[Declined.unlessWithin(to - from, Declined.MAX_ITEMS)];
        int[] indexes = new int[owners.length];
        int found = Arrays.binarySearch(starts, from);
        for (int owner = found >= 0 ? found : -found - 2, at = 0; at < owners.length; owner++) {
            int shift = (int) (input.from(owner) + from - starts[owner]);
            for (int end = (int) Math.min(owners.length, starts[owner + 1] - from); at < end; at++) {
                owners[at] = owner;
                indexes[at] = at + shift;
            }
        }
        return new Chunk(owners, indexes);
    }

    /** The scope of a chunk, below that of the batch. */
    Scope enter(Scope scope, Chunk chunk, Variable item, @Nullable Variable position) {
        Scope inner = scope.select(chunk.owners())
                .bind(item, Batch.singles(input.items().gather(chunk.indexes())));
        return position == null
                ? inner
                : inner.bindLazily(position, null, () -> {
                    long[] positions = new long[inner.size];
                    Arrays.setAll(positions, i -> chunk.indexes()[i] - input.from(chunk.owners()[i]) + 1L);
                    return Batch.singles(new Longs(positions));
                });
    }
}
