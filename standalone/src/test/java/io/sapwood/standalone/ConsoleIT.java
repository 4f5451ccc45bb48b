package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;

/** The console in headless Chromium. It leaves a screenshot of each view in {@code target/screenshots}. */
class ConsoleIT {
    private static final String TOKEN = "a-token-for-the-console";
    private static final String NAME = "<img src=x onerror=alert(1)>.xml";
    private static final String MARKUP = "<img src=x onerror=alert(2)>";

    private ChromeDriver browser;

    @Test
    void aUserUploadsQueriesSearchesEditsAndSeesTheLiveResultChange(@TempDir Path folder) throws IOException {
        Optional<File> chromium = onPath("chromium", "chromium-browser", "google-chrome");
        Optional<File> driver = onPath("chromedriver");
        if (chromium.isEmpty() || driver.isEmpty()) {
            assertThat(System.getProperty("browser"))
                    .as("Chromium is required, and not on the PATH")
                    .isNull();
            System.out.println("ConsoleIT is skipped: it needs chromium and chromedriver on the PATH.");
            assumeTrue(false, "Chromium and its driver are not on the PATH");
        }
        Path tokens = Files.writeString(folder.resolve("tokens"), TOKEN + " write:*");
        try (Server server = new Server(folder.resolve("data"), "--tokens", tokens.toString())) {
            browser = start(chromium.get(), driver.get(), folder);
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
                screenshot("last");
                browser.quit();
            }
        }
    }

    private void signIn() {
        await("#library-status", "needs a valid token");
        find("#token").sendKeys(TOKEN, Keys.ENTER);
        await("#library-status", "None yet");
        screenshot("empty");
    }

    private void upload(Path file, String outcome) {
        find("#files").sendKeys(file.toString());
        await("#uploads", file.getFileName() + "\n" + outcome);
        await("#collections", "main");
    }

    private void query() {
        run("//tree[height > ]");
        await("#query-status", "XPST0003");
        Server.await(
                () -> "the mark of the error",
                () -> !browser.findElements(By.className("error-mark")).isEmpty());
        screenshot("error");
        run("for $tree in //tree[height > 20] return $tree/name");
        await("#items", "<name>Alder</name>");
        assertThat(find("#plan").getText()).contains("path-index");
        screenshot("query");
    }

    private void search() {
        find("#query-tab").sendKeys(Keys.ARROW_RIGHT);
        find("#words").sendKeys("winter", Keys.ENTER);
        await("#hits mark", "inter");
        screenshot("search");
        find("#depth").sendKeys(Keys.BACK_SPACE, "9", Keys.ENTER);
        await("#search-status", "or a lower depth");
    }

    private void editWhileLive() {
        find("#query-tab").click();
        find("#live").sendKeys(Keys.SPACE);
        await("#query-status", "Live: ");
        find("#documents button").sendKeys(Keys.ENTER);
        await("#tree", "<nursery>");
        find("[role=treeitem]").sendKeys(Keys.HOME);
        for (String element : List.of("<bed>", "<tree>", "<name>")) {
            moveTo(element);
            new Actions(browser).sendKeys(Keys.ARROW_RIGHT).perform();
            await("[role=treeitem][aria-selected=true][aria-expanded=true]", element);
        }
        moveTo("Alder");
        find("#argument").sendKeys(Keys.chord(Keys.CONTROL, "a"), "Black alder", Keys.TAB, Keys.ENTER);
        await(".rewritten", "Black alder");
        assertThat(find("#tree-status").getText()).contains("version 2: 1 block rewritten");
        assertThat(browser.findElements(By.cssSelector("[role=treeitem]:not(.rewritten)")))
                .isNotEmpty();
        screenshot("tree");
        find("#query-tab").click();
        await("#items", "<name>Black alder</name>");
        screenshot("live");
    }

    private void markupStaysText(Path folder) throws IOException {
        upload(Files.writeString(folder.resolve("broken.xml"), "<a>\n<b></a>"), "Line 2");
        upload(Files.writeString(folder.resolve(NAME), "<r><![CDATA[" + MARKUP + "]]></r>"), "Stored.");
        await("#documents", NAME);
        run("/r/text()");
        await("#items", MARKUP);
        find("#search-tab").click();
        find("#depth").sendKeys(Keys.BACK_SPACE, "0");
        find("#words").sendKeys(Keys.chord(Keys.CONTROL, "a"), "onerror", Keys.ENTER);
        await("#hits", MARKUP);
        find("#documents button").click();
        await("#tree", MARKUP);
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
        for (int steps = 0; !text("[role=treeitem][aria-selected=true]").contains(caption); steps++) {
            assertThat(steps).as(caption).isLessThan(20);
            new Actions(browser).sendKeys(Keys.ARROW_DOWN).perform();
        }
    }

    private WebElement find(String selector) {
        return browser.findElement(By.cssSelector(selector));
    }

    private String text(String selector) {
        return (String) browser.executeScript(
                "return [...document.querySelectorAll(arguments[0])].map(e => e.innerText).join('\\n')", selector);
    }

    private void await(String selector, String wanted) {
        Server.await(
                () -> selector + " lacks " + wanted + " in: " + text("body"),
                () -> text(selector).contains(wanted));
    }

    private void screenshot(String name) {
        try {
            Files.write(
                    Files.createDirectories(Path.of("target", "screenshots")).resolve(name + ".png"),
                    browser.getScreenshotAs(OutputType.BYTES));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static ChromeDriver start(File chromium, File driver, Path folder) {
        ChromeOptions options = new ChromeOptions()
                .setBinary(chromium)
                .addArguments(
                        "--headless",
                        "--window-size=1200,760",
                        "--user-data-dir=" + folder.resolve("browser"),
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync");
        if (System.getProperty("user.name").equals("root")) {
            options.addArguments("--no-sandbox");
        }
        return new ChromeDriver(
                new ChromeDriverService.Builder().usingDriverExecutable(driver).build(), options);
    }

    private static Optional<File> onPath(String... names) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .flatMap(folder -> Stream.of(names).map(name -> new File(folder, name)))
                .filter(File::canExecute)
                .findFirst();
    }
}
