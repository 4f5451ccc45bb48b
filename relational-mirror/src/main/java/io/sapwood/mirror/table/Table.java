package io.sapwood.mirror.table;

import io.sapwood.model.node.NodeKind;

public enum Table {
    NODES(Sql.of("sapwood.nodes"), Sql.of("id")),
    ATTRIBUTES(Sql.of("sapwood.attributes"), Sql.of("id")),
    WORDS(Sql.of("sapwood.words"), Sql.of("node")),
    BLOCKS(Sql.of("sapwood.blocks"), Sql.of("block"));

    private final Sql sql;
    private final Sql key;

    Table(Sql sql, Sql key) {
        this.sql = sql;
        this.key = key;
    }

    /** Where nodes of a kind are. */
    public static Table of(NodeKind kind) {
        return kind.inStartTag() ? ATTRIBUTES : NODES;
    }

    public Sql sql() {
        return sql;
    }

    /** The column that follows {@code document} in the primary key. */
    public Sql key() {
        return key;
    }
}
