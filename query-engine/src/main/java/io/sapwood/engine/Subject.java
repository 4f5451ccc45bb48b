package io.sapwood.engine;

import io.sapwood.engine.sandbox.Sandbox;
import io.sapwood.engine.spread.Scatter;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.Neighbours;
import io.sapwood.model.catalog.Library;
import io.sapwood.model.catalog.Settings;
import io.sapwood.store.StoredCollection;
import org.jspecify.annotations.Nullable;

/**
 * What a query may read.
 *
 * @param shards null if the documents lie in one store
 */
public record Subject(
        StoredCollection documents,
        Settings settings,
        Library library,
        Neighbours neighbours,
        @Nullable Scatter shards) {
    public Subject(StoredCollection documents, Settings settings, Library library, Neighbours neighbours) {
        this(documents, settings, library, neighbours, null);
    }

    /** A collection without resources or neighbours. */
    public static Subject of(StoredCollection documents, Settings settings) {
        return new Subject(documents, settings, Library.NONE, Neighbours.NONE);
    }

    Forest forest(Sandbox sandbox, @Nullable String document) {
        return Forest.of(sandbox, documents, settings, document);
    }
}
