package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Direction;
import io.sapwood.mirror.table.Sql;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A sequence of stored nodes. Steps are gathered in it for as long as the paths alone can tell where they lead, and a
 * table is joined only when something needs the nodes' own rows.
 */
sealed interface SqlNodes {
    Set<Integer> paths();

    /**
     * All nodes on the paths in some documents.
     *
     * @param documents null for the whole collection, and else what follows a column of document ids to choose them
     */
    record Anywhere(Set<Integer> paths, @Nullable Sql documents, boolean manyDocuments) implements SqlNodes {}

    /** The nodes of a table that has been joined. */
    record Joined(NodeAlias row, Order order) implements SqlNodes {
        @Override
        public Set<Integer> paths() {
            return row.paths();
        }
    }

    /** Those on the paths that an axis reaches from joined ones. Here the descendant axes reach attributes too. */
    record Related(Joined from, Direction axis, Set<Integer> paths) implements SqlNodes {}
}
