package io.sapwood.mirror;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.model.node.RandomXml;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code -Dseed=N -Dqueries=N} runs other and more queries. */
class RandomSqlTest {
    private static final int SEED = Integer.getInteger("seed", 0);
    private static final int QUERIES = Integer.getInteger("queries", 120);
    private static final List<String> DOCUMENTS = List.of("z.xml", "é/a.xml", "B.xml");

    @ParameterizedTest
    @EnumSource
    void bothEnginesGiveTheSameAnswersBeforeAndAfterEdits(Dialect dialect, @TempDir Path folder) {
        Random random = new Random(2L * SEED + dialect.ordinal());
        try (MirroredStore store = new MirroredStore(dialect, folder, "{\"blockSize\": 16}")) {
            for (String name : DOCUMENTS) {
                store.load(name, numbered(new RandomXml(random).document(120), random));
            }
            GrammarQueries queries = new GrammarQueries(random, DOCUMENTS, dialect == Dialect.H2);
            for (int round = 0; round < 3; round++) {
                store.advance();
                // DuckDB takes several times as long to plan a statement.
                compare(store, queries, dialect == Dialect.DUCKDB ? QUERIES / 3 : QUERIES);
                DOCUMENTS.forEach(name -> store.edit(name, 6));
            }
        }
    }

    private static void compare(MirroredStore store, GrammarQueries queries, int count) {
        SoftAssertions all = new SoftAssertions();
        int withItems = 0;
        int undecided = 0;
        for (int i = 0; i < count; i++) {
            JsonNode request = queries.next();
            // Only the native engine has cursors.
            String expected = store.natively(request).replaceFirst(",\"next\":\"[\\w-]+\"}$", "}");
            String actual = store.inSql(request);
            withItems += expected.contains("\"value\"") ? 1 : 0;
            // An edit may put a word in a number's place, and XQuery lets an engine answer without looking at it.
            if (expected.equals("FORG0001") != actual.equals("FORG0001")) {
                undecided++;
            } else {
                all.assertThat(actual).as("%s", request).isEqualTo(expected);
            }
        }
        all.assertAll();
        assertThat(undecided)
                .as("queries where one engine alone meets a bad number")
                .isLessThan(count / 10);
        assertThat(withItems).as("queries that find something").isGreaterThan(count / 3);
    }

    /** Gives some elements an attribute that is a number. */
    private static String numbered(String xml, Random random) {
        return Pattern.compile("<[ab]").matcher(xml).replaceAll(tag -> "$0 n='" + random.nextInt(5) + "'");
    }
}
