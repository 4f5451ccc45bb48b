package io.sapwood.engine;

import static io.sapwood.engine.TestQueries.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.store.TestStore;
import io.sapwood.store.word.WordIndexer;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SearchFunctionTest {
    private static TestStore store;
    private static TestQueries queries;

    @BeforeAll
    static void load(@TempDir Path folder) {
        store = new TestStore(folder, Settings.DEFAULTS, new WordIndexer(Settings.DEFAULTS));
        store.load(
                "a.xml",
                "<r n='r'><p n='1'>the otter swam far up the long river</p><s n='s'><p n='2'>otter otter</p><p n='3'>heron</p></s></r>");
        store.load("b.xml", "<r><p n='4'>an otter at rest</p></r>");
        queries = new TestQueries(store);
    }

    @AfterAll
    static void close() {
        queries.close();
        store.close();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            sapwood:search('otter') => 2 4 1
            sapwood:search('otter', ()) => 2 4 1
            sapwood:search('otter', map {'order': 'document'}) => 1 2 4
            sapwood:search('otter heron') => s
            sapwood:search('otter', map {'minDepth': 2}) => 2
            sapwood:search('otter', map {'within': (//s, doc('b.xml'))}) => 2 4
            sapwood:search('otter', map {'within': ()}) => ``
            sapwood:search('otter')/.. intersect //s => s
            """)
    void hitsAreNodesOfTheCollection(String search, String expected) {
        assertThat(queries.text("string-join((" + search + ") ! @n, ' ')")).isEqualTo(expected);
    }

    @Test
    void aNamedDocumentIsSearchedAlone() {
        assertThat(queries.text(request("sapwood:search('otter')/@n").put("document", "b.xml")))
                .isEqualTo("4");
    }

    @ParameterizedTest
    @ValueSource(strings = {"'depth': 1", "'minDepth': 'x'", "'minDepth': -1", "'order': 'best'", "'within': <a/>"})
    void aBadOptionIsRefused(String option) {
        assertThatThrownBy(() -> queries.text("sapwood:search('otter', map {" + option + "})"))
                .isInstanceOfSatisfying(
                        SapwoodException.class,
                        error -> assertThat(error.code()).isEqualTo("bad-search"));
    }
}
