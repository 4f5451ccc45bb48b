package io.sapwood.mirror.statement;

import io.sapwood.mirror.table.Sql;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * One collection's part of each table, as a query. A database may try a caller's condition on a row before it has found that
 * the row is another collection's, and would quote the value if that fails. So such a row's values are null from the start.
 */
final class OwnTables {
    private OwnTables() {}

    /** By name. */
    static Map<String, Sql> of(long collection) {
        Sql id = Sql.number(collection);
        Sql owned = Sql.of("collection = %s", id);
        Sql byPath = Sql.of("path in (select id from sapwood.paths where %s)", owned);
        Sql byDocument = Sql.of("document in (select id from sapwood.documents where %s)", owned);
        Sql place = Sql.of("document, id, parent, path");
        Sql value = Sql.of(
                "%s, bucket_start, %s, %s",
                hidden(Sql.of("prefix")), hidden(Sql.of("content")), hidden(Sql.of("number")));
        Map<String, Sql> tables = new LinkedHashMap<>();
        tables.put(
                "collections",
                part(Sql.of("collections"), Sql.of("id = %s", id), Sql.of("id, %s", hidden(Sql.of("name")))));
        tables.put(
                "documents",
                part(Sql.of("documents"), owned, Sql.of("id, collection, %s, version, nodes", hidden(Sql.of("name")))));
        tables.put(
                "paths",
                part(
                        Sql.of("paths"),
                        owned,
                        Sql.of(
                                "id, collection, parent, kind, %s, %s, depth, %s",
                                hidden(Sql.of("uri")), hidden(Sql.of("name")), hidden(Sql.of("xpath")))));
        tables.put("nodes", part(Sql.of("nodes"), byPath, Sql.of("%s, %s, bucket_end", place, value)));
        tables.put("attributes", part(Sql.of("attributes"), byPath, Sql.of("%s, %s", place, value)));
        tables.put(
                "words",
                part(
                        Sql.of("words"),
                        byDocument,
                        Sql.of(
                                "document, node, place, %s, element, %s",
                                hidden(Sql.of("word")), hidden(Sql.of("form")))));
        tables.put("dewey", part(Sql.of("dewey"), byDocument, Sql.of("document, id, %s", hidden(Sql.of("dewey")))));
        return tables;
    }

    private static Sql part(Sql table, Sql isOwn, Sql columns) {
        return Sql.of("select %s from (select *, %s as own from sapwood.%s) marked where own", columns, isOwn, table);
    }

    private static Sql hidden(Sql column) {
        return Sql.of("case when own then %s end as %s", column, column);
    }
}
