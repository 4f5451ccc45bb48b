package io.sapwood.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.terminal.Text;
import io.sapwood.client.Failure;
import io.sapwood.client.Items;
import io.sapwood.client.Query;
import io.sapwood.client.SapwoodClient;
import io.sapwood.client.SapwoodCollection;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;

/** Carries out entries: XQuery, or a command after a colon. One thread uses it, and any may {@link #interrupt} it. */
public final class Shell implements AutoCloseable {
    private static final int PAGE_ITEMS = 50;
    private static final String UPDATING_QUERY = "XUST0001";
    private static final Set<String> WRITING_COMMANDS = Set.of("load", "sync", "update", "delete", "revert");

    /** What the shell needs of the command line around it. */
    public interface Host {
        /** The settings for another client of the same server. */
        SapwoodClient.Builder client();

        CommandSpec commands();

        /** Runs a command of the command line, and returns whether it succeeded. */
        boolean run(List<String> arguments, SapwoodClient client);

        /** Shows a failure, under its place in the input. */
        void report(Failure failure, String input);
    }

    private record Page(String query, long offset) {}

    private final Host host;
    private final Terminal terminal;
    private final Commands commands;
    private final Map<String, String> namespaces = new TreeMap<>();
    private volatile SapwoodClient client;
    private volatile boolean interrupted;
    private @Nullable String collection;
    private @Nullable Page nextPage;
    private boolean paging;
    private boolean ended;
    private boolean writing;
    private long revision;

    /** It takes over the client, and replaces it after an interruption. */
    public Shell(Host host, SapwoodClient client, Terminal terminal) {
        this.host = host;
        this.client = client;
        this.terminal = terminal;
        commands = new Commands(host.commands());
    }

    /** Makes this the collection of the entries, or with null only sees that the server answers. It need not exist yet. */
    public void enter(@Nullable String name) {
        try {
            if (name == null) {
                client.collections();
            } else {
                client.collection(name).describe();
            }
        } catch (Failure failure) {
            if (!failure.code().equals("collection-not-found")) {
                throw failure;
            }
            terminal.complain("There is no collection " + name + " yet. :load FILE creates it.", "");
        }
        collection = name;
        nextPage = null;
        revision++;
    }

    /** Reads entries from the keyboard until the user leaves. */
    public void converse(Path history) throws IOException {
        paging = true;
        terminal.println("Type XQuery, or :help. Tab completes, and Ctrl-D leaves.");
        terminal.flush();
        try (Completions completions = new Completions(this, commands, host.client())) {
            new LineEditor(this, completions).run(kept(history));
        }
    }

    /** Runs standard input, up to the first entry that fails. Returns whether none did. */
    public boolean runScript() throws IOException {
        BufferedReader lines = new BufferedReader(new InputStreamReader(terminal.in(), UTF_8));
        StringBuilder entry = new StringBuilder();
        String line = lines.readLine();
        line = line != null && line.startsWith("\uFEFF") ? line.substring(1) : line;
        while (line != null && !ended) {
            entry.append(entry.isEmpty() ? "" : "\n").append(line);
            line = lines.readLine();
            boolean indented = line != null && !line.isBlank() && Character.isWhitespace(line.charAt(0));
            String text = entry.toString();
            if (line == null || text.isBlank() || Commands.isCommand(text) || (!indented && !isUnfinished(text))) {
                entry.setLength(0);
                if (!execute(text)) {
                    return false;
                }
            }
        }
        return true;
    }

    @Override
    public void close() {
        client.close();
    }

    /** Returns whether it succeeded. If not, the reason has been shown. */
    boolean execute(String entry) {
        writing = false;
        try {
            if (Commands.isCommand(entry)) {
                return command(Commands.name(entry), Commands.rest(entry));
            }
            return entry.isBlank() || query(new Page(entry, 0));
        } catch (Failure failure) {
            host.report(failure, "");
            return false;
        } finally {
            terminal.flush();
            recover();
        }
    }

    /** Whether it is XQuery that needs another line. */
    boolean isUnfinished(String entry) {
        return collection != null
                && !entry.isBlank()
                && !Commands.isCommand(entry)
                && UnfinishedQueries.includes(
                        entry, text -> current().query(bound(text)).close());
    }

    /** Stops the entry that is running, by hanging up. */
    void interrupt() {
        interrupted = true;
        client.close();
    }

    boolean hasEnded() {
        return ended;
    }

    Optional<String> collection() {
        return Optional.ofNullable(collection);
    }

