package io.sapwood.standalone;

import static io.sapwood.standalone.Console.ESCAPED_MARKUP;
import static io.sapwood.standalone.Console.MARKUP;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.Keys;

/** Reading, editing and comparing documents in the console. */
class ConsoleDocumentsIT {
    @RegisterExtension
    static final Console PAGE = new Console();

    private static final String SELECTED = "#tree [aria-selected=true]";
    private static final String TREES = """
            <bed xmlns="urn:trees">
              <tree id="alder"><name>Alder</name><note>By <em>rivers</em>.</note></tree>
              <tree id="rowan"><name>Rowan</name></tree>
            </bed>""";

    /** Too long for the console to edit or lay out at once. */
    private static final String LONG = IntStream.range(0, 12_000)
            .mapToObj(n -> "<entry n=\"" + n + "\"><word>w" + n + "</word><pad>" + "-".repeat(400) + "</pad></entry>")
            .collect(Collectors.joining("", "<list>", "</list>"));

    private static Server server;

    @BeforeAll
    static void storeTheLongDocument() {
        server = Server.shared();
        server.send("PUT", "/long", "{\"history\": \"1d\"}").ok();
        server.store("long", "list.xml", LONG);
    }

    @Test
    void theTreeShowsTextAndAttributesAndFollowsTheArrowKeys() {
        open("tree", TREES);
        PAGE.await("#tree", "tree id=\"alder\"");
        assertThat(PAGE.text("#tree .caption")).contains("name Alder", "note By rivers.");
        PAGE.click(SELECTED);
        PAGE.press(Keys.ARROW_DOWN, Keys.ARROW_LEFT);
        PAGE.await(SELECTED + "[aria-expanded=false]", "Alder By");
        PAGE.press(Keys.ARROW_RIGHT);
        PAGE.awaitShown(SELECTED + "[aria-expanded=true]");
        PAGE.press(Keys.ARROW_RIGHT, Keys.ARROW_DOWN);
        PAGE.await("#inspector", "/bed/tree[1]/note[1]");
        assertThat(PAGE.text("#inspector")).contains("By rivers.").doesNotContain("Bucket");

        PAGE.click("#document-tabs [value=blocks]");
        PAGE.await("#inspector dl", "Dewey number\n1.1.2");
        PAGE.click("#document-tabs [value=tree]");
        PAGE.click("#inspector button", "Query");
        PAGE.await("#result", "By <em>rivers</em>.</note>");
    }

    @Test
    void markupInADocumentIsTextInEveryTab() {
        server.send("PUT", "/markup", "{\"history\": \"1d\"}").ok();
        server.store("markup", "d.xml", "<r/>");
        open("markup", "<r a='%s'><!--%s--><?pi %2$s?><e>%1$s</e></r>".formatted(ESCAPED_MARKUP, MARKUP));
        PAGE.await("#tree", "a=\"" + MARKUP);
        assertThat(PAGE.text("#tree")).contains("<!--" + MARKUP, "<?pi " + MARKUP, "e " + MARKUP);
        PAGE.click("#document-tabs [value=source]");
        PAGE.await("#source", "<e>" + ESCAPED_MARKUP + "</e>");
        PAGE.click("#document-tabs [value=versions]");
        PAGE.await("#comparison", "<!--" + MARKUP);
        PAGE.click("#views [value=paths]");
        PAGE.await("#paths", MARKUP);
        PAGE.click("#views [value=search]");
        PAGE.fill("#words", "onerror", Keys.ENTER);
        PAGE.await("#hits", MARKUP);
    }

    @Test
    void theSourceOfALongDocumentIsAWindowThatMoves() {
        PAGE.open(server, "c", "long", "view", "document", "doc", "list.xml", "tab", "source");
        PAGE.await("#source", "<entry n=\"0\">\n<word>w0</word>");
        assertThat(PAGE.text("#source .attribute")).startsWith(" n=");
        PAGE.awaitScript("""
                const source = document.querySelector('#source');
                source.scrollTop = source.scrollHeight;
                return !source.textContent.includes('>w0<') && source.textContent.includes('>w700<')""");
        PAGE.script("const place = document.querySelector('#place'); place.value = 500;"
                + " place.dispatchEvent(new Event('input'))");
        awaitInView("#source", "<word>w6001</word>");
        PAGE.script("document.querySelector('#source').focus()");
        PAGE.press(Keys.END);
        awaitInView("#source", "</list>");
        assertThat(PAGE.count("#source .line")).isLessThan(2_000);
    }

