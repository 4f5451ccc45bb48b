package io.sapwood.engine.search;

import io.sapwood.engine.search.Branches.Branch;
import io.sapwood.model.block.Partitioning;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds the smallest elements of one document that hold every clause, in document order, and the deep ones first.
 *
 * <p>From the root down, and while an element has few children, its occurrences are dealt out to those by partition. A
 * child that lacks a clause is passed over. Under an element with many children, only the occurrences in partitions that
 * every clause has are given positions, and {@link SmallestElements} finds the hits among them. An element of the descent
 * is itself a hit if there is none below it. That takes one witness a clause, and no position.
 */
final class PartitionDescent {
    private final SearchContext context;
    private final StoredDocument document;
    private final Partitioning partitioning;
    private final int minDepth;
    private final int[][] clauses;
    private final Sink sink;

    interface Sink {
        /** Takes an element, the position after its subtree, and the witnesses of each phrase. */
        void accept(long element, long end, List<? extends Witnesses> phrases);

        /** Takes the occurrences that had to be given positions. */
        void placed(Occurrences occurrences);
    }

    /** @param clauses for each, rarest first, the indexes of its phrases */
    PartitionDescent(
            SearchContext context,
            StoredDocument document,
            Partitioning partitioning,
            int minDepth,
            int[][] clauses,
            Sink sink) {
        this.context = context;
        this.document = document;
        this.partitioning = partitioning;
        this.minDepth = minDepth;
        this.clauses = clauses;
        this.sink = sink;
    }

    /** Takes the occurrences of each phrase in the whole document. Phrases of no clause only get witnesses. */
    void run(List<TaggedNodes> phrases) {
        visit(Branch.root(document), phrases);
    }

    /** Whether the element holds every clause, given the occurrences in it. */
    private boolean visit(Branch branch, List<TaggedNodes> phrases) {
        long occurrences = 0;
        for (int[] clause : clauses) {
            int size = sizeOf(clause, phrases);
            if (size == 0) {
                return false;
            }
            occurrences += size;
        }
        context.checkTime();
        int below = Math.max(branch.depth() + 1, minDepth);
        // The last digit skips as much without a list of the children, and with one clause every occurrence is in a
        // hit.
        Branches branches = below < partitioning.depth() && clauses.length > 1
                ? Branches.of(document, partitioning, branch, occurrences)
                : null;
        boolean foundBelow = branches == null ? searchBelow(branch, below, phrases) : visitEach(branches, phrases);
        if (!foundBelow && branch.depth() >= minDepth) {
            sink.accept(branch.element(), branch.end(), phrases);
        }
        return true;
    }

    private boolean visitEach(Branches branches, List<TaggedNodes> phrases) {
        List<Branch> children = branches.children();
        List<TaggedNodes[]> parts = new ArrayList<>(phrases.size());
        for (TaggedNodes phrase : phrases) {
            context.checkTime();
            parts.add(phrase.split(children.size(), branches));
        }
        boolean found = false;
        for (int child = 0; child < children.size(); child++) {
            List<TaggedNodes> inChild = new ArrayList<>(phrases.size());
            for (TaggedNodes[] part : parts) {
                inChild.add(part[child]);
            }
            found |= visit(children.get(child), inChild);
        }
        return found;
    }

    /** Whether an element in the branch, at this depth or deeper, holds every clause. */
    private boolean searchBelow(Branch branch, int depth, List<TaggedNodes> phrases) {
        LongPredicate wanted = tag -> true;
        if (clauses.length > 1 && partitioning.span(0) > 1) {
            MergedPartitions common = commonPartitions(branch, partitioning.span(depth), phrases);
            if (common.size() == 0) {
                return false;
            }
            wanted = common::contains;
        }
        List<Occurrences> placed = new ArrayList<>(phrases.size());
        for (TaggedNodes phrase : phrases) {
            Occurrences occurrences = phrase.place(context, document, wanted);
            placed.add(occurrences);
            sink.placed(occurrences);
        }
        List<Occurrences> lists = new ArrayList<>(clauses.length);
        for (int[] clause : clauses) {
            lists.add(
                    clause.length == 1
                            ? placed.get(clause[0])
                            : Occurrences.union(
                                    Arrays.stream(clause).mapToObj(placed::get).toList()));
        }
        return SmallestElements.find(
                context, document, partitioning, depth, lists, (element, end) -> sink.accept(element, end, placed));
    }

    /** Once none is left, the commoner clauses stay undecoded. */
    private MergedPartitions commonPartitions(Branch branch, long span, List<TaggedNodes> phrases) {
        int atMost = (int) Math.min(sizeOf(clauses[0], phrases), partitioning.span(branch.depth()) / span);
        MergedPartitions common = fill(new MergedPartitions(span, atMost), clauses[0], null, phrases);
        for (int clause = 1; clause < clauses.length && common.size() > 0; clause++) {
            common = fill(new MergedPartitions(span, common.size()), clauses[clause], common, phrases);
        }
        return common;
    }

    private MergedPartitions fill(
            MergedPartitions partitions, int[] clause, @Nullable MergedPartitions among, List<TaggedNodes> phrases) {
        for (int phrase : clause) {
            context.checkTime();
            phrases.get(phrase).addPartitions(partitions, among);
        }
        return partitions;
    }

    private static int sizeOf(int[] clause, List<TaggedNodes> phrases) {
        int size = 0;
        for (int phrase : clause) {
            size += phrases.get(phrase).size();
        }
        return size;
    }
}
