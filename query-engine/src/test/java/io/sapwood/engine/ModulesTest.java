package io.sapwood.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.tree.Neighbours;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.store.TestStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Library modules, other resources and other collections in queries. */
class ModulesTest {
    private static final String TREES = """
        module namespace t = 'urn:trees';
        import module namespace u = 'urn:units' at '../units/u.xqm';
        declare variable $t:least external := 10;
        declare function t:tall() { //tree[height > $t:least] };
        declare function t:named($id) { //tree[@id = $id] };
        declare function t:label($tree) { <label>{u:metres($tree/height)}</label> };
        declare function t:note() { unparsed-text('note.txt') };
        declare function t:fail($n) {
          1 idiv $n
        };""";

    private static final String IMPORT = "import module namespace t = 'urn:trees' at 'lib/t.xqm'; ";

    @TempDir
    Path folder;

    private TestStore store;
    private TestQueries queries;

    @BeforeEach
    void open() {
        store = new TestStore(folder.resolve("own"), Settings.DEFAULTS);
        store.load("d", "<r><tree id='a'><height>5</height></tree><tree id='b'><height>20</height></tree></r>");
        store.tidy();
        queries = new TestQueries(store)
                .resource("lib/t.xqm", TREES)
                .resource("lib/note.txt", "a\nnote")
                .resource("my data.json", "{\"a\": [1, 2]}")
                .resource(
                        "units/u.xqm",
                        "xquery version '3.1'; (: é :) module namespace u = 'urn:units';"
                                + " declare function u:metres($n) { $n || ' m' };");
    }

    @AfterEach
    void close() {
        queries.close();
        store.close();
    }

    @Test
    void modulesAreFoundByLocationOrNamespaceAndReadResourcesBesideThem() {
        assertThat(queries.text(IMPORT + "t:tall() ! t:label(.), t:note()")).isEqualTo("<label>20 m</label>\na\nnote");
        assertThat(queries.text("import module namespace u = 'urn:units'; u:metres(json-doc('my%20data.json')?a?2)"))
                .isEqualTo("2 m");
        assertThat(queries.text("unparsed-text-lines('lib/note.txt')[2], unparsed-text-available('none')"))
                .isEqualTo("note\nfalse");
        assertThat(queries.text(IMPORT + "t:tall() ! base-uri(t:label(.))")).isEqualTo("sapwood:/lib/t.xqm");
    }

    @Test
    void aChangedModuleTakesEffectAtOnce() {
        String query = "import module namespace u = 'urn:units'; u:metres(3)";
        assertThat(queries.text(query)).isEqualTo("3 m");
        queries.resource(
                "units/u.xqm",
                "module namespace u = 'urn:units'; declare function u:metres($n) { $n * 100 || ' cm' };");
        assertThat(queries.text(query)).isEqualTo("300 cm");
    }

    @Test
    void oneCompiledQueryServesAnyValuesOfTheVariablesThatItDeclares() {
        for (int least : List.of(1, 10, 30)) {
            ObjectNode request = TestQueries.request(
                    IMPORT + "declare variable $id external; count(t:tall()), t:named($id)/height + $plus");
            request.putObject("variables")
                    .put("Q{urn:trees}least", least)
                    .put("id", least == 1 ? "a" : "b")
                    .put("plus", least / 30);
            assertThat(queries.text(request))
                    .isEqualTo(Map.of(1, "2\n5", 10, "1\n20", 30, "0\n21").get(least));
        }
    }

    @Test
    void functionsInModulesGetThePlansOfInlineCode() {
        String inline = "for $tree in //tree[@id = 'b'] return <label>{$tree/height || ' m'}</label>";
        assertThat(operators(IMPORT + "for $tree in t:named('b') return t:label($tree)"))
                .isEqualTo(operators(inline));
    }

    @Test
    void errorsNameTheModuleAndItsLine() {
        assertRefused(IMPORT + "t:fail(count(//none))", "FOAR0001", "In the resource \"lib/t.xqm\", line 9");
        queries.resource(
                "units/u.xqm", "module namespace u = 'urn:units';\n\ndeclare function u:metres($n) { $n || };");
        assertRefused(IMPORT + "1", "XPST0003", "In the resource \"units/u.xqm\", line 3");
        assertRefused("import module namespace m = 'urn:m' at 'none.xqm'; 1", "XQST0059", "no resource \"none.xqm\"");
        assertRefused("import module namespace m = 'urn:m'; 1", "XQST0059", "the namespace urn:m");
    }

    @Test
    void anotherCollectionIsReadByItsUri() {
        assertRefused("doc('sapwood://other/d')", "bad-request", "only their own collection");
        try (TestStore other = new TestStore(folder.resolve("other"), Settings.DEFAULTS)) {
            other.load("d", "<r><price tree='b'>7</price></r>");
            other.read(documents -> {
                queries.allow(name -> new Neighbours.Neighbour(documents, Settings.DEFAULTS));
                assertThat(queries.text("""
                    for $price in collection('sapwood://other')//price return //tree[@id = $price/@tree]/height * $price,
                    doc('sapwood://other/d') is doc('d'), count(doc('sapwood://other/d')/r | /r),
                    document-uri(doc('sapwood://other/d')), uri-collection('sapwood://other/')""")).isEqualTo("140\nfalse\n2\nsapwood://other/d\nsapwood://other/d");
                return documents;
            });
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
        | (//height)[1], 1, 2 | application/xml | <height>5</height>1 2
        method 'text'; declare option output:item-separator ';' | //height/string() | text/plain | 5;20
        method 'json' | array {//tree ! map {'id': string(@id)}} | application/json | [{"id":"a"},{"id":"b"}]
        method 'html'; declare option output:indent 'no' | <p>a<br/></p> | text/html | <p>a<br></p>
        method 'xhtml'; declare option output:indent 'no' | <br xmlns='http://www.w3.org/1999/xhtml'/> | application/xhtml+xml \
            | <br xmlns="http://www.w3.org/1999/xhtml" />
        indent 'yes'; declare option output:media-type 'image/svg+xml' | <a><b/></a> | image/svg+xml | <a>~   <b/>~</a>~
        """)
    void aResultIsSerialisedAsItsPrologSays(String options, String body, String mediaType, String expected) {
        String query = (options == null ? "" : "declare option output:" + options + "; ") + body;
        assertThat(queries.text(TestQueries.request(query).put("serialize", true))
                        .replace('\n', '~'))
                .isEqualTo(expected);
        assertThat(queries.mediaType()).isEqualTo(mediaType + "; charset=utf-8");
    }

    private List<String> operators(String query) {
        return queries.json(TestQueries.request(query).put("explain", true)).findValuesAsText("operator");
    }

    private void assertRefused(String query, String code, String detail) {
        assertThatThrownBy(() -> queries.text(query))
                .hasMessageContaining(detail)
                .extracting(error -> ((SapwoodException) error).code())
                .isEqualTo(code);
    }
}
