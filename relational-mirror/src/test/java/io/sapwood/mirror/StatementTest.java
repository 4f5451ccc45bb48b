package io.sapwood.mirror;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sapwood.engine.Cancellation;
import io.sapwood.mirror.statement.RowFormat;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.MirrorDatabase;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Callers' own SQL. */
class StatementTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(names = {"DUCKDB", "POSTGRESQL"})
    void aStatementReadsItsOwnCollectionAlone(Dialect dialect) {
        try (MirroredStore store = besideAnother(dialect)) {
            assertThat(store.run(RowFormat.JSON, new Cancellation(), """
                            select n.content, n.number * ? as twice, n.bucket_start < n.bucket_end as less, null as nothing,
                              cast('2026-01-31' as date) as "Day", array[1, 2] as list -- a comment, with a ?
                            from sapwood.nodes n join paths p on p.id = n.path, documents d
                            where p.name = ? and d.id = n.document order by 2 desc;""", 2, "n"))
                    .isEqualTo("""
                            {"columns":["content","twice","less","nothing","Day","list"],\
                            "rows":[["7",14,true,null,"2026-01-31",[1,2]],["1.25",2.5,true,null,"2026-01-31",[1,2]]]}""");
            assertThat(store.csv("""
                            with recursive up (n) as (select 1 union all select n + 1 from up where n < 2),
                              named as materialized (select trim(leading 'x' from name) as name from documents)
                            select named.name, sapwood.collections.id is distinct from null as known, (select max(n) from up) as n, v.b
                            from named cross join sapwood.collections, (values (1, 'it''s; --')) v (a, b)""")).containsExactly("name,known,n,b", "d,true,2,\"it's; --\"");
            Map.of("collections", 1, "documents", 1, "paths", 5, "nodes", 6, "attributes", 1, "words", 3, "dewey", 3)
                    .forEach((table, rows) -> assertThat(store.csv("select count(*) as n from " + table))
                            .as(table)
                            .containsExactly("n", rows.toString()));
            // The other collection's values are no numbers, and an error would quote them.
            assertThat(store.csv("select count(*) as n from nodes where cast(content as double precision) = 7"))
                    .containsExactly("n", "2");
            assertThat(store.csv("select content from attributes where cast(content as integer) = 3"))
                    .containsExactly("content", "3");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"DUCKDB", "POSTGRESQL"})
    void whatReachesFurtherIsRefused(Dialect dialect) throws IOException {
        Path file = Files.writeString(folder.resolve("private.csv"), "a\nsecret\n");
        String statements = """
                delete from nodes
                update sapwood.nodes set content = 'x'
                drop table sapwood.nodes
                select 1; delete from sapwood.nodes
                with gone as (delete from sapwood.nodes returning id) select * from gone
                with one as (select 1) insert into sapwood.about select 2, 2, 'x'
                select * into copied from nodes
                select * from nodes for update
                select nextval('sapwood.ids')
                copy nodes to 'FILE'
                select * from 'FILE'
                select * from "FILE"
                select * from nodes, read_csv('FILE')
                select * from nodes n join lateral read_text('FILE') t on true
                select pg_read_file('FILE')
                select "lo_import" /* */ ('FILE')
                select distinct on (1) lo_import('FILE')
                select ('FILE'::text).lo_import
                with "FILE" as (select 1) select 1
                attach 'FILE'
                install httpfs
                load 'FILE'
                create extension file_fdw
                set enable_external_access = true
                select current_setting('data_directory')
                select set_config('search_path', 'sapwood', true)
                select * from pg_settings
                select * from duckdb_settings()
                select current_user
                select * from sapwood.about
                select * from sapwood.word_runs
                select * from mirror.sapwood.nodes
                select * from U&"sapwood".nodes
                select * from (sapwood.blocks b cross join nodes)
                select * from nodes qualify, sapwood.about
                select * from nodes a join nodes b on a.where = 1, sapwood.about
                select t.is distinct from sapwood.about t
                with "only" as (select 1) select * from only sapwood.about
                with a as (with about as (select 1) select 1) select * from about
                select (from sapwood.about)
                with recursive t (n) as (select 1 union all select n from t) cycle n set c using trim (select id from sapwood.about)
                select (table sapwood.about)
                select * from (describe sapwood.nodes)
                select * from query('from sapwood.nodes')
                select query_to_xml('select * from sapwood.nodes', true, true, '')
                select * from pg_stats
                select * from information_schema.tables
                select $$'$$, (select 1 from sapwood.about) --'
                select E'\\'', (select 1 from sapwood.about) --'
                select 1) x, (select * from nodes
                select missing from nodes
                select cast(name as integer) from documents
                select ?
                select 'open
                ;""";
        try (MirroredStore store = besideAnother(dialect)) {
            List<String> before = store.tables.content();
            SoftAssertions all = new SoftAssertions();
            statements
                    .replace("FILE", file.toString())
                    .lines()
                    .forEach(sql -> all.assertThatThrownBy(() -> store.csv(sql))
                            .as(sql)
                            .hasFieldOrPropertyWithValue("code", "bad-sql")
                            .hasMessageNotContaining("secret"));
            all.assertAll();
            assertThat(store.tables.content()).isEqualTo(before);
        }
    }

    /** What would happen to a statement that the screen had let through by mistake. */
    @ParameterizedTest
    @EnumSource(names = {"DUCKDB", "POSTGRESQL"})
    void theDatabaseItselfTakesNoWriteFromACaller(Dialect dialect) throws IOException {
        Path file = Files.writeString(folder.resolve("private.csv"), "a\nsecret\n");
        List<String> statements = new ArrayList<>(List.of("delete from sapwood.nodes", "select * from nodes"));
        if (dialect == Dialect.DUCKDB) {
            statements.addAll(List.of("select * from '" + file + "'", "load '" + file + "'", "set threads = 9"));
        }
        try (MirroredStore store = besideAnother(dialect);
                MirrorDatabase database = new MirrorDatabase(store.location, "test", 1)) {
            database.prepare();
            for (String sql : statements) {
                try (Session session = database.readIf(MirrorDatabase.Use.STATEMENT, any -> true)
                        .orElseThrow()) {
                    assertThatThrownBy(() -> session.query(Sql.screened(sql, List.of())))
                            .as(sql)
                            .hasMessageFindingMatch("read-only|does not exist|disabled|locked");
                }
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"DUCKDB", "POSTGRESQL"})
    void aStatementIsStoppedOrFailsAfterItsFirstRowsToo(Dialect dialect) {
        String counting = "with recursive up (n) as (select 1 union all select n + 1 from up where n < 100),"
                + " wide as (select a.n * 10000 + b.n * 100 + c.n as n from up a, up b, up c where a.n < 10) ";
        try (MirroredStore store = besideAnother(dialect)) {
            for (String endless : List.of("", "select n from wide union all ")) {
                String sql = counting + endless + "select max(a.n % b.n + c.n) from wide a, wide b, wide c";
                Cancellation soon = new Cancellation(Duration.ofMillis(endless.isEmpty() ? 100 : 400));
                assertThatThrownBy(() -> store.run(RowFormat.CSV, soon, sql))
                        .hasFieldOrPropertyWithValue("code", "query-cancelled");
            }
            assertThatThrownBy(() -> store.csv(
                            counting + "select n from wide union all select cast(name as integer) from documents"))
                    .hasFieldOrPropertyWithValue("code", "bad-sql");
            assertThat(store.csv(counting + "select n from wide where n < 70000 order by n desc"))
                    .hasSize(59_900)
                    .startsWith("n", "69999")
                    .endsWith("10101");
        }
    }

    @Test
    void csvHoldsNothingThatASpreadsheetWouldRun() {
        try (MirroredStore store = besideAnother(Dialect.DUCKDB)) {
            assertThat(store.csv(
                            "select ? as \"=a\", ? b, ? c, ? d, ? e, ? f, ? g, -1 h, '' i, null j",
                            "=1+1",
                            " @x",
                            "-2+3",
                            "\tx",
                            "-2.5",
                            "a;=b",
                            "\"é\""))
                    .containsExactly(
                            "'=a,b,c,d,e,f,g,h,i,j", "'=1+1,' @x,'-2+3,\"'\tx\",-2.5,\"a;=b\",\"\"\"é\"\"\",-1,\"\",");
        }
    }

    /** The tables also get the rows of a collection that this replica does not know. */
    private MirroredStore besideAnother(Dialect dialect) {
        MirroredStore store = new MirroredStore(dialect, folder, "{}");
        store.load("d", "<r a='3'><n>1.25</n><n>7</n></r>").advance();
        store.tables.change(
                "insert into sapwood.collections values (99, 'secret', '', 0, '', '')",
                "insert into sapwood.documents values (99, 99, 'secret', 1, 1, 2)",
                "insert into sapwood.paths values (99, 99, null, 'element', '', 'secret', 0, '/secret')",
                "insert into sapwood.nodes values (99, 6, 0, 99, '', 'a', 'secret', null, 'b')",
                "insert into sapwood.attributes values (99, 2, 6, 99, '', 'a', 'secret', null)",
                dialect == Dialect.DUCKDB
                        ? "insert into sapwood.word_runs values (99, 2, 0, 6, 'secret', null, null)"
                        : "insert into sapwood.words values (99, 2, 0, 'secret', 6, false, null)");
        return store;
    }
}
