package io.sapwood.engine.tree;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.store.StoredCollection;

/** The other collections that a query may read. */
public interface Neighbours {
    record Neighbour(StoredCollection documents, Settings settings) {}

    Neighbours NONE = name -> {
        throw ErrorCode.BAD_REQUEST.error(
                "Updates and standing queries read only their own collection, and so not \"" + name + "\".");
    };

    /** Throws the refusal if there is none of this name, or the caller may not read it. */
    Neighbour open(String name);
}
