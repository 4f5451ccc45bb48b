package io.sapwood.cli;

import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.terminal.Excerpt;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "search", description = "Find the smallest elements that hold all the words.")
final class SearchCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "COLLECTION", description = "The collection to search.")
    String collection = "";

    @Parameters(
            index = "1..*",
            arity = "1..*",
            paramLabel = "WORD",
            description = "Also '\"a phrase\"', 'prefix*', OR and -word.")
    List<String> words = new ArrayList<>();

    @Option(names = "--min-depth", paramLabel = "N", description = "Give no element above this depth; the root's is 0.")
    @Nullable
    Integer minDepth;

    @Option(names = "--document", paramLabel = "NAME", description = "Search only this document.")
    @Nullable
    String document;

    @Option(names = "--within", paramLabel = "XPATH", description = "Search only these subtrees.")
    @Nullable
    String within;

    @Option(names = "--order", paramLabel = "score|document", description = "The order of the hits. Default: score.")
    @Nullable
    String order;

    @Option(names = "--offset", paramLabel = "N", description = "Skip the first N hits.")
    long offset;

    @Option(names = "--limit", paramLabel = "N", description = "Print at most N hits. Default: 10.")
    @Nullable
    Integer limit;

    @Override
    int run(Server server, Terminal terminal) {
        for (String word : words) {
            if (word.startsWith("--")) {
                throw wrongUsage("Unknown option: '" + word + "'");
            }
        }
        Request request = new Request("GET", collection, "search")
                .parameter("q", String.join(" ", words))
                .parameter("minDepth", minDepth)
                .parameter("document", document)
                .parameter("within", within)
                .parameter("order", order)
                .parameter("offset", offset)
                .parameter("limit", limit);
        if (json) {
            return relay(server, request, terminal, true);
        }
        Json reply;
        try {
            reply = server.call(request);
        } catch (Failure failure) {
            String input = within == null || failure.code().equals("bad-search") ? String.join(" ", words) : within;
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
                (partial ? (offset + 1) + " to " + (offset + hits.size()) + " of " : "") + Text.count(total, "hit"));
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
