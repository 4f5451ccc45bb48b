package io.sapwood.engine.words;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.IntObjectHashMap;
import com.carrotsearch.hppc.LongArrayList;
import io.sapwood.engine.navigate.SetSteps;
import io.sapwood.engine.plan.Direction;
import io.sapwood.engine.search.IndexedWords;
import io.sapwood.engine.search.Query;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.NodeSet;
import io.sapwood.engine.vector.Nodes;
import io.sapwood.engine.vector.Selection;
import io.sapwood.store.column.Column;
import io.sapwood.store.column.Columns;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.Position;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.sf.saxon.om.NodeInfo;
import org.jspecify.annotations.Nullable;

/**
 * Tells from the word index which stored nodes hold one search. Its occurrences become sets of nodes in the columns, and
 * are joined upward once for each path that is asked about. Safe for any thread.
 */
public final class WordHolders {
    /** Reading a small node costs about as much as looking so many postings up. */
    private static final int POSTINGS_PER_NODE = 128;

    /** So many small nodes are read without asking what the index has. */
    private static final int FEW_NODES = 8;

    private final Forest forest;
    private final ColumnTrees trees;
    private final Query query;
    private final Predicate<NodeInfo> byReading;
    private final Scope everywhere = new Scope(null);

    /** Of the request's document, which spares the postings of all others. */
    private final @Nullable Scope context;

    WordHolders(Forest forest, Query query, Predicate<NodeInfo> byReading) {
        this.forest = forest;
        this.query = query;
        this.byReading = byReading;
        trees = requireNonNull(forest.columnTrees());
        StoredTree document = forest.context();
        context = document == null ? null : new Scope(document.document().entry());
    }

    public NodeSet among(NodeSet nodes) {
        NodeSet whole = nodes.keep((path, selection) -> mayCutFlows(path) ? Selection.NONE : selection);
        NodeSet held = (context != null && context.covers(whole) ? context : everywhere).among(whole);
        return whole.size() == nodes.size() ? held : held.union(read(nodes.except(whole)));
    }

    /** The index has the words of whole flows, and such a node only those of its part. */
    private boolean mayCutFlows(int path) {
        List<String> inlineElements = forest.settings().inlineElements();
        PathDictionary paths = trees.paths();
        return !inlineElements.isEmpty()
                && path != PathDictionary.ROOT
                && switch (paths.kind(path)) {
                    case TEXT -> true;
                    case ELEMENT ->
                        inlineElements.contains(paths.name(paths.nameId(path)).local());
                    default -> false;
                };
    }

    private NodeSet read(NodeSet nodes) {
        return nodes.keep((path, selection) -> Selection.of(Arrays.stream(selection.toArray())
                .filter(index -> byReading.test(trees.node(path, index)))
                .toArray()));
    }

    /** Whether each ends in its own block or the next. */
    private boolean areSmall(NodeSet nodes) {
        for (int at = 0; at < nodes.pathCount(); at++) {
            for (int index : nodes.selectionAt(at).toArray()) {
                StoredNode node = trees.node(nodes.pathAt(at), index);
                if (Position.ordinal(node.tree().subtreeEnd(node.position())) > Position.ordinal(node.position()) + 1) {
                    return false;
                }
            }
        }
        return true;
    }

    /** What is known of one document, or of all. */
    private final class Scope {
        private final @Nullable DocumentEntry only;
        private final IntObjectHashMap<Selection> byPath = new IntObjectHashMap<>();
        private @Nullable IndexedWords index;
        private @Nullable List<NodeSet> occurrences;
        private long nodesRead;

        Scope(@Nullable DocumentEntry only) {
            this.only = only;
        }

        boolean covers(NodeSet nodes) {
            Columns columns = trees.columns();
            int document = columns.document(requireNonNull(only).name());
            return IntStream.range(0, nodes.pathCount()).allMatch(at -> {
                Column column = columns.column(nodes.pathAt(at));
                Selection selection = nodes.selectionAt(at);
                return column.place(selection.from()) >= columns.documentStart(document)
                        && column.place(selection.to() - 1) < columns.documentStart(document + 1);
            });
        }

        /** Reads the nodes instead, for as long as all that reading has cost less than the postings would. */
        synchronized NodeSet among(NodeSet nodes) {
            long total = nodesRead + nodes.size();
            if (occurrences == null
                    && (total <= FEW_NODES || total * POSTINGS_PER_NODE < index().postings())
                    && areSmall(nodes)) {
                nodesRead = total;
                return read(nodes);
            }
            join(nodes.keep((path, selection) -> byPath.containsKey(path)
                    ? Selection.NONE
                    : Selection.range(0, trees.columns().column(path).size())));
            return nodes.keep((path, selection) -> selection.intersect(byPath.get(path)));
        }

        private void join(NodeSet columns) {
            NodeSet held = columns;
            for (int[] clause : query.members()) {
                NodeSet candidates = held;
                held = Arrays.stream(clause)
                        .mapToObj(phrase -> holding(candidates, phrase))
                        .reduce(NodeSet::union)
                        .orElseThrow();
            }
            for (int phrase = query.wanted().size(); phrase < query.phrases().size(); phrase++) {
                held = held.except(holding(held, phrase));
            }
            for (int at = 0; at < columns.pathCount(); at++) {
                byPath.put(columns.pathAt(at), held.on(columns.pathAt(at)));
            }
        }

        private NodeSet holding(NodeSet nodes, int phrase) {
            return nodes.size() == 0
                    ? nodes
                    : SetSteps.reaching(
                            nodes, Direction.DESCENDANT_OR_SELF, occurrences().get(phrase));
        }

        private IndexedWords index() {
            if (index == null) {
                index = new IndexedWords(requireNonNull(forest.collection()), forest.settings(), only, query);
            }
            return index;
        }

        private List<NodeSet> occurrences() {
            if (occurrences == null) {
                Columns columns = trees.columns();
                List<LongArrayList> places = Stream.generate(LongArrayList::new)
                        .limit(query.phrases().size())
                        .toList();
                index().forEachDocument((document, positions) -> {
                    int number = columns.document(document.name());
                    for (int phrase = 0; phrase < positions.length; phrase++) {
                        Declined.unlessWithin(
                                (long) places.get(phrase).size() + positions[phrase].length, Declined.MAX_ITEMS);
                        for (long position : positions[phrase]) {
                            places.get(phrase).add(columns.placeOf(number, position));
                        }
                    }
                });
                occurrences = places.stream()
                        .map(each -> Nodes.at(trees, each.toArray()).toSet())
                        .toList();
            }
            return occurrences;
        }
    }
}
