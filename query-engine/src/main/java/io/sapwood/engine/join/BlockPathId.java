package io.sapwood.engine.join;

import io.sapwood.store.tree.StoredDocument;
import java.util.Arrays;

/**
 * The path id of one block after another: the blocks that it hangs from, outermost first, and then itself.
 *
 * <p>Stored path ids would all change below an inserted block, so they are derived. A block's anchor lies in the last block
 * before it that starts above it, which one pass over the summaries finds. A component here is a block's ordinal, not its
 * rank among siblings, so comparing a single component tests a whole prefix.
 */
final class BlockPathId {
    private final StoredDocument document;

    /** For each block passed, the index of its own component. */
    private final int[] levels;

    private int[] components = new int[16];
    private int[] depths = new int[16];
    private int length;
    private int passed;

    BlockPathId(StoredDocument document) {
        this.document = document;
        levels = new int[document.blockCount()];
    }

    /** Becomes the id of a later block. */
    void moveTo(int ordinal) {
        for (; passed <= ordinal; passed++) {
            int depth = document.summary(passed).depth();
            while (length > 0 && depths[length - 1] >= depth) {
                length--;
            }
            if (length == components.length) {
                components = Arrays.copyOf(components, 2 * length);
                depths = Arrays.copyOf(depths, 2 * length);
            }
            levels[passed] = length;
            components[length] = passed;
            depths[length++] = depth;
        }
    }

    /** Whether the id of an earlier block is a prefix of this one. */
    boolean startsWith(int ordinal) {
        return levels[ordinal] < length && components[levels[ordinal]] == ordinal;
    }

    /** The block that follows a prefix. */
    int blockAfter(int prefix) {
        return components[levels[prefix] + 1];
    }

    /** The depth at which {@link #blockAfter} starts. */
    int depthAfter(int prefix) {
        return depths[levels[prefix] + 1];
    }
}
