package io.sapwood.engine.pairs;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.join.JoinAlgorithm;
import io.sapwood.engine.join.JoinCosts;
import io.sapwood.engine.join.Pairs;
import io.sapwood.engine.join.StructuralJoin;
import io.sapwood.model.json.Json;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.column.Column;
import io.sapwood.store.column.Columns;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.Stream;

/** One run of a {@link JoinRequest} on a collection, document by document in the order of their names. */
final class CollectionJoin {
    /** Passing over a document costs about as much as this many nodes do. */
    private static final int DOCUMENT_STEPS = 64;

    private final StoredCollection collection;
    private final JoinRequest request;
    private final StructuralJoin join;
    private final Stream<DocumentEntry> entries;
    private final Map<JoinAlgorithm, Long> documentsJoined = new EnumMap<>(JoinAlgorithm.class);
    private JoinCosts costs = new JoinCosts(0, 0, 0);
    private long documentsSkipped;
    private long documentsOnColumns;

    /** Throws if the request names a document that the collection does not have. */
    CollectionJoin(StoredCollection collection, JoinRequest request) {
        this.collection = collection;
        this.request = request;
        String name = request.document();
        entries = name == null
                ? collection.entries()
                : Stream.of(collection.entry(name).orElseThrow(() -> StoredCollection.notFound(name)));
        PathDictionary paths = collection.paths();
        join = new StructuralJoin(
                        request.ancestor().resolve(paths), request.descendant().resolve(paths), request.relation())
                .narrowed(paths);
    }

    /**
     * Gives the sink the pairs up to the request's limit, and returns the number of all. To be called once.
     *
     * @param checkpoint is run now and then, and ends the join by throwing
     */
    long run(Pairs.Sink sink, Runnable checkpoint) {
        try (Columns columns = request.algorithm() == JoinAlgorithm.AUTO ? collection.columns(false) : null) {
            ColumnJoin onColumns = columns == null ? null : ColumnJoin.of(columns, join);
            if (columns != null && onColumns != null) {
                return run(columns, onColumns, sink, checkpoint);
            }
        }
        Pairs pairs = new Pairs(request.limit(), sink, checkpoint);
        if (!join.descendants().isEmpty()) {
            entries.forEachOrdered(entry -> join(entry, pairs));
        }
        return pairs.count();
    }

    private long run(Columns columns, ColumnJoin onColumns, Pairs.Sink sink, Runnable checkpoint) {
        checkpoint.run();
        String name = request.document();
        Column roots = columns.column(PathDictionary.ROOT);
        int first = name == null ? 0 : columns.document(name);
        int end = name == null ? roots.size() : first + 1;
        documentsOnColumns = (long) end - first;
        long count = 0;
        for (int index = first; index < end; index++) {
            if (count >= request.limit() && name == null) {
                return count + onColumns.count(roots.place(index), columns.size());
            }
            int document = index;
            count += onColumns.run(
                    index,
                    () -> collection.open(columns.documentName(document)),
                    request.limit() - count,
                    sink,
                    checkpoint);
        }
        return count;
    }

    /** What {@link #run} did, for a caller who asked to have it explained. */
    ObjectNode plan() {
        ObjectNode plan = Json.object()
                .put("ancestorPaths", join.ancestors().toBitSet().cardinality())
                .put("descendantPaths", join.descendants().toBitSet().cardinality())
                .put("documentsSkipped", documentsSkipped);
        ObjectNode joined = plan.putObject("documentsJoined");
        documentsJoined.forEach((algorithm, documents) -> joined.put(algorithm.toString(), documents));
        if (documentsOnColumns > 0) {
            joined.put("columns", documentsOnColumns);
        }
        plan.putObject("estimatedCosts")
                .put(JoinAlgorithm.BLOCK_MERGE.toString(), Math.round(costs.blockMerge()))
                .put(JoinAlgorithm.BLOCK_PATH_MERGE.toString(), Math.round(costs.blockPathMerge()))
                .put(JoinAlgorithm.STACK_TREE.toString(), Math.round(costs.stackTree()));
        return plan;
    }

    private void join(DocumentEntry entry, Pairs pairs) {
        pairs.worked(DOCUMENT_STEPS);
        if (!entry.mayHold(join.descendants()) || !entry.mayHold(join.ancestors())) {
            documentsSkipped++;
            return;
        }
        StoredDocument document = collection.open(entry);
        JoinCosts estimate = JoinCosts.estimate(join, document);
        JoinAlgorithm algorithm = request.algorithm() == JoinAlgorithm.AUTO ? estimate.cheapest() : request.algorithm();
        costs = costs.plus(estimate);
        documentsJoined.merge(algorithm, 1L, Long::sum);
        join.run(document, algorithm, pairs);
    }
}
