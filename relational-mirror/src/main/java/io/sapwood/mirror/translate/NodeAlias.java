package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.table.Table;
import java.util.Set;

/**
 * A table in a statement's {@code from}, which stands for one node at a time.
 *
 * @param paths those that the node may lie on
 */
record NodeAlias(Sql alias, Table table, Set<Integer> paths) {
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

    /** That this node lies in the other, or with {@code orSelf} is it. */
    Sql isWithin(NodeAlias other, boolean orSelf, Dialect dialect) {
        return dialect.between(
                new Dialect.Spot(document(), start()),
                new Dialect.Spot(other.document(), other.start()),
                new Dialect.Spot(other.document(), other.end()),
                orSelf);
    }

    /** That this node is the other. */
    Sql is(NodeAlias other) {
        return Sql.of("(%s = %s and %s = %s)", document(), other.document(), id(), other.id());
    }
}