    @Test
    void aHitAndAResultOpenAtTheirPlaces() {
        PAGE.open(server, "c", "long", "view", "search");
        PAGE.fill("#words", "w9000", Keys.ENTER);
        PAGE.click("#hits a");
        PAGE.await(SELECTED, "w9000");
        awaitInView("#tree", "word w9000");
        PAGE.await("#inspector", "/list/entry[9001]/word[1]");
        PAGE.click("#tree .more", "Show earlier");
        PAGE.await("#tree", "w8800");
        PAGE.click("#tree .more", "Show more");
        PAGE.await("#tree", "w9300");
        assertThat(PAGE.text("#tree .string").lines().map(n -> Integer.parseInt(n.replace("\"", ""))))
                .containsExactlyElementsOf(IntStream.range(8_760, 9_360).boxed().toList());

        PAGE.click("#document-tabs [value=source]");
        PAGE.click("#views [value=query]");
        PAGE.run("//entry[word = 'w3000']/@n");
        PAGE.click(".item a");
        PAGE.await("#source .selected", "<entry n=\"3000\">");
        awaitInView("#source", "<entry n=\"3000\">");
    }

    @Test
    void aValueIsEditedInPlaceAndAConflictIsNamed() {
        open("values", TREES);
        PAGE.click("#tree > *", "Rowan");
        PAGE.await("#inspector", "/bed/tree[2]/name[1]");
        PAGE.fill("#inspector textarea", MARKUP, Keys.TAB, Keys.ENTER);
        PAGE.await("#document-status", "Saved as version 2: 1 block written.");
        PAGE.await(SELECTED, MARKUP);
        PAGE.click("#document-tabs [value=blocks]");
        PAGE.await("#tree .lit", MARKUP);

        PAGE.click("#document-tabs [value=tree]");
        PAGE.awaitShown("#inspector textarea");
        server.update("values", "d.xml", "{`op`: `set`, `target`: `(//@id)[1]`, `value`: `theirs`}")
                .ok();
        PAGE.expectRefusal(412);
        PAGE.fill("#inspector textarea", "Mine", Keys.TAB, Keys.ENTER);
        PAGE.await("#document-status", "Not saved: the document has changed since version 2");
        assertThat(server.query("values", "count(//*[. = 'Mine'])")).isEqualTo("0");
        PAGE.click("#document-status button", "Apply mine");
        PAGE.await(SELECTED, "Mine");
        assertThat(PAGE.text("#tree")).contains("theirs");

        PAGE.await("#inspector", "Delete");
        PAGE.awaitScript("return document.querySelector('#inspector .values button').hidden");
        PAGE.click("#inspector button", "Delete");
        PAGE.click("#answers button", "Delete");
        PAGE.await("#document-status", "Saved as version 5");
        assertThat(server.query("values", "//*:name/string()")).isEqualTo("Alder");
    }

    @Test
    void aDocumentIsSavedAsADifferenceAndAConflictShowsBothSides() throws IOException {
        open("whole", TREES);
        String ids = server.get("/whole/labels/d.xml").text();
        PAGE.click("#edit-document");
        PAGE.expectRefusal(400);
        PAGE.write("document-editor", TREES.replace("Rowan</name>", "Rowan</nam>"));
        PAGE.pressWith(Keys.CONTROL, "s");
        PAGE.await("#document-status", "malformed-xml");
        PAGE.awaitShown("#document-editor .error-mark");
        PAGE.write("document-editor", TREES.replace("Rowan", "Ash"));
        PAGE.click("#save-edit");
        PAGE.await("#tree", "Ash");
        assertThat(server.get("/whole/labels/d.xml").text())
                .as("every node keeps its id")
                .isEqualTo(ids.replace("Rowan", "Ash"));

        PAGE.click("#edit-document");
        PAGE.write("document-editor", TREES.replace("Rowan", "Mine"));
        server.store("whole", "d.xml", TREES.replace("Rowan", "Theirs"));
        PAGE.expectRefusal(412);
        PAGE.click("#save-edit");
        PAGE.await("#question", "You began from version 2, and it is now at 3.");
        assertThat(PAGE.text("#question :is(del, ins)")).isEqualTo("<name>Theirs</name>\n<name>Mine</name>");
        PAGE.audit("conflict");
        PAGE.click("#answers button", "Save mine");
        PAGE.await("#document-status", "Saved as version 4");
        assertThat(server.get("/whole/documents/d.xml").text()).isEqualTo(TREES.replace("Rowan", "Mine"));
    }

