package io.sapwood.distribution;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.commonmark.node.Code;
import org.commonmark.node.Heading;
import org.commonmark.node.Image;
import org.commonmark.node.Link;
import org.commonmark.node.Node;
import org.commonmark.node.Text;
import org.commonmark.parser.IncludeSourceSpans;
import org.commonmark.parser.Parser;

/** A page of the manual, parsed. */
record Page(Path file, Node document) {
    private static final Parser MARKDOWN =
            Parser.builder().includeSourceSpans(IncludeSourceSpans.BLOCKS).build();

    /** The README and the pages of docs/, in a checkout or an unpacked archive. */
    static List<Page> allIn(Path home) throws IOException {
        List<Page> pages = new ArrayList<>(List.of(read(home.resolve("README.md"))));
        try (Stream<Path> files = Files.list(home.resolve("docs"))) {
            for (Path file : files.filter(Page::isMarkdown).sorted().toList()) {
                pages.add(read(file));
            }
        }
        return pages;
    }

    static Page read(Path file) throws IOException {
        return parse(file, Files.readString(file));
    }

    static Page parse(Path file, String markdown) {
        return new Page(file, MARKDOWN.parse(markdown));
    }

    static boolean isMarkdown(Path file) {
        return file.toString().endsWith(".md");
    }

    /** All nodes, in the order of the text. */
    Stream<Node> nodes() {
        return subtree(document);
    }

    /** Where its links and images lead, as written. */
    List<String> destinations() {
        return nodes().<String>mapMulti((node, destinations) -> {
                    if (node instanceof Link link) {
                        destinations.accept(link.getDestination());
                    } else if (node instanceof Image image) {
                        destinations.accept(image.getDestination());
                    }
                })
                .toList();
    }

    /** The fragments that lead to its headings, as GitHub makes them. */
    Set<String> anchors() {
        Set<String> anchors = new HashSet<>();
        nodes().filter(Heading.class::isInstance).map(Page::slug).forEach(slug -> {
            String anchor = slug;
            for (int repeat = 1; !anchors.add(anchor); repeat++) {
                anchor = slug + "-" + repeat;
            }
        });
        return anchors;
    }

    private static String slug(Node heading) {
        StringBuilder words = new StringBuilder();
        subtree(heading).forEach(node -> {
            if (node instanceof Text text) {
                words.append(text.getLiteral());
            } else if (node instanceof Code code) {
                words.append(code.getLiteral());
            }
        });
        return words.toString()
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^\\p{L}\\p{N} _-]", "")
                .replace(' ', '-');
    }

    private static Stream<Node> subtree(Node node) {
        Stream<Node> children = Stream.iterate(node.getFirstChild(), child -> child != null, Node::getNext);
        return Stream.concat(Stream.of(node), children.flatMap(Page::subtree));
    }

    @Override
    public String toString() {
        return file.getFileName().toString();
    }
}
