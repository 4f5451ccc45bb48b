package io.sapwood.engine.search;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongIntHashMap;
import io.sapwood.model.block.Block;
import io.sapwood.model.block.Partitioning;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The child elements of an element that has few, no two with the same digit. Only then does a partition name the child
 * that a node is in: siblings share a digit when they outnumber the factor, and after an insert between them.
 */
final class Branches implements TaggedNodes.Router {
    /** So many children are counted however small they are. */
    private static final int FEW = 32;

    /** More are counted only while they have this many blocks each, so that a list of records is given up early. */
    private static final int BLOCKS_PER_BRANCH = 8;

    private static final int OCCURRENCES_PER_BRANCH = 4;
    private static final int OCCURRENCES_PER_FURTHER_BRANCH = 128;

    private final StoredDocument document;
    private final Branch parent;
    private final long span;
    private final long[] starts;
    private final List<Branch> children = new ArrayList<>();
    private final LongIntHashMap indexByPartition = new LongIntHashMap();

    /** The child that a partition last named, since the next mostly names it again. */
    private int lastIndex;

    private long lastPartition = Long.MAX_VALUE;

    /** An element, with the position after its subtree. */
    record Branch(long element, long end, int depth, long partition) {
        static Branch root(StoredDocument document) {
            long root = 0;
            while (document.kind(root) != NodeKind.ELEMENT) {
                root = document.next(root);
            }
            return new Branch(root, document.subtreeEnd(root), 0, 0);
        }
    }

    private Branches(StoredDocument document, Branch parent, long span, long[] starts) {
        this.document = document;
        this.parent = parent;
        this.span = span;
        this.starts = starts;
    }

    /** Null if two children share a digit, or if they are too many to be worth listing for so many occurrences. */
    static @Nullable Branches of(StoredDocument document, Partitioning partitioning, Branch parent, long occurrences) {
        LongArrayList starts = new LongArrayList();
        int leaves = 0;
        for (long node = document.contentStart(parent.element());
                node < parent.end();
                node = document.subtreeEnd(node)) {
            if (document.kind(node) == NodeKind.ELEMENT) {
                starts.add(node);
                int blocks = Position.ordinal(node) - Position.ordinal(parent.element());
                if (starts.size() > partitioning.factor() || !areWorthListing(starts.size(), blocks, occurrences)) {
                    return null;
                }
            } else if (++leaves > FEW + 2 * starts.size()) {
                return null;
            }
        }
        Branches branches = new Branches(document, parent, partitioning.span(parent.depth() + 1), starts.toArray());
        return branches.readPartitions() ? branches : null;
    }

    List<Branch> children() {
        return children;
    }

    @Override
    public int partOf(long tag, long node) {
        if (tag == parent.partition()) {
            // The parent's own texts and attributes share this partition with a child of digit 0.
            long position = document.positionOf(node);
            int found = Arrays.binarySearch(starts, position);
            int index = found >= 0 ? found : -found - 2;
            return index >= 0 && position < children.get(index).end() ? index : -1;
        }
        if (tag < lastPartition || tag - lastPartition >= span) {
            lastPartition = tag - tag % span;
            lastIndex = indexByPartition.getOrDefault(lastPartition, -1);
        }
        return lastIndex;
    }

    private static boolean areWorthListing(long children, int blocks, long occurrences) {
        return children <= FEW
                ? children * OCCURRENCES_PER_BRANCH <= occurrences
                : children * OCCURRENCES_PER_FURTHER_BRANCH <= occurrences && children * BLOCKS_PER_BRANCH <= blocks;
    }

    /** False if two children have the same. */
    private boolean readPartitions() {
        int ordinal = Block.NONE;
        long[] partitions = {};
        for (long child : starts) {
            if (Position.ordinal(child) != ordinal) {
                ordinal = Position.ordinal(child);
                partitions = document.blockAt(child).partitions();
            }
            long partition = partitions[Position.row(child)];
            if (!indexByPartition.putIfAbsent(partition, children.size())) {
                return false;
            }
            children.add(new Branch(child, document.subtreeEnd(child), parent.depth() + 1, partition));
        }
        return true;
    }
}
