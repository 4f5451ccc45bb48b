package io.sapwood.engine.diff;

import com.carrotsearch.hppc.BitMixer;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import java.util.Set;

/**
 * Hashes of a subtree's first nodes, by which its counterpart is guessed. Indentation plays no part in them.
 *
 * @param label of its kind and name
 * @param key of its label and the attribute that seems to identify it; 0 if it has none
 * @param content of all those nodes; 0 for a blank text
 * @param sketch for each of eight classes of their values, the greatest hash, as a byte; for a blank text, its own hash
 */
record Sibling(long position, long label, long key, long content, long sketch) {
    static final int MOST_NODES = 128;
    static final int FULL_LIKENESS = 8;

    private static final int MOST_VALUE_BYTES = 256;
    private static final Set<String> KEY_NAMES = Set.of("key", "name", "code", "about", "isbn", "ID");

    /** Describes the walker's node, and leaves the walker within its subtree or just after it. */
    static Sibling at(Walker walker) {
        long position = walker.position();
        int top = walker.depth();
        long label = walker.hash(0);
        long key = 0;
        long content = 0;
        long sketch = walker.isBlank() ? walker.hash(MOST_VALUE_BYTES) : 0;
        int nodes = 0;
        do {
            if (!walker.isBlank()) {
                long hash = walker.hash(MOST_VALUE_BYTES);
                content = BitMixer.mix64(content + hash + walker.depth() - top);
                sketch = walker.kind() == NodeKind.ELEMENT ? sketch : with(sketch, hash);
                if (key == 0
                        && walker.depth() == top + 1
                        && walker.kind() == NodeKind.ATTRIBUTE
                        && isKey(walker.name())) {
                    key = label ^ hash;
                }
                nodes++;
            }
            walker.next();
        } while (walker.depth() > top && nodes < MOST_NODES);
        return new Sibling(position, label, key, content, sketch);
    }

    boolean isBlank() {
        return content == 0;
    }

    /** Whether the two are most likely one node. */
    boolean isSameAs(Sibling other) {
        return !isBlank() && (content == other.content || (key != 0 && key == other.key));
    }

    /** About the share of their values that they have in common, from 0 to {@link #FULL_LIKENESS}. */
    int likeness(Sibling other) {
        int filled = filledBytes(sketch | other.sketch);
        return filled == 0 ? 0 : FULL_LIKENESS * (filled - filledBytes(sketch ^ other.sketch)) / filled;
    }

    private static boolean isKey(Name name) {
        String local = name.local();
        return local.endsWith("id") || local.endsWith("Id") || KEY_NAMES.contains(local);
    }

    private static long with(long sketch, long hash) {
        int shift = (int) (hash & 7) * Byte.SIZE;
        long greatest = Math.max(sketch >>> shift & 0xFF, hash >>> 56 | 1);
        return (sketch & ~(0xFFL << shift)) | greatest << shift;
    }

    private static int filledBytes(long bytes) {
        long low = 0x7F7F_7F7F_7F7F_7F7FL;
        return Long.bitCount((((bytes & low) + low) | bytes) & ~low);
    }
}
