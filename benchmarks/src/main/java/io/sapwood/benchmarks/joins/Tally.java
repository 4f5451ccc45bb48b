package io.sapwood.benchmarks.joins;

import io.sapwood.engine.join.Pairs;
import io.sapwood.store.tree.StoredDocument;

/** Takes each pair of a join, so that none can be optimised away and the joins can be compared whatever their order. */
final class Tally implements Pairs.Sink {
    private long pairs;
    private long checksum;

    void add(long ancestor, long descendant) {
        pairs++;
        checksum += 31 * ancestor ^ descendant;
    }

    @Override
    public void accept(StoredDocument document, long ancestor, long descendant) {
        add(ancestor, descendant);
    }

    long pairs() {
        return pairs;
    }

    boolean agreesWith(Tally other) {
        return pairs == other.pairs && checksum == other.checksum;
    }
}
