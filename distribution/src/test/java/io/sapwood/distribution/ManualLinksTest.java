package io.sapwood.distribution;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ManualLinksTest {
    private static final Path CHECKOUT = Path.of("..");
    private static final Pattern MENTION = Pattern.compile("\\bdocs/[\\w-]+\\.md(#[\\w-]+)?");
    private static final Pattern SOURCE = Pattern.compile(".*\\.(java|js|html|proto|properties|ya?ml)");

    @Test
    void everyLinkLeadsToAFileAndItsHeading() throws IOException {
        List<String> broken = new ArrayList<>();
        for (Page page : Page.allIn(CHECKOUT)) {
            for (String destination : page.destinations()) {
                if (!exists(page.file(), destination)) {
                    broken.add(page + ": " + destination);
                }
            }
        }
        assertThat(broken).isEmpty();
    }

    @Test
    void theReadmeLeadsToEveryPage() throws IOException {
        assertThat(Page.read(CHECKOUT.resolve("README.md")).destinations())
                .containsAll(Page.allIn(CHECKOUT).stream()
                        .skip(1)
                        .map(page -> "docs/" + page)
                        .toList());
    }

    @Test
    void thePagesThatMessagesAndCommentsNameExist() throws IOException {
        List<String> mentions = new ArrayList<>();
        for (Path file : sources()) {
            MENTION.matcher(Files.readString(file))
                    .results()
                    .map(MatchResult::group)
                    .forEach(mentions::add);
        }
        assertThat(mentions)
                .isNotEmpty()
                .allSatisfy(mention -> assertThat(exists(CHECKOUT.resolve("README.md"), mention))
                        .as(mention)
                        .isTrue());
    }

    /** Leaves the folders of the build alone, as other modules may be writing to them. */
    private static List<Path> sources() throws IOException {
        List<Path> sources = new ArrayList<>(List.of(CHECKOUT.resolve("docker-compose.yml")));
        List<Path> roots = new ArrayList<>(List.of(CHECKOUT.resolve("k8s")));
        try (Stream<Path> modules = Files.list(CHECKOUT)) {
            modules.map(module -> module.resolve("src/main"))
                    .filter(Files::isDirectory)
                    .forEach(roots::add);
        }
        for (Path root : roots) {
            try (Stream<Path> files = Files.walk(root)) {
                files.filter(file -> SOURCE.matcher(file.toString()).matches()).forEach(sources::add);
            }
        }
        return sources;
    }

    /** An address elsewhere is taken on trust. */
    private static boolean exists(Path from, String destination) throws IOException {
        URI link = URI.create(destination);
        if (link.isAbsolute()) {
            return true;
        }
        Path file = link.getPath().isEmpty() ? from : from.resolveSibling(link.getPath());
        return Files.exists(file)
                && (link.getFragment() == null
                        || !Page.isMarkdown(file)
                        || Page.read(file).anchors().contains(link.getFragment()));
    }
}
