package io.sapwood.engine.watch;

import io.sapwood.engine.tree.Forest;
import io.sapwood.store.StoredCollection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What distinguishes two snapshots of a collection, worked out once for all standing queries. For one thread, while both
 * snapshots are open.
 */
public final class Difference {
    /** Past this many documents, telling who is affected would take longer than evaluating everything. */
    public static final int MAX_DOCUMENTS = 1_000;

    private final StoredCollection after;
    private final @Nullable List<DocumentDifference> documents;

    /** @param changed the names of the documents that may differ, or null if any may */
    public Difference(StoredCollection before, StoredCollection after, @Nullable Set<String> changed) {
        this.after = after;
        documents = changed == null || changed.size() > MAX_DOCUMENTS
                ? null
                : changed.stream()
                        .sorted(Forest::compareNames)
                        .map(name -> new DocumentDifference(
                                name,
                                before.entry(name).map(before::open),
                                after.entry(name).map(after::open)))
                        .toList();
    }

    StoredCollection after() {
        return after;
    }

    /** In name order; null if anything may have changed. */
    @Nullable
    List<DocumentDifference> documents() {
        return documents;
    }
}
