package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.interactions.Actions;

/** The console in headless Chromium. It leaves a screenshot of each view in {@code target/screenshots}. */
class ConsoleIT {
    private static final String TOKEN = "a-token-for-the-console";
    private static final String NAME = "<img src=x onerror=alert(1)>.xml";
    private static final String MARKUP = "<img src=x onerror=alert(2)>";

    private Browser page;
    private ChromeDriver browser;

    @Test
    void aUserUploadsQueriesSearchesEditsAndSeesTheLiveResultChange(@TempDir Path folder) throws IOException {
        Browser.require("ConsoleIT");
        Path tokens = Files.writeString(folder.resolve("tokens"), TOKEN + " write:*");
        try (Server server = new Server(folder.resolve("data"), "--tokens", tokens.toString())) {
            page = new Browser(folder);
            browser = page.driver;
            try {
                browser.get(server.url());
                signIn();
                server.as(TOKEN).send("PUT", "/main", "{\"blockSize\": 16}").ok();
                upload(
                        Files.copy(
                                Path.of("src/main/resources/io/sapwood/standalone/nursery.xml"),
                                folder.resolve("nursery.xml")),
                        "Stored.");
                query();
                search();
                editWhileLive();
                markupStaysText(folder);
            } finally {
                page.screenshot("last");
                browser.quit();
            }
        }
    }

    private void signIn() {
        page.await("#library-status", "needs a valid token");
        page.find("#token").sendKeys(TOKEN, Keys.ENTER);
        page.await("#library-status", "None yet");
        page.screenshot("empty");
    }

    private void upload(Path file, String outcome) {
        page.find("#files").sendKeys(file.toString());
        page.await("#uploads", file.getFileName() + "\n" + outcome);
        page.await("#collections", "main");
    }

    private void query() {
        run("//tree[height > ]");
        page.await("#query-status", "XPST0003");
        Server.await(
                () -> "the mark of the error",
                () -> !browser.findElements(By.className("error-mark")).isEmpty());
        page.screenshot("error");
        run("for $tree in //tree[height > 20] return $tree/name");
        page.await("#items", "<name>Alder</name>");
        assertThat(page.find("#plan").getText()).contains("path-index");
        page.screenshot("query");
    }

    private void search() {
        page.find("#query-tab").sendKeys(Keys.ARROW_RIGHT);
        page.find("#words").sendKeys("winter", Keys.ENTER);
        page.await("#hits mark", "inter");
        page.screenshot("search");
        page.find("#depth").sendKeys(Keys.BACK_SPACE, "9", Keys.ENTER);
        page.await("#search-status", "or a lower depth");
    }

    private void editWhileLive() {
        page.find("#query-tab").click();
        page.find("#live").sendKeys(Keys.SPACE);
        page.await("#query-status", "Live: ");
        page.find("#documents button").sendKeys(Keys.ENTER);
        page.await("#tree", "<nursery>");
        page.find("[role=treeitem]").sendKeys(Keys.HOME);
        for (String element : List.of("<bed>", "<tree>", "<name>")) {
            moveTo(element);
            new Actions(browser).sendKeys(Keys.ARROW_RIGHT).perform();
            page.await("[role=treeitem][aria-selected=true][aria-expanded=true]", element);
        }
        moveTo("Alder");
        page.find("#argument").sendKeys(Keys.chord(Keys.CONTROL, "a"), "Black alder", Keys.TAB, Keys.ENTER);
        page.await(".rewritten", "Black alder");
        assertThat(page.find("#tree-status").getText()).contains("version 2: 1 block rewritten");
        assertThat(browser.findElements(By.cssSelector("[role=treeitem]:not(.rewritten)")))
                .isNotEmpty();
        page.screenshot("tree");
        page.find("#query-tab").click();
        page.await("#items", "<name>Black alder</name>");
        page.screenshot("live");
    }

    private void markupStaysText(Path folder) throws IOException {
        upload(Files.writeString(folder.resolve("broken.xml"), "<a>\n<b></a>"), "Line 2");
        upload(Files.writeString(folder.resolve(NAME), "<r><![CDATA[" + MARKUP + "]]></r>"), "Stored.");
        page.await("#documents", NAME);
        run("/r/text()");
        page.await("#items", MARKUP);
        page.find("#search-tab").click();
        page.find("#depth").sendKeys(Keys.BACK_SPACE, "0");
        page.find("#words").sendKeys(Keys.chord(Keys.CONTROL, "a"), "onerror", Keys.ENTER);
        page.await("#hits", MARKUP);
        page.find("#documents button").click();
        page.await("#tree", MARKUP);
        assertThat(browser.findElements(By.tagName("img"))).isEmpty();
    }

    private void run(String query) {
        browser.executeScript(
                "const editor = ace.edit('editor'); editor.setValue(arguments[0], 1); editor.focus()", query);
        new Actions(browser)
                .keyDown(Keys.CONTROL)
                .sendKeys(Keys.ENTER)
                .keyUp(Keys.CONTROL)
                .perform();
    }

    private void moveTo(String caption) {
        for (int steps = 0; !page.text("[role=treeitem][aria-selected=true]").contains(caption); steps++) {
            assertThat(steps).as(caption).isLessThan(20);
            new Actions(browser).sendKeys(Keys.ARROW_DOWN).perform();
        }
    }
}
