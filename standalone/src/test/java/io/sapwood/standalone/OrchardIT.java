package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** The example application in a browser, and what pages and other sites cannot do there. */
class OrchardIT {
    private static final String PROBE = """
        <p id="report"></p><script>
        const attempt = async (name, action) => { try { await action(); return name + " worked"; } catch { return name + " failed"; } };
        Promise.all([
          attempt("storage", () => sessionStorage.getItem("token")),
          attempt("api", () => fetch("/v1/collections").then(reply => reply.json())),
          attempt("page", () => fetch("%1$s/apps/orchard/varieties/bramley").then(reply => reply.text())),
          fetch("%1$s/apps/orchard/varieties/bramley", {method: "POST", mode: "no-cors",
                body: new URLSearchParams({notes: "forged", "keeps-until": 15})}).then(() => "posted"),
          fetch("%1$s/v1/collections/orchard/update", {method: "POST", mode: "no-cors",
                body: JSON.stringify({query: "replace value of node //variety[@id = 'bramley']/notes with 'forged'"})}).then(() => "sent"),
        ]).then(outcomes => report.textContent = outcomes.join(", "));
        </script>""";

    @Test
    void aVisitorBrowsesSearchesAndEditsAndNoOtherPageCan(@TempDir Path folder) throws IOException {
        Browser.require("OrchardIT");
        Server server = Server.shared();
        Program sync = new Program(
                folder,
                List.of(
                        "-jar",
                        Path.of("../cli/target/sapwood-cli.jar")
                                .toAbsolutePath()
                                .toString(),
                        "sync",
                        "orchard",
                        Path.of("../examples/orchard").toAbsolutePath().toString(),
                        "--url",
                        server.url()));
        sync.start();
        Server.await(sync::output, () -> sync.output().contains("Synced orchard"));
        try (Browser browser = new Browser(folder)) {
            browser.driver.get(server.url() + "/apps/orchard/");
            browser.await("h2", "Ashmead's Kernel\nBelle de Boskoop\nBramley's Seedling");
            assertThat(browser.find("nav").getCssValue("display")).isEqualTo("flex");

            browser.find("[name=q]").sendKeys("ruset sharp", Keys.ENTER);
            browser.await("mark", "russet\nsharp");
            assertThat(browser.text("h2")).isEqualTo("Belle de Boskoop");
            browser.screenshot("orchard");

            browser.find("h2 a").click();
            save(browser, "Good <b>baked</b>.", "8");
            browser.await("[role=alert]", "An apple cannot go off before it is picked.");
            assertThat(server.query("orchard", "string(//variety[@id = 'boskoop']/season/@keeps-until)"))
                    .isEqualTo("16");
            save(browser, "Good <b>baked</b>.", "17");
            Server.await(
                    () -> "the edit",
                    () -> server.query("orchard", "//notes[contains(., 'baked')]/string()")
                            .equals("Good <b>baked</b>."));

            String probe = PROBE.formatted(server.url());
            server.send("PUT", "/probe/resources/index.html", probe).ok();
            browser.driver.get(server.url() + "/apps/probe");
            browser.await("#report", "storage failed, api failed, page failed, posted, sent");
            visitAnotherSite(browser, probe);
            assertThat(server.query("orchard", "count(//notes[. = 'forged'])")).isEqualTo("0");
        }
    }

    private static void save(Browser browser, String notes, String month) {
        browser.await("button", "Save");
        browser.find("[name=notes]").sendKeys(Keys.chord(Keys.CONTROL, "a"), notes);
        browser.find("[name=keeps-until]").sendKeys(Keys.chord(Keys.CONTROL, "a"), month, Keys.ENTER);
    }

    private static void visitAnotherSite(Browser browser, String page) throws IOException {
        HttpServer site = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        site.createContext("/", exchange -> {
            exchange.getResponseHeaders().add("Content-Type", "text/html");
            exchange.sendResponseHeaders(200, 0);
            try (OutputStream out = exchange.getResponseBody()) {
                out.write(page.getBytes(UTF_8));
            }
        });
        site.start();
        try {
            browser.driver.get("http://127.0.0.1:" + site.getAddress().getPort());
            browser.await("#report", "storage worked, api failed, page failed, posted, sent");
        } finally {
            site.stop(0);
        }
    }
}
