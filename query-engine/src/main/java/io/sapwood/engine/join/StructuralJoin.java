package io.sapwood.engine.join;

import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.StoredDocument;
import java.util.Arrays;
import java.util.BitSet;

/** The pairs of a node on the ancestor paths and a node on the descendant paths that stand in a relation. Immutable. */
public record StructuralJoin(PathSet ancestors, PathSet descendants, Relation relation) {
    private static final int NO_DEPTH = Integer.MIN_VALUE;

    public StructuralJoin {
        if (ancestors.contains(PathDictionary.ROOT) || descendants.contains(PathDictionary.ROOT)) {
            throw new IllegalArgumentException("The document node lies in no block, and so is in no pair");
        }
    }

    /** Adds the pairs of one document. Every algorithm gives the same, in the same order. */
    public void run(StoredDocument document, JoinAlgorithm algorithm, Pairs pairs) {
        switch (algorithm) {
            case AUTO -> run(document, JoinCosts.estimate(this, document).cheapest(), pairs);
            case BLOCK_MERGE -> new AnchorMerge(this, document, pairs).run();
            case BLOCK_PATH_MERGE -> new PathIdMerge(this, document, pairs).run();
            case STACK_TREE -> StackTree.run(this, document, pairs);
        }
    }

    /** The same join without the paths that have no partner among the other side's, so that more can be skipped. */
    public StructuralJoin narrowed(PathDictionary dictionary) {
        BitSet upper = ancestors.toBitSet();
        BitSet lower = descendants.toBitSet();
        // A parent's number is lower than its children's, so these loops go down the paths and then up.
        int[] nearestAbove = new int[lower.length()];
        for (int path = 1; path < nearestAbove.length; path++) {
            int parent = dictionary.parent(path);
            int inherited = parent == PathDictionary.ROOT ? NO_DEPTH : nearestAbove[parent];
            nearestAbove[path] = upper.get(parent) ? dictionary.depth(parent) : inherited;
            if (nearestAbove[path] < relation.highestFor(dictionary.depth(path))) {
                lower.clear(path);
            }
        }
        int[] highestWanted = new int[lower.length()];
        Arrays.fill(highestWanted, Integer.MAX_VALUE);
        BitSet paired = new BitSet();
        for (int path = highestWanted.length - 1; path > 0; path--) {
            if (upper.get(path) && highestWanted[path] <= dictionary.depth(path)) {
                paired.set(path);
            }
            int own = lower.get(path) ? relation.highestFor(dictionary.depth(path)) : Integer.MAX_VALUE;
            int parent = dictionary.parent(path);
            highestWanted[parent] = Math.min(highestWanted[parent], Math.min(own, highestWanted[path]));
        }
        return new StructuralJoin(new PathSet(dictionary, paired), new PathSet(dictionary, lower), relation);
    }
}
