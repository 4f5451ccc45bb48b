package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.table.Table;
import java.util.Set;

/**
 * A table in a statement's {@code from}, which stands for one node at a time.
 *
 * @param paths those that the node may lie on
 */
record Row(Sql alias, Table table, Set<Integer> paths) {
    Sql document() {
        return Sql.of("%s.document", alias);
    }

    Sql id() {
        return Sql.of("%s.id", alias);
    }

    Sql parent() {
        return Sql.of("%s.parent", alias);
    }

    Sql path() {
        return Sql.of("%s.path", alias);
    }

    Sql prefix() {
        return Sql.of("%s.prefix", alias);
    }

    Sql start() {
        return Sql.of("%s.bucket_start", alias);
    }

    Sql end() {
        return table == Table.ATTRIBUTES ? start() : Sql.of("%s.bucket_end", alias);
    }

    Sql content() {
        return Sql.of("%s.content", alias);
    }

    Sql number() {
        return Sql.of("%s.number", alias);
    }

    /** That this node is the other, or lies in it. */
    Sql isWithin(Row other) {
        return Sql.of(
                "%s = %s and %s between %s and %s", document(), other.document(), start(), other.start(), other.end());
    }
}
