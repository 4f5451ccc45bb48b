package io.sapwood.standalone;

import static io.sapwood.standalone.Console.ESCAPED_MARKUP;
import static io.sapwood.standalone.Console.MARKUP;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

/** The console's frame: tokens, uploads, the address, the keyboard, and both themes on two screens. */
class ConsoleIT {
    @RegisterExtension
    static final Console PAGE = new Console();

    private static final String TREES =
            "<bed><tree id='alder'><name>Alder</name><height>22</height></tree><tree id='rowan'><name>Rowan</name><height>14</height></tree></bed>";

    private final Server server = Server.shared();

    @Test
    void aNewUserSignsInUploadsAndDownloads(@TempDir Path folder) throws IOException {
        String token = "a-token-for-the-console";
        Path tokens = Files.writeString(folder.resolve("tokens"), token + " write:*");
        try (Server guarded = new Server(folder.resolve("data"), "--tokens", tokens.toString())) {
            PAGE.expectRefusal(401);
            PAGE.open(guarded);
            PAGE.await("#token-status", "needs a token");
            PAGE.fill("#token", "not-the-right-token", Keys.ENTER);
            PAGE.await("#token-status", "does not accept");
            PAGE.fill("#token", token, Keys.ENTER);
            PAGE.click("#first-upload");
            String name = MARKUP + ".xml";
            choose("files", Files.writeString(folder.resolve(name), "<r>" + ESCAPED_MARKUP + "</r>"));
            PAGE.await("#upload-status", "1 file stored.");
            PAGE.click("#close-upload");
            PAGE.click("#names > *", name);
            PAGE.await("#tree", MARKUP);
            PAGE.await("#document-name", name);

            guarded.as(token).store("main", "plain.xml", "<plain/>");
            PAGE.go("c=main&view=document&doc=plain.xml");
            PAGE.await("#tree", "plain");
            assertThat(PAGE.download("#download-document", "plain.xml")).isEqualTo("<plain/>");
        }
    }

    @Test
    void aFolderKeepsItsNamesAndEveryRefusalCanBeRead(@TempDir Path folder) throws IOException {
        Files.createDirectories(folder.resolve("deep/er"));
        Files.writeString(folder.resolve("a.dtd"), "<!ENTITY sap 'wood'>");
        Files.writeString(folder.resolve("deep/er/a.xml"), "<!DOCTYPE a SYSTEM 'a.dtd'><a>&sap;</a>");
        Files.writeString(folder.resolve("trees.csv"), "name,height\nAsh,9\n");
        Files.writeString(folder.resolve(".hidden"), "no XML");
        Files.writeString(folder.resolve("broken.xml"), "<a>\n<" + "b".repeat(300) + "></a>");
        server.store("elsewhere", "d", "<r/>");
        PAGE.expectRefusal(400);
        PAGE.open(server, "c", "elsewhere");
        PAGE.click("#open-upload");
        PAGE.fill("#upload-collection", "chosen");
        choose("folder", folder);
        PAGE.await("#upload-status", "3 files stored, 1 refused.");
        assertThat(PAGE.text("#upload-notes")).contains("broken.xml\nLine 2, column ", "b".repeat(50));
        assertThat(PAGE.script("""
                        const dialog = document.querySelector('#upload');
                        return dialog.scrollWidth <= dialog.clientWidth && dialog.scrollHeight <= dialog.clientHeight""")).as("the error is whole").isEqualTo(true);
        PAGE.audit("upload");
        PAGE.click("#close-upload");
        PAGE.await("#names", "deep/er/a.xml");
        assertThat(server.query("chosen", "uri-collection(), /a/string()")).isEqualTo("deep/er/a.xml\ntrees.csv\nwood");

        PAGE.drop(folder.resolve("deep"), folder.resolve("trees.csv"));
        PAGE.await("#upload-status", "0 files stored, 2 unchanged.");
    }

    @Test
    void aLinkAndBackRestoreWhatWasShown() {
        server.store("linked", "trees.xml", TREES);
        PAGE.open(server, "c", "linked");
        PAGE.run("//name");
        PAGE.click("#forms [value=table]");
        PAGE.await("#result table", "Rowan");
        String link = PAGE.driver().getCurrentUrl();
        PAGE.run("count(//tree) * 100");
        PAGE.await("#result", "200");
        PAGE.click("#names > *", "trees.xml");
        PAGE.awaitShown("#tree");

        PAGE.driver().navigate().back();
        PAGE.awaitShown("#result");
        PAGE.driver().navigate().back();
        PAGE.await("#result table", "Rowan");
        assertThat(PAGE.written("editor")).isEqualTo("//name");

        PAGE.driver().get("about:blank");
        PAGE.driver().get(link);
        PAGE.await("#result table", "Rowan");

        PAGE.go("c=" + URLEncoder.encode(MARKUP, UTF_8));
        PAGE.await("#library-status", "There is no collection \"" + MARKUP);
    }

