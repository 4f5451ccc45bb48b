package io.sapwood.mirror;

import java.sql.Blob;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** Reads a mirror as its users do, over plain JDBC. */
public record Tables(String url) {
    private static final String OF_DOCUMENT = " left join sapwood.documents d on d.id = t.document";
    private static final String OF_PATH = OF_DOCUMENT + " left join sapwood.paths p on p.id = t.path";
    private static final String NODE =
            "d.name, t.id, t.parent, p.xpath, p.uri, t.prefix, t.content, t.number, t.bucket_start";

    /** Each row as its columns with " | " between. */
    public List<String> select(String sql) {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement();
                ResultSet results = statement.executeQuery(sql)) {
            List<String> rows = new ArrayList<>();
            while (results.next()) {
                List<String> row = new ArrayList<>();
                for (int column = 1; column <= results.getMetaData().getColumnCount(); column++) {
                    Object value = results.getObject(column);
                    value = value instanceof Blob ? results.getBytes(column) : value;
                    row.add(value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : String.valueOf(value));
                }
                rows.add(String.join(" | ", row));
            }
            return rows;
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    void change(String... statements) {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            for (String sql : statements) {
                statement.execute(sql);
            }
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Every row of content, sorted, and without the ids that the database has chosen. */
    public List<String> content() {
        return content(hasBlocks());
    }

    boolean hasBlocks() {
        return !url.startsWith("jdbc:duckdb:");
    }

    List<String> content(boolean withBlocks) {
        return Stream.of(
                        "select name, version, nodes from sapwood.documents",
                        "select " + NODE + ", t.bucket_end from sapwood.nodes t" + OF_PATH,
                        "select " + NODE + " from sapwood.attributes t" + OF_PATH,
                        "select d.name, t.node, t.place, t.word, t.form, t.element, t.detached from sapwood.words t"
                                + OF_DOCUMENT,
                        "select d.name, t.block from sapwood.blocks t" + OF_DOCUMENT)
                .filter(sql -> withBlocks || !sql.contains("sapwood.blocks"))
                .flatMap(sql -> select(sql).stream())
                .sorted()
                .toList();
    }
}
