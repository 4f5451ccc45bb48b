package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.logging.Level;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/**
 * The console in a browser that the tests of one class share. After each test the browser's log must hold no error but the
 * refusals that the test has announced, and no data may have become markup.
 */
final class Console implements BeforeAllCallback, AfterEachCallback, AfterAllCallback {
    /** If the console ever takes this for markup, it leaves an element with this class. */
    static final String MARKUP = "<img class=planted src=x onerror=alert(1)>";

    static final String ESCAPED_MARKUP = MARKUP.replace("<", "&lt;");

    private static final String AXE = """
            const done = arguments[0];
            axe.run({resultTypes: ['violations']}).then(({violations}) => done(violations
                .filter(({impact}) => impact === 'serious' || impact === 'critical')
                .flatMap(({id, nodes}) => nodes.map(({target, failureSummary}) => `${id} at ${target}: ${failureSummary}`))));
            """;

    private final Set<Integer> announced = new HashSet<>();
    private Path folder;
    private Browser browser;

    @Override
    public void beforeAll(ExtensionContext context) throws IOException {
        Browser.require(context.getDisplayName());
        folder = Files.createTempDirectory(Path.of("target"), "console").toAbsolutePath();
        browser = new Browser(folder);
        command(
                "Browser.setDownloadBehavior",
                Map.of("behavior", "allow", "downloadPath", downloads().toString()));
    }

    @Override
    public void afterEach(ExtensionContext context) {
        try {
            if (context.getExecutionException().isPresent()) {
                screenshot("failed-" + context.getRequiredTestMethod().getName());
            }
            assertThat(count(".planted")).as("elements made of data").isZero();
            assertThat(browser.driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                            .filter(entry -> entry.getLevel().intValue() >= Level.WARNING.intValue())
                            .map(LogEntry::getMessage)
                            .filter(message ->
                                    announced.stream().noneMatch(status -> message.contains("a status of " + status))))
                    .as("the browser's log")
                    .isEmpty();
        } finally {
            announced.clear();
            script("localStorage.clear(); sessionStorage.clear()");
            browser.driver.get("about:blank");
        }
    }

    @Override
    public void afterAll(ExtensionContext context) {
        if (browser != null) {
            browser.close();
        }
    }

    /** The browser logs each refusal by the server as an error, also one that the test asks for. */
    void expectRefusal(int status) {
        announced.add(status);
    }

    /** Loads the page anew on a laptop's screen. The address is names and values in turn. */
    void open(Api server, String... address) {
        StringJoiner state = new StringJoiner("&", "/#", "");
        for (int i = 0; i < address.length; i += 2) {
            state.add(address[i] + "=" + URLEncoder.encode(address[i + 1], UTF_8));
        }
        resize(1366, 720);
        browser.driver.get("about:blank");
        browser.driver.get(server.url() + state);
    }

    /** Changes the address of the page that is open, as a link would. */
    void go(String address) {
        script("location.hash = arguments[0]", address);
    }

    void resize(int width, int height) {
        command(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    ChromeDriver driver() {
        return browser.driver;
    }

    void click(String selector) {
        use(selector, WebElement::click);
    }

    /** Clicks the first of the elements that shows this text. */
    void click(String selector, String text) {
        retry(selector + " with " + text, () -> {
            Object found = script(
                    "return [...document.querySelectorAll(arguments[0])].find(e => e.innerText.includes(arguments[1]))",
                    selector,
                    text);
            if (found instanceof WebElement element) {
                element.click();
            }
            return found != null;
        });
    }

    /** Replaces what a field holds. */
    void fill(String selector, CharSequence... keys) {
        use(selector, field -> {
            field.sendKeys(Keys.chord(Keys.CONTROL, "a"));
            field.sendKeys(keys);
        });
    }

    /** Types at the focus. */
    void press(CharSequence... keys) {
        new Actions(browser.driver).sendKeys(keys).perform();
    }

    void pressWith(Keys modifier, CharSequence key) {
        new Actions(browser.driver)
                .keyDown(modifier)
                .sendKeys(key)
                .keyUp(modifier)
                .perform();
    }

    /** Replaces an editor's text, and leaves the cursor at its end. */
    void write(String editor, String text) {
        awaitShown("#" + editor);
        script("const editor = ace.edit(arguments[0]); editor.setValue(arguments[1], 1); editor.focus()", editor, text);
    }

    String written(String editor) {
        return (String) script("return ace.edit(arguments[0]).getValue()", editor);
    }

    void run(String statement) {
        write("editor", statement);
        pressWith(Keys.CONTROL, Keys.ENTER);
    }

    /** Drags files or folders from outside onto the page. */
    void drop(Path... files) {
        Map<String, Object> data = Map.of(
                "items",
                List.of(),
                "files",
                Stream.of(files).map(Path::toString).toList(),
                "dragOperationsMask",
                1);
        for (String type : List.of("dragEnter", "dragOver", "drop")) {
            command("Input.dispatchDragEvent", Map.of("type", type, "x", 1300, "y", 690, "data", data));
        }
    }

    /** The content of the file that a click saves. */
    String download(String selector, String name) throws IOException {
        click(selector);
        Path file = downloads().resolve(name);
        Server.await(() -> "the download of " + name, () -> file.toFile().length() > 0);
        String content = Files.readString(file);
        Files.delete(file);
        return content;
    }

    String text(String selector) {
        return browser.text(selector);
    }

    long count(String selector) {
        return (Long) script("return document.querySelectorAll(arguments[0]).length", selector);
    }

    void await(String selector, String wanted) {
        browser.await(selector, wanted);
    }

    void awaitShown(String selector) {
        awaitScript("return document.querySelector(arguments[0])?.checkVisibility()", selector);
    }

    void awaitScript(String condition, Object... arguments) {
        Server.await(
                () -> condition + " for " + List.of(arguments) + " in: " + text("body"),
                () -> Boolean.TRUE.equals(script(condition, arguments)));
    }

    Object script(String code, Object... arguments) {
        return browser.driver.executeScript(code, arguments);
    }

    /** Has axe examine what is shown, and leaves a screenshot of it. */
    void audit(String name) throws IOException {
        if (Boolean.FALSE.equals(script("return 'axe' in window"))) {
            try (InputStream axe = Console.class.getResourceAsStream("/axe.min.js")) {
                script(new String(axe.readAllBytes(), UTF_8));
            }
        }
        screenshot(name);
        assertThat((List<?>) browser.driver.executeAsyncScript(AXE))
                .as("serious findings of axe in " + name)
                .isEmpty();
    }

    void screenshot(String name) {
        browser.screenshot(name);
    }

    private void use(String selector, Consumer<WebElement> action) {
        retry(selector, () -> {
            WebElement element = browser.find(selector);
            boolean enabled = element.isEnabled();
            if (enabled) {
                action.accept(element);
            }
            return enabled;
        });
    }

    /** A control may not be drawn yet, or be drawn anew between the finding and the click. */
    private void retry(String what, BooleanSupplier action) {
        Server.await(() -> "cannot use " + what + " in: " + text("body"), () -> {
            try {
                return action.getAsBoolean();
            } catch (WebDriverException notYet) {
                return false;
            }
        });
    }

    private void command(String name, Map<String, Object> parameters) {
        browser.driver.executeCdpCommand(name, parameters);
    }

    private Path downloads() {
        return folder.resolve("downloads");
    }
}
