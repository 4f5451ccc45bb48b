package io.sapwood.engine.search;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongLongHashMap;
import io.sapwood.model.block.IdRuns;
import io.sapwood.store.posting.DocumentPostings;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.Arrays;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * All occurrences of a phrase in one element, as the index has them: a partition and a node id each, in no order. The
 * node is a text or attribute or, for an occurrence that crosses inline markup, the element that holds it. As witnesses
 * they answer only for that one element, which they can do without the position of each.
 */
final class TaggedNodes implements Witnesses {
    /** Reading a block that is not cached costs about as much as finding the positions of this many nodes. */
    private static final int POSITIONS_PER_BLOCK = 128;

    private static final long[] EMPTY = {};

    /** By the position of an element that holds crossing occurrences, that of the text in which the first starts. */
    private final LongLongHashMap textByContainer;

    private final int from;
    private final int size;
    private long[] tags;
    private long[] nodes;

    /** The postings of a word, until more than their number is asked for. */
    private @Nullable DocumentPostings undecoded;

    /** Gives the index of the part that an occurrence belongs to, or a negative number for none. */
    interface Router {
        int partOf(long tag, long node);
    }

    /** Gathers the occurrences in a document. */
    static final class Builder {
        private final LongArrayList tags = new LongArrayList();
        private final LongArrayList nodes = new LongArrayList();
        private final LongLongHashMap textByContainer = new LongLongHashMap();

        void add(long tag, long node) {
            tags.add(tag);
            nodes.add(node);
        }

        /** Notes that an occurrence which was added for this element starts in this text. Both are positions. */
        void crosses(long container, long text) {
            textByContainer.put(container, Math.min(text, textByContainer.getOrDefault(container, text)));
        }

        TaggedNodes build() {
            return new TaggedNodes(tags.buffer, nodes.buffer, 0, tags.size(), textByContainer);
        }
    }

    private TaggedNodes(long[] tags, long[] nodes, int from, int size, LongLongHashMap textByContainer) {
        this.tags = tags;
        this.nodes = nodes;
        this.from = from;
        this.size = size;
        this.textByContainer = textByContainer;
    }

    /** The occurrences of a word in a document, none of which crosses markup. */
    static TaggedNodes of(DocumentPostings postings) {
        TaggedNodes all = new TaggedNodes(EMPTY, EMPTY, 0, postings.count(), new LongLongHashMap());
        all.undecoded = postings;
        return all;
    }

    int size() {
        return size;
    }

    /** Adds the partitions of the occurrences to a set: those that are also in another, if one is given. */
    void addPartitions(MergedPartitions set, @Nullable MergedPartitions among) {
        decode();
        for (int at = from; at < from + size; at++) {
            if (among == null || among.contains(tags[at])) {
                set.add(tags[at]);
            }
        }
    }

    /** Finds the positions of the occurrences whose partitions are wanted. */
    Occurrences place(SearchContext context, StoredDocument document, LongPredicate wanted) {
        decode();
        LongArrayList positions = new LongArrayList();
        LongArrayList kept = new LongArrayList();
        for (int at = from; at < from + size; at++) {
            if (wanted.test(tags[at])) {
                positions.add(nodes[at]);
                kept.add(tags[at]);
            }
        }
        // In a loop of their own, the look-ups' waits for memory overlap.
        for (int i = 0; i < positions.size(); i++) {
            context.step();
            positions.buffer[i] = document.positionOf(positions.buffer[i]);
        }
        return new Occurrences(positions, kept, textByContainer);
    }

    /** The positions of all, in no order. */
    long[] positions(SearchContext context, StoredDocument document) {
        decode();
        long[] positions = new long[size];
        for (int i = 0; i < size; i++) {
            context.step();
            positions[i] = document.positionOf(nodes[from + i]);
        }
        return positions;
    }

    /** Deals the occurrences out. Where they already lie part by part, as after a load, the parts share these arrays. */
    TaggedNodes[] split(int parts, Router router) {
        decode();
        int[] starts = new int[parts + 1];
        boolean inOrder = true;
        int last = 0;
        for (int at = from; at < from + size; at++) {
            int part = router.partOf(tags[at], nodes[at]);
            inOrder &= part >= last;
            if (part >= 0) {
                starts[part + 1]++;
                last = part;
            }
        }
        for (int part = 0; part < parts; part++) {
            starts[part + 1] += starts[part];
        }
        TaggedNodes ordered = inOrder ? this : reorder(starts.clone(), router);
        TaggedNodes[] split = new TaggedNodes[parts];
        Arrays.setAll(split, part -> ordered.slice(starts[part], starts[part + 1]));
        return split;
    }

    @Override
    public int countIn(long element, long end) {
        return size;
    }

    /**
     * The occurrence with the least id is the first, unless an edit has put a newer node before it. Such a node is in the
     * blocks from the element's to that occurrence's, so if those are few, only ids that they have are looked up.
     */
    @Override
    public long firstTextIn(StoredDocument document, long element, long end) {
        decode();
        long least = Long.MAX_VALUE;
        for (int at = from; at < from + size; at++) {
            least = Math.min(least, nodes[at]);
        }
        long first = document.positionOf(least);
        int firstBlock = Position.ordinal(element);
        int lastBlock = Position.ordinal(first);
        LongPredicate mayPrecede = lastBlock - firstBlock <= size / POSITIONS_PER_BLOCK
                ? idsOfBlocks(document, firstBlock, lastBlock)
                : id -> true;
        for (int at = from; at < from + size; at++) {
            if (mayPrecede.test(nodes[at])) {
                first = Math.min(first, document.positionOf(nodes[at]));
            }
        }
        return textByContainer.getOrDefault(first, first);
    }

    private static LongPredicate idsOfBlocks(StoredDocument document, int firstBlock, int lastBlock) {
        LongArrayList firstIds = new LongArrayList();
        LongArrayList lastIds = new LongArrayList();
        for (int ordinal = firstBlock; ordinal <= lastBlock; ordinal++) {
            IdRuns ids = document.block(ordinal).block().ids();
            for (int run = 0; run < ids.count(); run++) {
                firstIds.add(ids.first(run));
                lastIds.add(ids.first(run) + ids.length(run) - 1);
            }
        }
        // No two runs overlap, so their ends sort as their starts do.
        long[] firsts = firstIds.sort().toArray();
        long[] lasts = lastIds.sort().toArray();
        return id -> {
            if (id > lasts[lasts.length - 1]) {
                return false;
            }
            int found = Arrays.binarySearch(lasts, id);
            return found >= 0 || firsts[-found - 1] <= id;
        };
    }

    private TaggedNodes slice(int start, int end) {
        return new TaggedNodes(tags, nodes, from + start, end - start, textByContainer);
    }

    /** A copy with each part from its start on. Uses up the starts, the last of which is the size of the copy. */
    private TaggedNodes reorder(int[] starts, Router router) {
        int total = starts[starts.length - 1];
        TaggedNodes copy = new TaggedNodes(new long[total], new long[total], 0, total, textByContainer);
        for (int at = from; at < from + size; at++) {
            int part = router.partOf(tags[at], nodes[at]);
            if (part >= 0) {
                copy.tags[starts[part]] = tags[at];
                copy.nodes[starts[part]++] = nodes[at];
            }
        }
        return copy;
    }

    private void decode() {
        if (undecoded != null) {
            tags = new long[size];
            nodes = new long[size];
            undecoded.decodeInto(tags, nodes);
            undecoded = null;
        }
    }
}
