package io.sapwood.engine.search;

import io.sapwood.model.block.Block;
import io.sapwood.model.block.Partitioning;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Finds the smallest elements that hold an occurrence from each of several lists, in document order.
 *
 * <p>The shortest list leads. From each of its occurrences the search climbs to the first element whose range of
 * positions takes in the nearest occurrence, before or after, of every other list. Of those elements, one that holds
 * another is dropped. The other lists are only searched, so their blocks are never read. Nor is the lead's, where
 * partitions or the outline show that its nearest occurrences are too far away for the climb to find anything new.
 */
final class SmallestElements {
    private final SearchContext context;
    private final StoredDocument document;
    private final Partitioning partitioning;
    private final int minDepth;
    private final Occurrences lead;
    private final Occurrences[] others;

    /** For each other list, its first occurrence that is not before the lead's. */
    private final int[] cursors;

    /** By depth, the range of the last anchor or ancestor of one that a climb went through. */
    private long[] anchors = {};

    private long[] anchorEnds = {};

    /** The last anchor that was found to hold everything. It and its ancestors can give no further hit. */
    private int settledDepth;

    private long settledEnd;

    private final Sink sink;

    /** The last element found, which is held back until it is known to hold no later one. */
    private long found = Position.NONE;

    private long foundEnd = Position.NONE;

    /** Takes an element and the position after its subtree. */
    interface Sink {
        void accept(long element, long end);
    }

    private SmallestElements(
            SearchContext context,
            StoredDocument document,
            Partitioning partitioning,
            int minDepth,
            List<Occurrences> lists,
            Sink sink) {
        this.context = context;
        this.document = document;
        this.partitioning = partitioning;
        this.minDepth = minDepth;
        this.sink = sink;
        lead = lists.get(0);
        others = lists.subList(1, lists.size()).toArray(Occurrences[]::new);
        cursors = new int[others.length];
    }

    /** Whether there is any such element at {@code minDepth} or deeper, which is at least 1. */
    static boolean find(
            SearchContext context,
            StoredDocument document,
            Partitioning partitioning,
            int minDepth,
            List<Occurrences> lists,
            Sink sink) {
        List<Occurrences> shortestFirst = lists.stream()
                .sorted(Comparator.comparingInt(Occurrences::size))
                .toList();
        return new SmallestElements(context, document, partitioning, minDepth, shortestFirst, sink).run();
    }

    private boolean run() {
        for (int i = 0; i < lead.size(); i++) {
            long occurrence = lead.get(i);
            if (i > 0 && occurrence == lead.get(i - 1)) {
                continue;
            }
            context.step();
            for (int list = 0; list < others.length; list++) {
                cursors[list] = others[list].advance(cursors[list], occurrence);
            }
            int tooShallow = occurrence < settledEnd ? settledDepth : minDepth - 1;
            if (mayMeetBelow(tooShallow, Position.ordinal(occurrence), lead.tag(i))) {
                climbFrom(occurrence);
            }
        }
        if (found != Position.NONE) {
            sink.accept(found, foundEnd);
        }
        return found != Position.NONE;
    }

    /** False if partitions and outline alone show that no element below this depth holds both the lead and every list. */
    private boolean mayMeetBelow(int depth, int ordinal, long tag) {
        if (others.length == 0) {
            return true;
        }
        long span = partitioning.span(depth + 1);
        long least = MergedPartitions.merge(tag, span) * span;
        for (int list = 0; list < others.length; list++) {
            Occurrences other = others[list];
            int next = cursors[list];
            boolean before = next > 0
                    && isAmong(other.tag(next - 1), least, span)
                    && !areParted(Position.ordinal(other.get(next - 1)), ordinal, depth);
            if (!before
                    && (next == other.size()
                            || !isAmong(other.tag(next), least, span)
                            || areParted(ordinal, Position.ordinal(other.get(next)), depth))) {
                return false;
            }
        }
        return true;
    }

    private static boolean isAmong(long partition, long least, long span) {
        return partition >= least && partition - least < span;
    }

    /** Whether the nodes of two blocks share no ancestor below this depth, as a block between them starts too high. */
    private boolean areParted(int first, int second, int depth) {
        return first < second && document.nextBlockAtOrAbove(first + 1, depth + 1) <= second;
    }

    private void climbFrom(long occurrence) {
        int ordinal = Position.ordinal(occurrence);
        Block block = document.blockAt(occurrence);
        int row = Position.row(occurrence);
        for (row = block.is(row, NodeKind.ELEMENT) ? row : block.parent(row);
                row != Block.NONE;
                row = block.parent(row)) {
            long element = Position.of(ordinal, row);
            long end =
                    block.end(row) < block.size() ? Position.of(ordinal, block.end(row)) : document.subtreeEnd(element);
            if (holdsAll(element, end)) {
                if (block.depth(row) >= minDepth) {
                    offer(element, end);
                }
                return;
            }
        }
        if (anchors.length < block.depth()) {
            anchors = Arrays.copyOf(anchors, 2 * block.depth());
            anchorEnds = Arrays.copyOf(anchorEnds, 2 * block.depth());
        }
        long child = Position.of(ordinal, 0);
        for (int depth = block.depth() - 1; depth >= minDepth; depth--) {
            if (anchorEnds[depth] <= occurrence) {
                anchors[depth] = document.parent(child);
                anchorEnds[depth] = document.subtreeEnd(anchors[depth]);
            }
            child = anchors[depth];
            if (holdsAll(child, anchorEnds[depth])) {
                offer(child, anchorEnds[depth]);
                settledDepth = depth;
                settledEnd = anchorEnds[depth];
                return;
            }
        }
    }

    private boolean holdsAll(long element, long end) {
        for (int list = 0; list < others.length; list++) {
            Occurrences other = others[list];
            int next = cursors[list];
            if ((next == 0 || other.get(next - 1) < element) && (next == other.size() || other.get(next) >= end)) {
                return false;
            }
        }
        return true;
    }

    private void offer(long element, long end) {
        if (element > found) {
            if (found != Position.NONE && element >= foundEnd) {
                sink.accept(found, foundEnd);
            }
            found = element;
            foundEnd = end;
        }
    }
}