    @Test
    void manyCollectionsAndDocumentsLeaveTheListTallAndTheEditorNear() throws IOException {
        for (int i = 0; i < 13; i++) {
            server.send("PUT", "/many" + i, "{}").ok();
        }
        server.updateByQuery("many0", "for $n in 1001 to 1250 return put(<r>{$n}</r>, $n || '.xml')", "")
                .ok();
        PAGE.open(server, "c", "many0");
        PAGE.await("#names", "1200.xml");
        assertThat((Long) PAGE.script("return document.querySelector('#names').clientHeight"))
                .isGreaterThan(450);

        int presses = 0;
        while (Boolean.FALSE.equals(PAGE.script("return Boolean(document.activeElement.closest('#editor'))"))) {
            assertThat(++presses).as("presses of Tab").isLessThanOrEqualTo(14);
            PAGE.press(Keys.TAB);
        }
        PAGE.press(Keys.ENTER);
        PAGE.pressWith(Keys.CONTROL, Keys.ENTER);
        PAGE.await("#result", "<r>1001</r>");
        PAGE.press(Keys.ESCAPE, Keys.TAB);
        PAGE.await(":focus", "Run");

        PAGE.pressWith(Keys.ALT, "2");
        PAGE.awaitShown("#words");
        PAGE.press(Keys.ARROW_RIGHT);
        PAGE.awaitShown("#paths");
        PAGE.click("#more-names");
        PAGE.await("#names", "1250.xml");
        PAGE.fill("#prefix", "124");
        PAGE.awaitScript("return document.querySelector('#names').childElementCount === 10");
        PAGE.press(Keys.TAB, Keys.END, Keys.ARROW_UP, Keys.ENTER);
        PAGE.await("#tree", "1248");

        PAGE.driver().navigate().refresh();
        PAGE.script("document.querySelector('#skip').focus()");
        PAGE.press(Keys.ENTER);
        PAGE.awaitScript("return document.activeElement.matches('#editor textarea')");
    }

    @Test
    void everyViewFitsAndPassesAxeInBothThemes() throws IOException {
        server.send("PUT", "/looks", "{\"history\": \"1d\"}").ok();
        server.store("looks", "trees.xml", TREES);
        server.store("looks", "trees.xml", TREES.replace("22", "25"));
        PAGE.open(server, "c", "looks");
        for (String theme : List.of("light", "dark")) {
            String paper = (String) PAGE.script("return getComputedStyle(document.body).backgroundColor");
            assertThat(paper).isEqualTo(theme.equals("dark") ? "rgb(24, 28, 23)" : "rgb(251, 250, 245)");
            for (List<String> view : List.of(
                    List.of("query", "q=//tree", ".item"),
                    List.of("table", "q=//tree&show=table", ".grid"),
                    List.of("chart", "q=//tree&show=chart", ".chart"),
                    List.of("plan", "q=//tree&show=plan", ".plan"),
                    List.of("search", "view=search&words=alder", "#hits mark"),
                    List.of("paths", "view=paths", "#paths .samples"),
                    List.of("tree", "view=document&doc=trees.xml&node=2", "#inspector textarea"),
                    List.of("source", "view=document&doc=trees.xml&tab=source&node=2", "#source .selected"),
                    List.of("versions", "view=document&doc=trees.xml&tab=versions", "#comparison ins"),
                    List.of("blocks", "view=document&doc=trees.xml&tab=blocks", "#inspector dl"),
                    List.of("edit", "view=document&doc=trees.xml&edit=0", "#document-editor .ace_tag"),
                    List.of("resource", "view=resources", "#resource-editor .ace_keyword"))) {
                PAGE.resize(1366, 720);
                PAGE.go("c=looks&" + view.get(1));
                PAGE.awaitShown(view.get(2));
                PAGE.audit(view.get(0) + "-" + theme);
                PAGE.resize(375, 667);
                PAGE.screenshot(view.get(0) + "-" + theme + "-phone");
                assertThat(PAGE.script("""
                                return [document.documentElement, document.querySelector('main')]
                                    .every(part => part.scrollWidth <= part.clientWidth)""")).as(view.get(0) + " fits a phone").isEqualTo(true);
            }
            PAGE.click("#theme");
        }

        PAGE.click("#theme");
        PAGE.driver().navigate().refresh();
        PAGE.awaitShown("#theme[aria-pressed=true]");
        PAGE.go("c=looks");
        PAGE.click("#open-library");
        PAGE.click("#names > *", "trees.xml");
        PAGE.await("#tree", "Alder");
        PAGE.audit("phone");
    }

    private static void choose(String input, Path path) {
        PAGE.driver().findElement(By.id(input)).sendKeys(path.toString());
    }
}
