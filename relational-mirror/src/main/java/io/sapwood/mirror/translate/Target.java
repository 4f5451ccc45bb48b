package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.PathTable;
import io.sapwood.mirror.table.Session;
import io.sapwood.model.catalog.CollectionInfo;
import org.jspecify.annotations.Nullable;

/**
 * What a query is asked of.
 *
 * @param document the name of the context item, if there is one
 */
public record Target(
        Session session,
        CollectionInfo collection,
        PathTable paths,
        @Nullable String document) {}
