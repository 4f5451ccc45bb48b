package io.sapwood.engine.join;

import io.sapwood.store.tree.StoredDocument;

/**
 * Where joins put their pairs. It counts them all, and hands only the first few to a sink; the rest are never listed.
 * Belongs to one thread.
 */
public final class Pairs {
    /** Steps of work between two checkpoints. A step is about one node. */
    private static final int CHECKPOINT_STEPS = 4_096;

    /** Receives a pair as positions. A document's pairs come in the order of their descendants, then of their ancestors. */
    public interface Sink {
        void accept(StoredDocument document, long ancestor, long descendant);
    }

    private final Sink sink;
    private final Runnable checkpoint;
    private long wanted;
    private long count;
    private int stepsToCheckpoint;

    /** {@code checkpoint} is run now and then, and ends the join by throwing. */
    public Pairs(long limit, Sink sink, Runnable checkpoint) {
        wanted = limit;
        this.sink = sink;
        this.checkpoint = checkpoint;
    }

    /** All pairs so far, whether the sink got them or not. */
    public long count() {
        return count;
    }

    boolean onlyCounts() {
        return wanted == 0;
    }

    void addUnlisted(long pairs) {
        count += pairs;
    }

    /** Adds the pairs of one descendant, given all its ancestors on the other side. */
    void add(StoredDocument document, Relation relation, OpenAncestors ancestors, long descendant, int depth) {
        int first = ancestors.firstFromDepth(relation.highestFor(depth));
        if (first == ancestors.size() || (relation.onlyChild() && !OnlyChild.test(document, descendant))) {
            return;
        }
        count += ancestors.size() - first;
        for (int index = first; wanted > 0 && index < ancestors.size(); index++) {
            wanted--;
            sink.accept(document, ancestors.position(index), descendant);
            worked(1);
        }
    }

    /** Counts steps towards the next checkpoint. */
    public void worked(int steps) {
        stepsToCheckpoint -= steps;
        if (stepsToCheckpoint < 0) {
            stepsToCheckpoint = CHECKPOINT_STEPS;
            checkpoint.run();
        }
    }
}
