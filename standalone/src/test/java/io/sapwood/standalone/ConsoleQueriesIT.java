package io.sapwood.standalone;

import static io.sapwood.standalone.Console.ESCAPED_MARKUP;
import static io.sapwood.standalone.Console.MARKUP;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.Keys;

/** The console's editor, its results, the map of paths, and resources. */
class ConsoleQueriesIT {
    @RegisterExtension
    static final Console PAGE = new Console();

    private static final String TREES = "<bed soil='damp'><tree id='alder'><name>Alder</name><height>22</height></tree>"
            + "<tree id='rowan'><name>Rowan</name><height>11</height></tree></bed>";
    private static final String MODULE =
            "module namespace t = 'urn:t';\ndeclare function t:tallest($trees as element()*) { max($trees/height) };";
    private static final String SUGGESTIONS = ".ace_autocomplete .ace_line";

    private final Server server = Server.shared();

    @Test
    void resultsAreIndentedAndColouredAndMakeATableAChartAndAPlan() throws IOException {
        open("forms");
        PAGE.run("//tree[height > 10]");
        PAGE.await("#result", "<tree id=\"alder\">\n<name>Alder</name>\n<height>22</height>\n</tree>");
        assertThat((List<?>) PAGE.script("""
                        const styles = (part, style) => [...document.querySelectorAll(part)].map(e => getComputedStyle(e)[style]);
                        return [new Set(styles('.item .line', 'paddingLeft')).size, new Set(styles('.item span', 'color')).size]""")).as("indents and colours").isEqualTo(List.of(2L, 4L));

        PAGE.click("#forms [value=table]");
        PAGE.await("#result table", "#\t@id\tname\theight\n1\talder\tAlder\t22\n2\trowan\tRowan\t11");
        assertThat(PAGE.download("#download-result", "result.csv"))
                .isEqualTo("id,name,height\r\nalder,Alder,22\r\nrowan,Rowan,11\r\n");

        PAGE.click("#forms [value=chart]");
        PAGE.click("#chart-x [value=name]");
        PAGE.await(".chart ol", "Rowan");
        assertThat(PAGE.script(
                        "return [...document.querySelectorAll('.chart .track > *')].map(bar => bar.style.width)"))
                .isEqualTo(List.of("100%", "50%"));

        PAGE.click("#forms [value=plan]");
        PAGE.await(".plan ul .operator", "path-index");
        assertThat(PAGE.text(".plan > li > .operator")).contains("2 rows");
    }

    @Test
    void markupInAResultIsTextInEveryForm() {
        open("planted");
        String text = "'" + MARKUP + "'";
        PAGE.run("//tree[name != %s] ! (<e>{%1$s}</e>, map {%1$s: 3, 'name': %1$s}, %1$s)".formatted(text));
        PAGE.await("#result", "<e>" + ESCAPED_MARKUP + "</e>");
        assertThat(PAGE.text("#result")).contains("\"name\": \"" + MARKUP);
        for (String form : List.of("table", "chart", "plan")) {
            PAGE.click("#forms [value=" + form + "]");
            PAGE.await("#result > ." + form.replace("table", "grid"), MARKUP.substring(0, 18));
            assertThat(PAGE.count(".planted")).isZero();
        }
        PAGE.click("#open-history");
        PAGE.await("#past-queries", MARKUP);
    }

    @Test
    void aLongResultHasPagesAndDownloadsWhole() throws IOException {
        open("pages");
        PAGE.run("1 to 450");
        PAGE.await("#query-status", "Items 1 to 200");
        PAGE.click("#next-page");
        PAGE.await("#query-status", "Items 201 to 400");
        PAGE.click("#next-page");
        PAGE.await("#query-status", "Items 401 to 450");
        assertThat(PAGE.text(".item .code")).startsWith("401\n").endsWith("\n450");
        PAGE.click("#previous-page");
        PAGE.await("#query-status", "Items 201 to 400");
        assertThat(PAGE.download("#download-result", "result.txt").lines()).hasSize(450);

        PAGE.run("<a>{string-join((1 to 1200) ! string-join((1 to 1000) ! 'sapwood'))}</a>, 'after'");
        PAGE.await("#query-status", "too long to show whole");
        assertThat(PAGE.text("#result"))
                .startsWith("<a>sapwood")
                .contains("left out. --></a>")
                .hasSizeLessThan(6_000);
        PAGE.click("#next-page");
        PAGE.await("#result", "after");
    }

