package io.sapwood.mirror.table;

import io.sapwood.model.node.NodeKind;

/** The tables whose rows belong to a document, as they are written. */
public enum Table {
    NODES(
            Sql.of("nodes"),
            Sql.of("id"),
            Sql.of("document, id, parent, path, prefix, bucket_start, content, number, bucket_end")),
    ATTRIBUTES(
            Sql.of("attributes"),
            Sql.of("id"),
            Sql.of("document, id, parent, path, prefix, bucket_start, content, number")),
    WORDS(Sql.of("words"), Sql.of("node"), Sql.of("document, node, place, word, element, detached, form")),
    WORD_RUNS(Sql.of("word_runs"), Sql.of("node"), Sql.of("document, node, place, element, words, forms, detached")),
    BLOCKS(Sql.of("blocks"), Sql.of("block"), Sql.of("document, block, digests"));

    private final Sql name;
    private final Sql key;
    private final Sql columns;

    Table(Sql name, Sql key, Sql columns) {
        this.name = name;
        this.key = key;
        this.columns = columns;
    }

    /** Where nodes of a kind are. */
    public static Table of(NodeKind kind) {
        return kind.inStartTag() ? ATTRIBUTES : NODES;
    }

    public Sql sql() {
        return Sql.of("sapwood.%s", name);
    }

    /** The column by which a document's rows are deleted. */
    public Sql key() {
        return key;
    }

    String plainName() {
        return name.text();
    }

    /** In the order of the table, which is that of the values that are appended to it. */
    Sql columns() {
        return columns;
    }
}
