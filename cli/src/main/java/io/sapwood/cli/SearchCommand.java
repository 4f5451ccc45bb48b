package io.sapwood.cli;

import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Excerpt;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import java.util.List;
import picocli.CommandLine;

final class SearchCommand extends ClientCommand {
    private final Argument<String> collection =
            syntax.parameter("COLLECTION", String.class, "The collection to search.");
    private final Argument<List<String>> words =
            syntax.remainingParameters("WORD", String.class, "Also '\"a phrase\"', 'prefix*', OR and -word.");
    private final OptionalArgument<Integer> fuzzy =
            syntax.option("--fuzzy N", Integer.class, "Let each word differ by up to N edits, at most 2.");
    private final OptionalArgument<Integer> near =
            syntax.option("--near N", Integer.class, "Want all words in one text, at most N words apart.");
    private final OptionalArgument<Integer> minDepth =
            syntax.option("--min-depth N", Integer.class, "Give no element above this depth; the root's is 0.");
    private final OptionalArgument<String> document =
            syntax.option("--document NAME", String.class, "Search only this document.");
    private final OptionalArgument<String> within =
            syntax.option("--within XPATH", String.class, "Search only these subtrees.");
    private final OptionalArgument<String> order =
            syntax.option("--order score|document", String.class, "The order of the hits. Default: score.");
    private final OptionalArgument<Long> offset = syntax.option("--offset N", Long.class, "Skip the first N hits.");
    private final OptionalArgument<Integer> limit =
            syntax.option("--limit N", Integer.class, "Print at most N hits. Default: 10.");

    private final OptionalArgument<String> at =
            syntax.option("--at TOKEN|TIME", String.class, "Read the collection as it was then.");

    SearchCommand() {
        super("Find the smallest elements that hold all the words.");
    }

    /** "-house" is a word to exclude, which a short option would claim. */
    @Override
    CommandLine parser() {
        syntax.helpFlag("--help");
        return new CommandLine(syntax.spec()).setUnmatchedOptionsArePositionalParams(true);
    }

    @Override
    int run(Server server, Terminal terminal) {
        for (String word : words.get()) {
            if (word.startsWith("--")) {
                throw wrongUsage("Unknown option: '" + word + "'");
            }
        }
        String terms = String.join(" ", words.get());
        long skipped = offset.orElse(0L);
        Request request = new Request("GET", collection.get(), "search")
                .parameter("q", terms)
                .parameter("fuzzy", fuzzy.orNull())
                .parameter("near", near.orNull())
                .parameter("minDepth", minDepth.orNull())
                .parameter("document", document.orNull())
                .parameter("within", within.orNull())
                .parameter("order", order.orNull())
                .parameter("at", at.orNull())
                .parameter("offset", skipped)
                .parameter("limit", limit.orNull());
        if (json.get()) {
            return relay(server, request, terminal, true);
        }
        Json reply;
        try {
            reply = server.call(request);
        } catch (Failure failure) {
            String input = failure.code().equals("bad-search") ? terms : within.orElse(terms);
            throw failure.showing(Excerpt.of(input, failure.line(), failure.column()));
        }
        List<Json> hits = reply.list("hits");
        for (Json hit : hits) {
            terminal.println(Text.line(hit.text("document") + "  " + hit.text("path")));
            terminal.println("    " + snippet(hit, terminal));
        }
        long total = reply.number("total");
        boolean partial = !hits.isEmpty() && hits.size() < total;
        terminal.println(
                (partial ? (skipped + 1) + " to " + (skipped + hits.size()) + " of " : "") + Text.count(total, "hit"));
        return Sapwood.DONE;
    }

    private static String snippet(Json hit, Terminal terminal) {
        String text = Text.line(hit.text("snippet"));
        StringBuilder shown = new StringBuilder();
        int done = 0;
        for (Json match : hit.list("matches")) {
            int start = (int) Math.max(done, match.number("start"));
            int end = (int) Math.min(text.length(), match.number("end"));
            if (start < end) {
                shown.append(text, done, start).append(terminal.bold(text.substring(start, end)));
                done = end;
            }
        }
        return shown.append(text, done, text.length()).toString().strip().replaceAll(" {2,}", " ");
    }
}