    Map<String, String> namespaces() {
        return namespaces;
    }

    /** Changes whenever an entry may have changed what the collection holds, or which it is. */
    long revision() {
        return revision;
    }

    /** The file, or null if it cannot be made. It is private, as queries may hold what others should not read. */
    private @Nullable Path kept(Path history) {
        try {
            if (!Files.exists(history)) {
                Files.createFile(
                        history, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
            }
            return history;
        } catch (IOException | UnsupportedOperationException e) {
            terminal.complain(
                    "The history will not be kept, as " + history + " cannot be made. --history names another file.",
                    "");
            return null;
        }
    }

    private void recover() {
        if (interrupted) {
            interrupted = false;
            terminal.complain(writing ? "Stopped. What had been sent may still be written." : "Stopped.", "");
            client = host.client().build();
        }
    }

    private boolean command(String name, String rest) {
        switch (name) {
            case "help" -> {
                if (commands.isOfTheCommandLine(rest)) {
                    return host.run(List.of(rest, "--help"), client);
                }
                terminal.print(commands.help());
            }
            case "quit", "exit" -> ended = true;
            case "use" -> enter(required(rest, ":use needs the name of a collection. :collections lists them."));
            case "collections" -> {
                return host.run(List.of("list"), client);
            }
            case "namespace" -> bind(rest);
            case "explain" -> {
                return delegate("query", withNamespaces("--explain", "--", required(rest, ":explain needs a query.")));
            }
            case "more" -> {
                if (nextPage == null) {
                    throw mistake("There is no more of the last result.");
                }
                return query(nextPage);
            }
            default -> {
                if (!commands.isOfTheCommandLine(name)) {
                    throw mistake("There is no command :" + name + ". :help lists them.");
                }
                return delegate(name, Commands.arguments(name, rest));
            }
        }
        return true;
    }

    private boolean delegate(String name, List<String> arguments) {
        List<String> all = new ArrayList<>(List.of(name));

        if (commands.takesCollection(name) && (collection != null || !name.equals("list"))) {
            all.add(current().name());
        }
        all.addAll(arguments);
        writing = WRITING_COMMANDS.contains(name);
        revision += writing ? 1 : 0;
        return host.run(all, client);
    }

    private boolean query(Page page) {
        nextPage = null;
        Query query = bound(page.query());
        try (Items items = current().query(paging ? query.offset(page.offset()).limit(PAGE_ITEMS) : query)) {
            items.forEach(item -> terminal.data(item.value() + "\n"));
            terminal.flush();
            items.hints().forEach(hint -> terminal.complain("hint: " + hint, ""));
            if (items.hasMore()) {
                nextPage = new Page(page.query(), page.offset() + PAGE_ITEMS);
                terminal.println("(" + Text.number(nextPage.offset()) + " items so far; :more shows the next)");
            }
            return true;
        } catch (Failure failure) {
            if (failure.code().equals(UPDATING_QUERY)) {
                return delegate("update", withNamespaces("--query=" + page.query()));
            }
            host.report(failure, page.query());
            return false;
        }
    }

    private void bind(String binding) {
        int equals = binding.indexOf('=');
        if (binding.isEmpty()) {
            namespaces.forEach((prefix, uri) -> terminal.println(Text.line(prefix + "=" + uri)));
        } else if (equals < 0) {
            throw mistake(":namespace takes PREFIX=URI, such as atom=http://www.w3.org/2005/Atom.");
        } else {
            String uri = binding.substring(equals + 1).strip();
            namespaces.compute(binding.substring(0, equals).strip(), (prefix, old) -> uri.isEmpty() ? null : uri);
        }
    }

    private List<String> withNamespaces(String... arguments) {
        List<String> all = new ArrayList<>();
        namespaces.forEach((prefix, uri) -> all.add("--namespace=" + prefix + "=" + uri));
        all.addAll(List.of(arguments));
        return all;
    }

    private Query bound(String text) {
        Query query = Query.of(text);
        for (Map.Entry<String, String> namespace : namespaces.entrySet()) {
            query = query.namespace(namespace.getKey(), namespace.getValue());
        }
        return query;
    }

    private SapwoodCollection current() {
        if (collection == null) {
            throw mistake("Choose a collection first, with :use NAME. :collections lists them.");
        }
        return client.collection(collection);
    }

    private static String required(String argument, String complaint) {
        if (argument.isEmpty()) {
            throw mistake(complaint);
        }
        return argument;
    }

    private static Failure mistake(String detail) {
        return Failure.of("bad-request", detail);
    }
}
