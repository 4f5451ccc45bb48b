package io.sapwood.cli;

import static java.util.Objects.requireNonNull;

import io.sapwood.cli.terminal.Text;
import io.sapwood.cli.terminal.Tree;
import io.sapwood.client.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Arranges labels by block, and each block under the block of its anchor. */
final class BlockTree {
    private static final int MAX_VALUE_CHARS = 24;
    private static final int MAX_INDENT_LEVELS = 16;

    private BlockTree() {}

    /** Takes labels in document order. A block is a root if none of the labels lies in its anchor's block. */
    static List<Tree> of(List<Json> labels) {
        int width = labels.stream()
                .mapToInt(label -> Text.width(title(label)))
                .max()
                .orElse(0);
        Map<Long, Tree> blocks = new HashMap<>();
        List<Json> firstLabels = new ArrayList<>();
        for (Json label : labels) {
            Tree block = blocks.computeIfAbsent(label.number("block"), unused -> {
                firstLabels.add(label);
                return new Tree(heading(label), new ArrayList<>(), new ArrayList<>());
            });
            block.details().add(row(label, width));
        }
        List<Tree> roots = new ArrayList<>();
        for (Json label : firstLabels) {
            Tree parent = label.has("anchor") ? blocks.get(label.get("anchor").number("block")) : null;
            (parent == null ? roots : parent.branches()).add(requireNonNull(blocks.get(label.number("block"))));
        }
        return roots;
    }

    private static String heading(Json label) {
        Json anchor = label.get("anchor");
        return "block " + label.number("block") + " (" + label.text("blockPath") + ")"
                + (label.has("anchor") ? " under " + span(anchor) + " of block " + anchor.number("block") : "");
    }

    private static String row(Json label, int width) {
        String title = title(label);
        Json bucket = label.get("bucket");
        return String.format(
                        Locale.ROOT,
                        "%s%s  %-7s  node %-6s  %s",
                        title,
                        " ".repeat(width - Text.width(title)),
                        span(label),
                        label.text("node"),
                        label.has("bucket") ? "bucket " + bucket.text("start") + " to " + bucket.text("end") : "")
                .stripTrailing();
    }

    private static String title(Json label) {
        String value = label.text("value");
        if (value.codePointCount(0, value.length()) > MAX_VALUE_CHARS) {
            value = value.substring(0, value.offsetByCodePoints(0, MAX_VALUE_CHARS)) + "…";
        }
        String title = switch (label.text("kind")) {
            case "text" -> '"' + value + '"';
            case "comment" -> "<!--" + value + "-->";
            case "attribute" -> "@" + label.text("name");
            case "processing-instruction" -> "<?" + label.text("name") + "?>";
            default -> label.text("name");
        };
        return "  ".repeat((int) Math.max(0, Math.min(label.number("level"), MAX_INDENT_LEVELS))) + title;
    }

    private static String span(Json label) {
        return label.number("end") > label.number("begin")
                ? label.text("begin") + ":" + label.text("end")
                : label.text("begin");
    }
}
