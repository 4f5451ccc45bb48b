package io.sapwood.engine.join;

import io.sapwood.store.tree.BlockSummary;
import io.sapwood.store.tree.StoredDocument;

/**
 * What each algorithm would spend on one document, in about nanoseconds, judged from a sample of its block summaries. Only
 * the order of the three matters.
 */
record JoinCosts(double blockMerge, double blockPathMerge, double stackTree) {
    private static final int SAMPLED_BLOCKS = 16;

    private static final double ROW_TEST = 1;
    private static final double SUMMARY_STEP = 15;
    private static final double CURSOR_STEP = 25;
    private static final double ANCHOR_LOOKUP = 70;

    static JoinCosts estimate(StructuralJoin join, StoredDocument document) {
        int blocks = document.blockCount();
        int samples = Math.min(blocks, SAMPLED_BLOCKS);
        double nodes = 0;
        double scannedRows = 0;
        double mergedRows = 0;
        double anchorSteps = 0;
        for (int sample = 0; sample < samples; sample++) {
            int ordinal = (int) ((2L * sample + 1) * blocks / (2L * samples));
            BlockSummary summary = document.summary(ordinal);
            int ancestors = summary.count(join.ancestors());
            int descendants = summary.count(join.descendants());
            nodes += ancestors + descendants;
            scannedRows += (Integer.signum(ancestors) + Integer.signum(descendants)) * summary.size();
            if (descendants > 0) {
                mergedRows += 2 * summary.size();
                anchorSteps += anchorSteps(join, document, ordinal);
            }
        }
        double scale = (double) blocks / samples;
        double merge = scale * mergedRows * ROW_TEST;
        return new JoinCosts(
                merge + Math.min(scale * anchorSteps, blocks) * ANCHOR_LOOKUP,
                merge + blocks * SUMMARY_STEP,
                scale * (scannedRows * ROW_TEST + nodes * CURSOR_STEP));
    }

    JoinAlgorithm cheapest() {
        if (stackTree < Math.min(blockMerge, blockPathMerge)) {
            return JoinAlgorithm.STACK_TREE;
        }
        return blockPathMerge < blockMerge ? JoinAlgorithm.BLOCK_PATH_MERGE : JoinAlgorithm.BLOCK_MERGE;
    }

    JoinCosts plus(JoinCosts other) {
        return new JoinCosts(
                blockMerge + other.blockMerge, blockPathMerge + other.blockPathMerge, stackTree + other.stackTree);
    }

    /** No anchor is followed from a block whose neighbour was joined; a deeper block has more above it. */
    private static double anchorSteps(StructuralJoin join, StoredDocument document, int ordinal) {
        if (ordinal == 0 || document.summary(ordinal - 1).holdsAny(join.descendants())) {
            return 0;
        }
        return Math.log(2 + document.summary(ordinal).depth());
    }
}