    @Test
    void theEditorCompletesPathsAndFunctions() throws IOException {
        server.send("PUT", "/words/resources/lib/t.xqm", MODULE).ok();
        open("words");
        PAGE.write("editor", "for $t in //tree[height > 20] return $t");
        PAGE.press("/");
        PAGE.await(SUGGESTIONS, "height");
        assertThat(PAGE.text(SUGGESTIONS)).contains("@id", "name", "2 nodes").doesNotContain("soil", "tree");
        PAGE.audit("completion");
        complete("na", "name");
        assertThat(PAGE.written("editor")).endsWith("return $t/name");

        PAGE.write("editor", "/bed[");
        PAGE.press("@");
        complete("s", "@soil");
        assertThat(PAGE.written("editor")).isEqualTo("/bed[@soil");

        PAGE.write("editor", "");
        PAGE.pressWith(Keys.CONTROL, Keys.SPACE);
        PAGE.await(SUGGESTIONS, "t:tallest($trees)");
        complete("t:tall", "t:tallest");
        PAGE.awaitScript("return ace.edit('editor').getSelectedText() === '$trees'");
        PAGE.script("ace.edit('editor').insert('//tree')");
        PAGE.pressWith(Keys.CONTROL, Keys.ENTER);
        PAGE.await(".item", "22");
        assertThat(PAGE.written("editor")).startsWith("import module namespace t");
    }

    @Test
    void everyFunctionThatIsOfferedExists() {
        open("offered");
        List<?> signatures = (List<?>) PAGE.driver()
                .executeAsyncScript("import('/console/vocabulary.js').then(words => arguments[0](words.FUNCTIONS))");
        Set<String> updating = Set.of("put", "sapwood:delete", "sapwood:output");
        String references = signatures.stream()
                .map(signature -> signature.toString().split("[(,)]"))
                .filter(parts -> !updating.contains(parts[0]))
                .map(parts -> parts[0] + "#" + (parts.length - 1))
                .collect(Collectors.joining(", "));
        assertThat(server.query("offered", "/bed ! count((" + references + "))"))
                .isEqualTo(Integer.toString(signatures.size() - updating.size()));
    }

    @Test
    void anErrorIsMarkedFindWorksAndTheHistoryLasts() {
        open("errors");
        PAGE.run("//name");
        PAGE.await("#result", "Alder");
        PAGE.expectRefusal(400);
        PAGE.run("let $a := 1\nreturn $a + $nothing");
        PAGE.await("#query-status", "XPST0008");
        PAGE.awaitShown("#editor .error-mark");
        assertThat(PAGE.script("""
                        const {session} = ace.edit('editor');
                        return session.getTextRange(Object.values(session.getMarkers()).find(m => m.clazz === 'error-mark').range)""")).isEqualTo("$nothing");

        PAGE.pressWith(Keys.CONTROL, "f");
        PAGE.fill("#editor .ace_search_field", "$a");
        PAGE.await(".ace_search_counter", "of 2");

        PAGE.open(server, "c", "errors");
        PAGE.click("#open-history");
        PAGE.await("#past-queries", "$nothing");
        PAGE.press(Keys.ARROW_DOWN, Keys.ENTER);
        PAGE.await("#result", "Alder");
        assertThat(PAGE.written("editor")).isEqualTo("//name");
    }

    @Test
    void anUpdateIsTriedFirstAndALiveQueryFollowsWrites() {
        open("updates");
        PAGE.expectRefusal(400);
        PAGE.run("delete node //tree[height < 20], sapwood:output('felled')");
        PAGE.click("#query-status button", "Try it as an update");
        PAGE.await("#query-status", "It would change 1 document: d.xml");
        assertThat(PAGE.text("#result")).contains("felled");
        assertThat(server.query("updates", "count(//tree)")).isEqualTo("2");
        PAGE.click("#apply");
        PAGE.await("#query-status", "Changed 1 document");
        PAGE.await("#names", "v2");
        assertThat(server.query("updates", "count(//tree)")).isEqualTo("1");

        PAGE.click("#modes [value=query]");
        PAGE.awaitShown("#live");
        PAGE.write("editor", "//name");
        PAGE.click("#live");
        PAGE.await("#query-status", "Live: 1 item.");
        server.store("updates", "e.xml", "<name>Elm</name>");
        PAGE.await(".item.lit", "Elm");
    }

