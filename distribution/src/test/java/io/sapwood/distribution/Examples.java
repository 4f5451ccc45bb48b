package io.sapwood.distribution;

import io.sapwood.distribution.Example.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.commonmark.node.FencedCodeBlock;
import org.commonmark.node.HtmlBlock;
import org.commonmark.node.IndentedCodeBlock;
import org.commonmark.node.Node;
import org.jspecify.annotations.Nullable;

/**
 * Finds the examples among a page's blocks of code.
 *
 * <ul>
 *   <li>A block that starts with {@code $} and a space is a transcript. Each command is followed by all that it prints.
 *   <li>A block of {@code sh}, or one without a language that calls {@code sapwood} or {@code curl}, is a script.
 *   <li>A block of {@code xquery} or {@code sql} is run on the collection that the page last loaded from examples/.
 *   <li>A block of {@code text}, {@code json} or {@code xml} directly after one of the last two kinds is its output.
 * </ul>
 *
 * In an output, {@code …} stands for any part of a line. A comment on the line before a block changes its meaning:
 *
 * <pre>{@code
 * <!-- not run: the reason -->   It needs what a reader may not have, such as a cluster.
 * <!-- keeps running -->         It goes on in another terminal, until the page ends.
 * <!-- more output -->           The command that keeps running prints this next.
 * }</pre>
 *
 * A block that plainly is not for the running server needs no comment: one that builds, deploys, measures, starts a
 * server or a shell, or names another server.
 */
final class Examples {
    private static final Pattern ELSEWHERE =
            Pattern.compile("(?m)(?:^|[\\s(])(?:mvn|git|java|docker|kubectl|benchmarks/run|\\S+\\.sh)\\s"
                    + "|sapwood (?:serve|shell)\\b|--url\\b|SAPWOOD_URL");
    private static final Pattern CALLS_A_CLIENT = Pattern.compile("(?m)(?:^|[\\s(/])(?:sapwood|curl) ");
    private static final Pattern LOADS = Pattern.compile("sapwood (?:load|sync) +(\\S+) +examples/");
    private static final Pattern QUOTED = Pattern.compile("'[^']*+'|\"(?:\\\\.|[^\"\\\\])*+\"");
    private static final Pattern UNFINISHED = Pattern.compile("['\"]|[\\\\|]\\z");
    private static final Set<String> SHELLS = Set.of("sh", "bash", "shell", "console");
    private static final Set<String> OUTPUTS = Set.of("text", "json", "xml");
    private static final String PROMPT = "$ ";

    private final Page page;
    private final List<Example> found = new ArrayList<>();

    private Examples(Page page) {
        this.page = page;
    }

    static List<Example> on(Page page) {
        Examples examples = new Examples(page);
        page.nodes().forEach(node -> {
            if (node instanceof FencedCodeBlock block) {
                examples.add(block, block.getInfo(), block.getLiteral());
            } else if (node instanceof IndentedCodeBlock block) {
                examples.add(block, "", block.getLiteral());
            }
        });
        return examples.found;
    }

    private void add(Node block, String language, String code) {
        String comment = block.getPrevious() instanceof HtmlBlock html ? html.getLiteral() : "";
        if (comment.startsWith("<!-- not run: ")) {
            return;
        }
        String place = page + ":" + (block.getSourceSpans().get(0).getLineIndex() + 1);
        Kind kind = comment.startsWith("<!-- keeps running") ? Kind.KEEPS_RUNNING : Kind.COMMAND;
        if (comment.startsWith("<!-- more output")) {
            found.add(new Example(place, Kind.MORE_OUTPUT, "", code));
        } else if (code.startsWith(PROMPT)) {
            addUnlessElsewhere(transcript(place, kind, code));
        } else if (SHELLS.contains(language)
                || (language.isEmpty() && CALLS_A_CLIENT.matcher(code).find())) {
            addUnlessElsewhere(List.of(new Example(place, kind, code, outputAfter(block))));
        } else if (language.equals("xquery") || language.equals("sql")) {
            String command = language.equals("sql") ? "sql" : "query";
            String script = "./sapwood %s %s -f - <<'END'\n%sEND".formatted(command, lastLoaded(), code);
            found.add(new Example(place, kind, script, outputAfter(block)));
        }
    }

    private void addUnlessElsewhere(List<Example> block) {
        if (block.stream().noneMatch(step -> ELSEWHERE.matcher(step.script()).find())) {
            found.addAll(block);
        }
    }

    private static List<Example> transcript(String place, Kind kind, String code) {
        List<Example> steps = new ArrayList<>();
        for (String step : code.substring(PROMPT.length()).split("\n\\$ ")) {
            List<String> lines = step.lines().toList();
            int end = 1;
            while (end < lines.size() && isUnfinished(String.join("\n", lines.subList(0, end)))) {
                end++;
            }
            steps.add(new Example(
                    place,
                    kind,
                    String.join("\n", lines.subList(0, end)),
                    String.join("\n", lines.subList(end, lines.size()))));
        }
        return steps;
    }

    /** Whether it has an open quote, or ends in a backslash or a pipe. */
    private static boolean isUnfinished(String command) {
        return UNFINISHED.matcher(QUOTED.matcher(command).replaceAll("_")).find();
    }

    private static @Nullable String outputAfter(Node block) {
        return block.getNext() instanceof FencedCodeBlock next && OUTPUTS.contains(next.getInfo())
                ? next.getLiteral()
                : null;
    }

    private String lastLoaded() {
        String collection = "none-was-loaded";
        for (Example example : found) {
            for (Matcher load = LOADS.matcher(example.script()); load.find(); ) {
                collection = load.group(1);
            }
        }
        return collection;
    }
}
