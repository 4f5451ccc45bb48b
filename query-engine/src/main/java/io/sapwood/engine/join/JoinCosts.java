package io.sapwood.engine.join;

import io.sapwood.store.tree.BlockSummary;
import io.sapwood.store.tree.StoredDocument;

/**
 * What each algorithm would spend on one document, in about nanoseconds, judged from a sample of its block summaries. Only
 * the order of the three matters.
 */
public record JoinCosts(double blockMerge, double blockPathMerge, double stackTree) {
    private static final int SAMPLED_BLOCKS = 16;

    private static final double ROW_TEST = 2.5;
    private static final double MERGE_STEP = 15;
    private static final double CURSOR_STEP = 50;
    private static final double SUMMARY_STEP = 100;
    private static final double ANCHOR_LOOKUP = 120;

    public static JoinCosts estimate(StructuralJoin join, StoredDocument document) {
        int blocks = document.blockCount();
        int samples = Math.min(blocks, SAMPLED_BLOCKS);
        double scanning = 0;
        double merging = 0;
        double anchorSteps = 0;
        for (int sample = 0; sample < samples; sample++) {
            int ordinal = (int) ((2L * sample + 1) * blocks / (2L * samples));
            BlockSummary summary = document.summary(ordinal);
            int ancestors = summary.count(join.ancestors());
            int descendants = summary.count(join.descendants());
            double rowTests = (Integer.signum(ancestors) + Integer.signum(descendants)) * summary.size() * ROW_TEST;
            scanning += rowTests + (ancestors + descendants) * CURSOR_STEP;
            if (descendants > 0) {
                // A block with no ancestor of its own may well be decided unread.
                merging += (rowTests + (ancestors + descendants) * MERGE_STEP) / (ancestors == 0 ? 2 : 1);
                anchorSteps += anchorSteps(join, document, ordinal);
            }
        }
        double scale = (double) blocks / samples;
        return new JoinCosts(
                scale * merging + Math.min(scale * anchorSteps, blocks) * ANCHOR_LOOKUP,
                scale * merging + blocks * SUMMARY_STEP,
                scale * scanning);
    }

    public JoinAlgorithm cheapest() {
        if (stackTree < Math.min(blockMerge, blockPathMerge)) {
            return JoinAlgorithm.STACK_TREE;
        }
        return blockPathMerge < blockMerge ? JoinAlgorithm.BLOCK_PATH_MERGE : JoinAlgorithm.BLOCK_MERGE;
    }

    public JoinCosts plus(JoinCosts other) {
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
