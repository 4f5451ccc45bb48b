package io.sapwood.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.sapwood.client.CollectionInfo;
import io.sapwood.client.DocumentInfo;
import io.sapwood.client.Failure;
import io.sapwood.client.Item;
import io.sapwood.client.Query;
import io.sapwood.client.ResourceInfo;
import io.sapwood.client.SapwoodClient;
import io.sapwood.client.SapwoodCollection;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What may stand at the cursor. A server that fails or is slow only makes that less. */
final class Completions implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(15);
    private static final int MAX_DOCUMENTS = 1_000;
    private static final int MAX_PATHS = 20_000;
    private static final Pattern DOCUMENT_ARGUMENT = Pattern.compile("\\b(?:doc|doc-available)\\(\\s*['\"]([^'\"]*)$");

    private final Shell shell;
    private final Commands commands;
    private final SapwoodClient client;
    private final List<String> functions = resource("functions.txt").lines().toList();
    private @Nullable PathSample sample;
    private long sampleRevision;

    Completions(Shell shell, Commands commands, SapwoodClient.Builder server) {
        this.shell = shell;
        this.commands = commands;
        client = server.timeout(PATIENCE)
                .retryWhileAway(Duration.ZERO)
                .retryWhileBusy(Duration.ZERO)
                .build();
    }

    /** Whether the text ends within XQuery, and not within the words of a command. */
    static boolean isQuery(String before) {
        return !before.stripLeading().startsWith(":") || before.stripLeading().startsWith(":explain ");
    }

    /** Where the word that is being typed begins, in XQuery. */
    static int wordStart(String before) {
        Matcher document = DOCUMENT_ARGUMENT.matcher(before);
        return document.find() ? document.start(1) : TypedPath.wordStart(before);
    }

    /** For the last word of the XQuery before the cursor. */
    List<String> inQuery(String before) {
        int start = wordStart(before);
        if (DOCUMENT_ARGUMENT.matcher(before).find()) {
            return documents(before.substring(start));
        }
        String lead = before.substring(0, start);
        if (lead.endsWith("$")) {
            return Pattern.compile("\\$([\\p{L}_][\\p{L}\\d_-]*)")
                    .matcher(lead)
                    .results()
                    .map(variable -> variable.group(1))
                    .distinct()
                    .toList();
        }
        List<String> words = new ArrayList<>(sample().namesAfter(TypedPath.of(lead), shell.namespaces()));
        // After a slash, hundreds of functions would bury the few names.
        String typed = before.substring(start);
        if (!typed.isEmpty() && (!lead.endsWith("/") || words.stream().noneMatch(name -> name.contains(typed)))) {
            functions.forEach(function -> words.add(function + "("));
        }
        return words;
    }

    /** For a word of a command, given those before it. Empty where it is the name of a file. */
    Optional<List<String>> inCommand(List<String> earlier, String word) {
        if (earlier.isEmpty()) {
            return Optional.of(commands.names().stream().map(name -> ":" + name).toList());
        }
        String name = Commands.name(earlier.get(0));
        Map<String, String> options = commands.options(name);
        String previous = earlier.get(earlier.size() - 1);
        if (word.startsWith("-")) {
            return Optional.of(List.copyOf(options.keySet()));
        } else if (name.equals("use")) {
            return Optional.of(orNone(() ->
                    client.collections().stream().map(CollectionInfo::name).toList()));
        } else if (name.equals("help")) {
            return Optional.of(commands.names().stream()
                    .filter(commands::isOfTheCommandLine)
                    .toList());
        }
        String label = options.getOrDefault(previous, "");
        if (label.isEmpty()) {
            label = parameterLabel(name, earlier, options);
        } else if (previous.equals("--document")) {
            label = "DOCUMENT";
        }
        if (label.matches("FILE.*|FOLDER|OPS\\.json")) {
            return Optional.empty();
        } else if (label.matches("[a-z]+(\\|[a-z]+)+")) {
            return Optional.of(List.of(label.split("\\|", -1)));
        } else if (label.equals("DOCUMENT")
                || (label.equals("NAME") && List.of("get", "delete").contains(name))) {
            return Optional.of(earlier.contains("--resource") ? resources() : documents(word));
        }
        return Optional.of(List.of());
    }

    @Override
    public void close() {
        client.close();
    }

    /** That of the parameter that follows these words. The command's name stands in the place of the collection. */
    private String parameterLabel(String name, List<String> earlier, Map<String, String> options) {
        int parameters = 1;
        for (int i = 1; i < earlier.size(); i++) {
            boolean isValue = !options.getOrDefault(earlier.get(i - 1), "").isEmpty();
            parameters += isValue || earlier.get(i).startsWith("-") ? 0 : 1;
        }
        List<String> labels = commands.labels(name);
        return parameters < labels.size() ? labels.get(parameters) : name.equals("load") ? "FILE" : "";
    }

    private List<String> documents(String prefix) {
        return ofCollection(collection -> collection
                .documents(prefix)
                .limit(MAX_DOCUMENTS)
                .map(DocumentInfo::name)
                .toList());
    }

    private List<String> resources() {
        return ofCollection(collection ->
                collection.resources().stream().map(ResourceInfo::name).toList());
    }

    private PathSample sample() {
        if (sample == null || sampleRevision != shell.revision()) {
            sampleRevision = shell.revision();
            Query paths = Query.of(resource("path-sample.xq")).limit(MAX_PATHS);
            sample = new PathSample(ofCollection(collection ->
                    collection.query(paths).stream().map(Item::value).toList()));
        }
        return sample;
    }

    private List<String> ofCollection(Function<SapwoodCollection, List<String>> question) {
        return orNone(
                () -> shell.collection().map(client::collection).map(question).orElse(List.of()));
    }

    private static List<String> orNone(Supplier<List<String>> question) {
        try {
            return question.get();
        } catch (Failure failure) {
            // The entry itself will meet the same failure, and show it.
            return List.of();
        }
    }

    private static String resource(String name) {
        try (InputStream in = requireNonNull(Completions.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
