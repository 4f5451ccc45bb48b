package io.sapwood.mirror;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.engine.Cancellation;
import io.sapwood.engine.TestQueries;
import io.sapwood.mirror.statement.RowFormat;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.view.SqlView;
import io.sapwood.model.json.Json;
import io.sapwood.model.node.RandomXml;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ViewTest {
    private static final String PEOPLE = """
            <site xmlns:x="urn:it's.x"><people town="Leith">
              <person id="p1" x:vip="true"><name>Ann <b>Lee</b></name><zip>0131</zip><profile income=" 12.50 "><age>41</age></profile>
                <born>1984-02-29</born><lastSeen>2026-01-02T03:04:05+01:00</lastSeen><phone>1</phone><phone>2</phone></person>
              <person id="p2"><name>Bo</name><zip>2</zip><profile income="7"><age/><id>1e3</id></profile>
                <lastSeen>2026-01-02T03:04:05</lastSeen></person>
            </people></site>""";

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(names = {"DUCKDB", "POSTGRESQL"})
    void columnsAreProposedAndTypedAndStayCurrent(Dialect dialect) {
        try (MirroredStore store = new MirroredStore(dialect, folder, "{}")) {
            store.load("a", PEOPLE).advance();
            assertThat(store.define("persons", "{`rows`: `//person`}"))
                    .containsExactly(
                            "id TEXT @id",
                            "vip BOOLEAN @Q{urn:it's.x}vip",
                            "b TEXT name/b",
                            "zip TEXT zip",
                            "income DECIMAL profile/@income",
                            "age INTEGER profile/age",
                            "born DATE born",
                            "last_seen TIMESTAMP lastSeen",
                            "profile_id DOUBLE profile/id");
            store.define("names", """
                    {`rows`: `/site/*/person`, `columns`: [{`name`: `name`, `path`: `name`}, {`name`: `phone`, `path`: `phone`, `type`: `integer`},
                      {`name`: `town`, `path`: `../@town`}, {`name`: `file`, `path`: `.`, `type`: `document`}, {`name`: `mail`, `path`: `mail/text()`}]}""");
            store.load(
                            "b",
                            "<site><more><person id='p3'><born>1983-02-29</born><profile income='much'/><mail>m</mail></person></more></site>")
                    .advance();

            assertThat(store.csv("select * from persons order by id"))
                    .containsExactly(
                            "id,vip,b,zip,income,age,born,last_seen,profile_id",
                            "p1,true,Lee,0131,12.5,41,1984-02-29,2026-01-02T02:04:05Z,",
                            "p2,,,2,7,,,2026-01-02T03:04:05Z,1000",
                            "p3,,,,,,,,");
            // Only the columns that a statement names are computed, unless it can reach others too.
            assertThat(store.csv("select count(*) as n, max(p.age) as age from persons p"))
                    .containsExactly("n,age", "3,41");
            assertThat(store.csv("select max(c) as c from names n (a, b, c)")).containsExactly("c", "Leith");
            assertThat(store.csv("select cast(n as varchar) as t from names n where phone = 1")
                            .get(1))
                    .contains("Leith");
            assertThat(store.csv("select count(*) as n from names a natural join names b"))
                    .containsExactly("n", "0");
            assertThat(store.csv("select * from names order by file, name"))
                    .containsExactly("name,phone,town,file,mail", "Ann Lee,1,Leith,a,", "Bo,,Leith,a,", ",,,b,m");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"DUCKDB", "POSTGRESQL"})
    void aViewHasTheValuesThatXQueryFindsBeforeAndAfterEdits(Dialect dialect) {
        try (MirroredStore store = new MirroredStore(dialect, folder, "{\"blockSize\": 8}")) {
            store.load("d", new RandomXml(new Random(dialect.ordinal())).document(80))
                    .advance();
            List<String> paths = List.of(".", "@x", "*/@*", "b", "../*:c", "*/text()");
            store.define(
                    "v",
                    IntStream.range(0, paths.size())
                            .mapToObj(at -> "{`name`: `c" + at + "`, `path`: `" + paths.get(at) + "`}")
                            .collect(Collectors.joining(", ", "{`rows`: `*//*`, `columns`: [", "]}")));
            String query = paths.stream()
                    .map(path -> "((" + path + ")[1]/string(), 'null')[1]")
                    .collect(Collectors.joining(", ", "//*//* ! string-join((", "), '|')"));
            for (int round = 0; round < 2; round++) {
                JsonNode reply = Json.parse(store.run(RowFormat.JSON, new Cancellation(), "select * from v")
                        .getBytes(UTF_8));
                assertThat(reply.get("rows")
                                .valueStream()
                                .map(row ->
                                        row.valueStream().map(JsonNode::asText).collect(Collectors.joining("|"))))
                        .isNotEmpty()
                        .containsExactlyInAnyOrderElementsOf(
                                store.queries.json(TestQueries.request(query)).findValuesAsText("value"));
                store.edit("d", 8);
                store.advance();
            }
        }
    }

    @Test
    void onPostgresAnyProgramSeesTheViews() {
        String listed = "select table_name from information_schema.views where table_schema = 'sapwood' order by 1";
        try (MirroredStore store = new MirroredStore(Dialect.POSTGRESQL, folder, "{}")) {
            store.load("a", PEOPLE).advance();
            store.define("v", "{`rows`: `person`, `columns`: [{`name`: `id`, `path`: `@id`}]}");
            store.store("broken", "{}");
            store.advance();
            assertThat(store.tables.select("select * from sapwood.\"test.v\" order by 1"))
                    .containsExactly("p1", "p2");
            assertThatThrownBy(() -> store.csv("select * from broken"))
                    .hasMessageContaining("views/broken.sqlview defines no view");

            // A user's view that depends on it keeps it as it is, and the mirror goes on.
            store.tables.change("create view mine as select * from sapwood.\"test.v\"");
            store.define(
                    "v", "{`rows`: `person`, `columns`: [{`name`: `age`, `path`: `profile/age`, `type`: `integer`}]}");
            store.advance();
            assertThat(store.tables.select("select * from mine order by 1")).containsExactly("p1", "p2");

            store.tables.change("drop view mine");
            store.store("broken", "");
            store.advance();
            assertThat(store.tables.select("select * from sapwood.\"test.v\" order by 1"))
                    .containsExactly("41", "null");

            store.setMirrored(false);
            store.advance();
            assertThat(store.tables.select(listed)).containsExactly("dewey");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            Persons | {`rows`: `a`}                                                                  | cannot name a view
            nodes   | {`rows`: `a`}                                                                  | has a table named nodes
            v       | {`rows`: `a/@b`}                                                               | must be elements
            v       | {`rows`: `a[1]`}                                                               | predicates
            v       | {`rows`: `p:a`}                                                                | is not bound
            v       | {`rows`: `a`, `columns`: [{`name`: `x; --`, `path`: `b`}]}                     | cannot name a column
            v       | {`rows`: `a`, `columns`: [{`name`: `x`, `path`: `.//b`}]}                      | step by step
            v       | {`rows`: `a`, `columns`: [{`name`: `x`, `path`: `b`, `type`: `int`}]}          | no type "int"
            v       | {`rows`: `a`, `columns`: [{`name`: `x`, `path`: `b`}, {`name`: `x`, `path`: `c`}]} | Two columns
            """)
    void aWrongDefinitionIsRefusedWithItsCause(String name, String json, String cause) {
        assertThatThrownBy(() ->
                        SqlView.parse(name, Json.parse(json.replace('`', '"').getBytes(UTF_8))))
                .hasFieldOrPropertyWithValue("code", "bad-view")
                .hasMessageContaining(cause);
    }
}
