package io.sapwood.standalone;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** Headless Chromium. Its screenshots go to {@code target/screenshots}. */
final class Browser implements AutoCloseable {
    private static final Optional<File> CHROMIUM = onPath("chromium", "chromium-browser", "google-chrome");
    private static final Optional<File> DRIVER = onPath("chromedriver");

    final ChromeDriver driver;

    Browser(Path folder) {
        driver = start(CHROMIUM.orElseThrow(), DRIVER.orElseThrow(), folder);
    }

    /** Skips the test if there is no browser, unless the build requires one. */
    static void require(String test) {
        if (CHROMIUM.isEmpty() || DRIVER.isEmpty()) {
            assertThat(System.getProperty("browser"))
                    .as("Chromium is required, and not on the PATH")
                    .isNull();
            System.out.println(test + " is skipped: it needs chromium and chromedriver on the PATH.");
            assumeTrue(false, "Chromium and its driver are not on the PATH");
        }
    }

    WebElement find(String selector) {
        return driver.findElement(By.cssSelector(selector));
    }

    String text(String selector) {
        return (String) driver.executeScript(
                "return [...document.querySelectorAll(arguments[0])].map(e => e.innerText).join('\\n')", selector);
    }

    void await(String selector, String wanted) {
        Server.await(
                () -> selector + " lacks " + wanted + " in: " + text("body"),
                () -> text(selector).contains(wanted));
    }

    void screenshot(String name) {
        try {
            Files.write(
                    Files.createDirectories(Path.of("target", "screenshots")).resolve(name + ".png"),
                    driver.getScreenshotAs(OutputType.BYTES));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static ChromeDriver start(File chromium, File program, Path folder) {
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
                new ChromeDriverService.Builder().usingDriverExecutable(program).build(), options);
    }

    private static Optional<File> onPath(String... names) {
        return Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .flatMap(folder -> Stream.of(names).map(name -> new File(folder, name)))
                .filter(File::canExecute)
                .findFirst();
    }

    @Override
    public void close() {
        driver.quit();
    }
}
