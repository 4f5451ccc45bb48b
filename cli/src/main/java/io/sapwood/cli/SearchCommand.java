package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.Failure;
import io.sapwood.client.Hits;
import io.sapwood.client.SapwoodClient;
import io.sapwood.client.SapwoodCollection;
import io.sapwood.client.Search;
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
    int run(SapwoodClient client, Terminal terminal) {
        for (String word : words.get()) {
            if (word.startsWith("--")) {
                throw wrongUsage("Unknown option: '" + word + "'");
            }
        }
        long skipped = offset.orElse(0L);
        Hits reply = at.applyTo(client.collection(collection.get()), SapwoodCollection::at)
                .search(search().offset(skipped));
        if (json.get()) {
            terminal.data(reply + "\n");
            return Sapwood.DONE;
        }
        List<Hits.Hit> hits = reply.page();
        for (Hits.Hit hit : hits) {
            terminal.println(Text.line(hit.document() + "  " + hit.path()));
            terminal.println("    " + snippet(hit, terminal));
        }
        long total = reply.total();
        boolean partial = !hits.isEmpty() && hits.size() < total;
        terminal.println(
                (partial ? (skipped + 1) + " to " + (skipped + hits.size()) + " of " : "") + Text.count(total, "hit"));
        return Sapwood.DONE;
    }

    @Override
    String inputOf(Failure failure) {
        return failure.code().equals("bad-search") ? terms() : within.orElse(terms());
    }

    private String terms() {
        return String.join(" ", words.get());
    }

    private Search search() {
        Search search = fuzzy.applyTo(Search.of(terms()), Search::fuzzy);
        search = near.applyTo(search, Search::near);
        search = minDepth.applyTo(search, Search::minDepth);
        search = document.applyTo(search, Search::document);
        search = within.applyTo(search, Search::within);
        search = order.applyTo(search, Search::order);
        return limit.applyTo(search, Search::limit);
    }

    private static String snippet(Hits.Hit hit, Terminal terminal) {
        String text = Text.line(hit.snippet());
        StringBuilder shown = new StringBuilder();
        int done = 0;
        for (Hits.Match match : hit.matches()) {
            int start = Math.max(done, match.start());
            int end = Math.min(text.length(), match.end());
            if (start < end) {
                shown.append(text, done, start).append(terminal.bold(text.substring(start, end)));
                done = end;
            }
        }
        return shown.append(text, done, text.length()).toString().strip().replaceAll(" {2,}", " ");
    }
}
