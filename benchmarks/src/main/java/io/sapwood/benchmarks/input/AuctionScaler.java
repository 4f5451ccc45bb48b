package io.sapwood.benchmarks.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Makes XMark's document larger by repeating what each of its lists holds. Each copy has ids of its own and refers only to
 * those, so a join's result grows in step. It works on the text, and so keeps every other byte.
 */
final class AuctionScaler {
    /** In document order. */
    private static final List<String> LISTS = List.of(
            "africa",
            "asia",
            "australia",
            "europe",
            "namerica",
            "samerica",
            "categories",
            "catgraph",
            "people",
            "open_auctions",
            "closed_auctions");

    /** An attribute value that is an id or refers to one: its kind, and its number. */
    private static final Pattern ID = Pattern.compile("=[\"'](category|item|open_auction|person)(\\d{1,9})(?=[\"'])");

    private record Span(int start, int end) {}

    private final String text;
    private final List<Span> contents = new ArrayList<>();
    private final Map<String, Long> idsPerCopy = new HashMap<>();

    AuctionScaler(Path document) throws IOException {
        text = Files.readString(document, ISO_8859_1);
        int end = 0;
        for (String list : LISTS) {
            Matcher startTag = Pattern.compile("<" + list + ">\\R?").matcher(text);
            end = startTag.find(end) ? text.indexOf("</" + list + ">", startTag.end()) : -1;
            if (end < 0) {
                throw new IOException(document + " is not XMark's auction document: it has no list <" + list + ">.");
            }
            contents.add(new Span(startTag.end(), end));
        }
        ID.matcher(text)
                .results()
                .forEach(id -> idsPerCopy.merge(id.group(1), Long.parseLong(id.group(2)) + 1, Math::max));
    }

    void write(int copies, Path target) throws IOException {
        try (Writer out = Files.newBufferedWriter(target, ISO_8859_1)) {
            int written = 0;
            for (Span content : contents) {
                out.write(text, written, content.start - written);
                for (int copy = 0; copy < copies; copy++) {
                    writeCopy(content, copy, out);
                }
                written = content.end;
            }
            out.write(text, written, text.length() - written);
        }
    }

    private void writeCopy(Span content, int copy, Writer out) throws IOException {
        int written = content.start;
        for (Matcher id = ID.matcher(text).region(content.start, content.end); id.find(); written = id.end()) {
            out.write(text, written, id.start(2) - written);
            out.write(Long.toString(Long.parseLong(id.group(2)) + copy * requireNonNull(idsPerCopy.get(id.group(1)))));
        }
        out.write(text, written, content.end - written);
    }
}