    @Test
    void sqlRunsOnceTheMirrorIsOn() throws IOException {
        open("tables");
        PAGE.click("#modes [value=sql]");
        PAGE.awaitShown("#modes [value=sql][aria-selected=true]");
        PAGE.expectRefusal(409);
        PAGE.run("select content as id from attributes where content <> 'damp' order by 1");
        PAGE.click("#query-status button", "Switch the SQL mirror on");
        PAGE.await("#result table", "1\talder\n2\trowan");
        assertThat(PAGE.download("#download-result", "result.csv").lines()).containsExactly("id", "alder", "rowan");
    }

    @Test
    void aClickOnTheMapStartsAQueryWithItsNamespaces() {
        server.store(
                "map",
                "feed.xml",
                "<rss xmlns:a='urn:a'><link>plain</link><a:link>one</a:link><a:link>two</a:link></rss>");
        PAGE.open(server, "c", "map", "view", "paths");
        PAGE.await("#paths", "a:link\n2\none · two");
        PAGE.fill("#path-filter", "a:");
        PAGE.awaitScript("return document.querySelector('#paths').childElementCount === 2");
        PAGE.click("#paths > *", "a:link");
        PAGE.await("#query-status", "2 items");
        assertThat(PAGE.written("editor")).isEqualTo("declare namespace a = \"urn:a\";\n/rss/a:link");
    }

    @Test
    void aResourceIsWrittenEditedAndDeleted() {
        open("code");
        PAGE.click("#views [value=resources]");
        PAGE.await("#resource-status", "A new resource");
        PAGE.write("resource-editor", MODULE);
        PAGE.fill("#resource-name", "lib/t.xqm", Keys.ENTER);
        PAGE.await("#resource-status", "Saved");
        PAGE.await("#names", "lib/t.xqm");
        String call = "import module namespace t = 'urn:t'; t:tallest(//tree)";
        assertThat(server.query("code", call)).isEqualTo("22");

        server.send("PUT", "/code/resources/lib/t.xqm", MODULE.replace("max", "sum"))
                .ok();
        PAGE.write("resource-editor", MODULE.replace("max", "min"));
        PAGE.pressWith(Keys.CONTROL, "s");
        PAGE.await("#question del", "sum(");
        PAGE.click("#answers button", "Save mine");
        Server.await(() -> "the new module", () -> server.query("code", call).equals("11"));

        server.send("PUT", "/code/resources/lib/t.xqm", MODULE.replace("max", "nothing"))
                .ok();
        PAGE.click("#views [value=query]");
        PAGE.expectRefusal(400);
        PAGE.run(call);
        PAGE.await("#query-status", "XPST0017");
        assertThat(PAGE.count("#editor .error-mark")).isZero();
        PAGE.click("#query-status button", "Open lib/t.xqm");
        PAGE.await("#resource-editor", "nothing(");
        assertThat(PAGE.script("return ace.edit('resource-editor').getCursorPosition().row"))
                .isEqualTo(1L);

        PAGE.click("#delete-resource");
        PAGE.click("#answers button", "Delete");
        PAGE.await("#library-status", "None yet");
        assertThat(server.get("/code/resources/lib/t.xqm").status()).isEqualTo(404);
    }

    private void open(String collection) {
        server.store(collection, "d.xml", TREES);
        PAGE.open(server, "c", collection);
    }

    private static void complete(String typed, String first) {
        PAGE.press(typed);
        PAGE.await(SUGGESTIONS + ".ace_selected .ace_completion-highlight", typed);
        PAGE.awaitScript(
                "return document.querySelector(arguments[0])?.textContent.startsWith(arguments[1])",
                SUGGESTIONS + ".ace_selected",
                first);

        PAGE.press(Keys.ENTER);
    }
}