    @Test
    void indentingChangesNothingButTheSpaceBetweenElements() {
        open("indented", "<!DOCTYPE r><r><p a='1&#10;2'>x<b>]]&gt;</b></p><q><i/>&#160;<i/></q><s><t/></s></r>");
        PAGE.click("#edit-document");
        PAGE.click("#indent");
        assertThat(PAGE.written("document-editor")).isEqualTo("""
                <!DOCTYPE r>
                <r>
                  <p a="1&#10;2">x<b>]]&gt;</b></p>
                  <q><i/>\u00a0<i/></q>
                  <s>
                    <t/>
                  </s>
                </r>""");
        PAGE.click("#cancel-edit");
        PAGE.click("#answers button", "Discard");
        PAGE.awaitShown("#tree");
    }

    @Test
    void aLongDocumentIsEditedAndComparedInParts() {
        PAGE.open(server, "c", "long", "view", "document", "doc", "list.xml", "edit", "0");
        PAGE.await("#document-status", "too long to edit at once");
        PAGE.click("#cancel-edit");
        PAGE.click("#tree > *", "n=\"2\"");
        PAGE.await("#inspector", "/list/entry[3]");
        PAGE.click("#inspector button", "Edit as XML");
        PAGE.write("document-editor", "<entry n=\"2\"><word>rewritten</word></entry>");
        // A write to another element is no conflict.
        server.update("long", "list.xml", "{`op`: `set`, `target`: `/list/entry[5]/word`, `value`: `theirs`}")
                .ok();
        PAGE.expectRefusal(412);
        PAGE.click("#save-edit");
        PAGE.await("#document-status", "Saved as version 3");
        PAGE.await("#tree", "rewritten");

        PAGE.click("#document-tabs [value=versions]");
        PAGE.await("#comparison ins", "rewritten");
        assertThat(PAGE.text("#comparison")).contains("/list/entry[3]", "w2").doesNotContain("theirs");
    }

    @Test
    void versionsStandSideBySideAndOneComesBack() throws IOException {
        open("versions", TREES);
        PAGE.click("#document-tabs [value=versions]");
        PAGE.click("#comparison button", "Keep them");
        PAGE.await("#comparison", "only one version");
        server.store("versions", "d.xml", TREES.replace("Rowan", "Ash"));
        server.store("versions", "d.xml", TREES.replace("Rowan", "Elm"));
        PAGE.driver().navigate().refresh();
        PAGE.await("#comparison :is(del, ins)", "<name>Ash</name>\n<name>Elm</name>");
        PAGE.click("#from [value='1']");
        PAGE.await("#comparison :is(del, ins)", "<name>Rowan</name>\n<name>Elm</name>");
        PAGE.click("#revert");
        PAGE.click("#answers button", "Revert");
        PAGE.await("#document-status", "Saved as version 4");
        assertThat(PAGE.download("#download-document", "d.xml")).isEqualTo(TREES);
    }

    @Test
    void deletingAsksFirst() {
        open("deleted", TREES);
        PAGE.await("#tree", "Alder");
        PAGE.click("#delete-document");
        PAGE.await("#question", "Delete this document?");
        PAGE.press(Keys.ENTER);
        assertThat(server.get("/deleted/documents/d.xml").status()).isEqualTo(200);
        PAGE.click("#delete-document");
        PAGE.click("#answers button", "Delete");
        PAGE.await("#library-status", "None yet");
        assertThat(server.get("/deleted/documents/d.xml").status()).isEqualTo(404);

        PAGE.click("#views [value=paths]");
        PAGE.await("#paths-status", "0 paths");
        PAGE.click("#drop-collection");
        PAGE.click("#answers button", "Drop");
        PAGE.awaitScript("return !document.querySelector('#collections [value=deleted]')");
        assertThat(server.get("/deleted").status()).isEqualTo(404);
    }

    private static void open(String collection, String xml) {
        server.store(collection, "d.xml", xml);
        PAGE.open(server, "c", collection, "view", "document", "doc", "d.xml");
    }

    private static void awaitInView(String pane, String line) {
        PAGE.awaitScript("""
                const pane = document.querySelector(arguments[0]);
                const box = [...pane.children].find(row => row.textContent.startsWith(arguments[1]))?.getBoundingClientRect();
                return box?.top >= pane.getBoundingClientRect().top && box.bottom <= pane.getBoundingClientRect().bottom
                """, pane, line);
    }
}
