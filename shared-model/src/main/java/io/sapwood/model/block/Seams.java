package io.sapwood.model.block;

import io.sapwood.model.catalog.Settings;
import java.util.function.IntFunction;

/** Works out the {@link Seam} of a block from its neighbours. */
public final class Seams {
    /** Only so many characters of a word count, which bounds a seam. */
    public static final int WORD_CHARS = 128;

    /** Whether a word ends can depend on the two characters after it. */
    static final int REACH_CHARS = WORD_CHARS + 2;

    /** Bounds the look-ahead where empty inline elements fill block after block. */
    static final int REACH_BLOCKS = 1_024;

    private Seams() {}

    /** The seam that a block ought to have, given the document's blocks by ordinal. Their own seams are not read. */
    public static Seam of(Settings settings, IntFunction<Block> blocks, int blockCount, int ordinal) {
        if (settings.inlineElements().isEmpty()) {
            return Seam.NONE;
        }
        return of(at -> edges(settings, blocks.apply(at)), blockCount, ordinal);
    }

    /** Whether a word can run through the whole block, so that an edit on one side may change a seam on the other. */
    public static boolean mayReachPast(Settings settings, Block block) {
        return !settings.inlineElements().isEmpty() && edges(settings, block).passable();
    }

    static Seam of(IntFunction<Edges> blocks, int blockCount, int ordinal) {
        Edges own = blocks.apply(ordinal);
        return new Seam(
                own.head().isEmpty() ? "" : before(blocks, own, ordinal),
                own.tail().isEmpty() ? "" : after(blocks, own, ordinal, blockCount));
    }

    private static String before(IntFunction<Edges> blocks, Edges own, int ordinal) {
        String text = "";
        Edges later = own;
        for (int at = ordinal - 1; at >= Math.max(0, ordinal - REACH_BLOCKS) && text.length() < REACH_CHARS; at--) {
            Edges earlier = blocks.apply(at);
            if (!earlier.flowsInto(later)) {
                break;
            }
            text = earlier.tail() + text;
            if (!earlier.passable()) {
                break;
            }
            later = earlier;
        }
        return Edges.lastWord(text);
    }

    private static String after(IntFunction<Edges> blocks, Edges own, int ordinal, int blockCount) {
        StringBuilder text = new StringBuilder();
        Edges earlier = own;
        int last = Math.min(blockCount - 1, ordinal + REACH_BLOCKS);
        for (int at = ordinal + 1; at <= last && text.length() < REACH_CHARS; at++) {
            Edges later = blocks.apply(at);
            if (!earlier.flowsInto(later)) {
                break;
            }
            text.append(later.head());
            if (!later.passable()) {
                break;
            }
            earlier = later;
        }
        return Edges.firstWord(text);
    }

    private static Edges edges(Settings settings, Block block) {
        return Edges.of(settings, block.anchor(), block.rows());
    }
}
