package io.sapwood.mirror;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sapwood.engine.TestQueries;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.Location;
import io.sapwood.mirror.table.MirrorDatabase;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Sql;
import io.sapwood.model.node.RandomXml;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class MirrorTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"H2, 1", "H2, 3", "H2, 256", "DUCKDB, 2", "DUCKDB, 16", "POSTGRESQL, 8"})
    void followingEditsLeavesTheRowsOfAFirstCopy(Dialect dialect, int blockSize) {
        Random random = new Random(blockSize);
        String settings = "{\"blockSize\": " + blockSize + ", \"bucketSize\": 2, \"inlineElements\": [\"b\"]}";
        try (MirroredStore store = new MirroredStore(dialect, folder, settings)) {
            store.load("d", new RandomXml(random).document(250)).advance();
            for (int round = 0; round < 12; round++) {
                for (int i = 0; i < 6; i++) {
                    store.edit("d", 1 + random.nextInt(2));
                    store.advance();
                }
                assertThat(store.tables.content()).isEqualTo(store.freshContent());
                store.assertAgree(TestQueries.request("/, //text(), //@*, //*/count(node())"));
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void documentsAreReplacedAndDeletedAndTheMirrorIsSwitchedOffAndOn(Dialect dialect) {
        try (MirroredStore store = new MirroredStore(dialect, folder, "{}")) {
            store.setMirrored(false);
            store.load("a", "<a>one</a>").load("b", "<b n='2'>two</b>").advance();
            assertThatThrownBy(() -> store.sql("1")).hasMessageContaining("has no relational mirror");

            store.setMirrored(true);
            store.advance();
            assertThat(store.sql("/*")).isEqualTo("<a>one</a>\n<b n=\"2\">two</b>");

            store.load("a", "<c>three</c>").delete("b");
            assertThatThrownBy(() -> store.sql("/*")).hasMessageContaining("still catching up");
            store.advance();
            assertThat(store.sql("/*")).isEqualTo("<c>three</c>");
            assertThat(store.tables.content()).isEqualTo(store.freshContent());

            store.setMirrored(false);
            store.advance();
            assertThat(store.tables.content()).isEmpty();
            assertThat(store.tables.select("select id from sapwood.paths")).isEmpty();
        }
    }

    @ParameterizedTest
    @EnumSource
    void theViewGivesDeweyNumbers(Dialect dialect) {
        try (MirroredStore store = new MirroredStore(dialect, folder, "{}")) {
            store.load("d", "<!--c--><r>t<a><b/>t<c/></a><d/></r>")
                    .load("e", "<s><t/></s>")
                    .advance();
            assertThat(store.tables.select("""
                    select p.name, w.dewey from sapwood.dewey w
                    join sapwood.nodes n on n.document = w.document and n.id = w.id
                    join sapwood.paths p on p.id = n.path order by n.document, n.bucket_start"""))
                    .containsExactly("r | 1", "a | 1.1", "b | 1.1.1", "c | 1.1.2", "d | 1.2", "s | 1", "t | 1.1");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "POSTGRESQL"})
    void oneReplicaWritesUntilItLeavesWorkUndone(Dialect dialect) {
        try (MirroredStore store = new MirroredStore(dialect, folder, "{\"blockSize\": 8}");
                Mirror patient = store.mirrorIn(store.location, Duration.ofDays(1));
                Mirror heir = store.mirrorIn(store.location, Duration.ZERO)) {
            store.load("d", new RandomXml(new Random(1)).document(200)).advance();
            store.edit("d", 5);
            assertThat(patient.advance()).isFalse();
            assertThat(patient.rowsWritten()).isZero();

            assertThat(heir.advance()).isTrue();
            assertThat(heir.rowsWritten()).isPositive();
            assertThat(store.tables.content()).isEqualTo(store.freshContent());

            // The first writer comes back, with an idea of the tables that is out of date.
            store.edit("d", 5);
            store.advance();
            assertThat(store.tables.content()).isEqualTo(store.freshContent());
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"H2", "POSTGRESQL"})
    void theWordsOfFormatOneAreBroughtAlong(Dialect dialect) {
        try (MirroredStore store = new MirroredStore(dialect, folder, "{\"language\": \"en\"}");
                Mirror upgraded = store.mirrorIn(store.location, Duration.ZERO)) {
            store.load("d", "<r><a>l'abbaye</a><b>Organization</b><c>organ</c></r>")
                    .advance();
            // The rows and digests of this text are those that format 1 had for the one above: no form, and the elision
            // kept.
            store.load("old", "<r><a>l.abbaye</a><b>organ</b><c>organ</c></r>").advance();
            store.tables.change(
                    "update sapwood.blocks set digests = (select b.digests from sapwood.blocks b join sapwood.documents d on d.id = b.document where d.name = 'old')",
                    "update sapwood.words set word = 'l''abbay' where word = 'abbay'",
                    "alter table sapwood.words drop column form",
                    "alter table sapwood.collections rename column transactions to commits",
                    "update sapwood.about set format = 1");

            assertThat(upgraded.advance()).isTrue();

            assertThat(store.tables.select("select format from sapwood.about")).containsExactly("2");
            assertThatThrownBy(() -> store.tables.select("select commits from sapwood.collections"))
                    .as("what a replica of format 1 reads before it writes")
                    .hasCauseInstanceOf(SQLException.class);
            assertThat(
                            store.tables.select(
                                    "select word, form from sapwood.words w join sapwood.documents d on d.id = w.document where d.name = 'd' order by node"))
                    .containsExactly("abbay | abbaye", "organ | organization", "organ | null");
        }
    }

    @ParameterizedTest
    @EnumSource
    void aPrefixFindsTheFormsOfWordsAndLooseSearchesAreRefused(Dialect dialect) {
        try (MirroredStore store = new MirroredStore(dialect, folder, "{\"language\": \"en\"}")) {
            store.load("d", "<r><a>Organization</a><b>organs</b></r>").advance();

            assertThat(store.sql("sapwood:search('organiz*')")).isEqualTo("<a>Organization</a>");
            for (String query : List.of(
                    "sapwood:search('organ', map {'fuzzy': 1})",
                    "sapwood:search('a b', map {'near': 1})",
                    "//a[sapwood:contains(., 'organ')]")) {
                assertThat(store.inSql(TestQueries.request(query))).as(query).isEqualTo("not-translatable");
            }
        }
    }

    @Test
    void itCatchesUpOnceItsDatabaseIsBack() {
        try (MirroredStore store = new MirroredStore(Dialect.POSTGRESQL, folder, "{\"blockSize\": 8}")) {
            store.load("d", new RandomXml(new Random(2)).document(200)).advance();
            Postgres.get().setAway(store.tables.url(), true);
            store.edit("d", 10);
            assertThat(store.mirror.advance()).isFalse();
            assertThatThrownBy(() -> store.sql("//a")).hasMessageContaining("The native engine still answers");

            Postgres.get().setAway(store.tables.url(), false);
            assertThat(IntStream.range(0, 10).anyMatch(attempt -> store.mirror.advance()))
                    .isTrue();
            assertThat(store.tables.content()).isEqualTo(store.freshContent());
            store.assertAgree(TestQueries.request("/"));
        }
    }

    @Test
    void aDatabaseThatMirrorsAnotherLogIsLeftAlone() {
        try (MirroredStore store = new MirroredStore(Dialect.H2, folder, "{}");
                Mirror stranger = new Mirror(
                        store,
                        new Mirror.Options(
                                Location.of(store.tables.url(), "", ""),
                                "other",
                                1,
                                1,
                                Duration.ZERO,
                                Duration.ZERO))) {
            store.load("d", "<a/>").advance();
            store.load("e", "<b/>");
            assertThat(stranger.advance()).isFalse();
            assertThat(stranger.isFailing()).isTrue();
            assertThat(store.tables.select("select name from sapwood.documents"))
                    .containsExactly("d");
        }
    }

    @Test
    void aDamagedEmbeddedDatabaseIsMadeAnew(@TempDir Path home) throws IOException {
        Location location = Location.embedded(home, 64 << 20, 1);
        Path ofH2 = Files.writeString(home.resolve("mirror.mv.db"), "an earlier release's");
        Files.writeString(location.file(), "not a database ".repeat(2_000));
        try (MirroredStore store = new MirroredStore(Dialect.H2, folder, "{}");
                Mirror embedded = store.mirrorIn(location, Duration.ZERO)) {
            store.load("d", "<a>one</a>");
            assertThat(embedded.advance()).isTrue();
            store.advance();
            assertThat(new Tables(location.url()).content()).isEqualTo(store.tables.content(false));
            assertThat(ofH2).doesNotExist();
        }
    }

    @Test
    void theEmbeddedDatabaseIsNotMadeUntilItIsNeeded() {
        try (MirroredStore store = new MirroredStore(Dialect.DUCKDB, folder, "{}")) {
            store.setMirrored(false);
            store.load("d", "<a/>").advance();
            assertThat(store.location.file()).doesNotExist();
        }
    }

    /** It is shredded in pieces, on several threads, and then edited while its writer is away. */
    @Test
    void aLongDocumentIsCopiedWholeAndFoundAgainAfterARestart() {
        try (MirroredStore store = new MirroredStore(Dialect.DUCKDB, folder, "{\"blockSize\": 2048}")) {
            store.load("d", "<r>" + "<a n='1'>two words</a><!--c-->".repeat(2_500) + "<z/></r>")
                    .advance();
            store.assertAgree(TestQueries.request("/"));
            store.mirror.close();
            store.edit("d", 2);
            try (Mirror restarted = store.mirrorIn(store.location, Duration.ZERO)) {
                assertThat(restarted.advance()).isTrue();
                assertThat(store.tables.content()).isEqualTo(store.freshContent());
            }
        }
    }

    @Test
    void aUserWhoOwnsTheSchemaNeedNotBeAbleToCreateOne() {
        try (MirrorDatabase database =
                new MirrorDatabase(Location.of(Postgres.get().newDatabaseWithSchema(), "", ""), "log", 1)) {
            database.prepare();
            try (Session session = database.write()) {
                assertThat(session.number(Sql.of("select count(*) from sapwood.about")))
                        .isOne();
            }
        }
    }
}
