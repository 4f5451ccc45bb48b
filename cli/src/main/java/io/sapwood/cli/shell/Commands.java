package io.sapwood.cli.shell;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jline.reader.Parser;
import org.jline.reader.impl.DefaultParser;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** What may follow a colon: the shell's own commands, and those of the command line without their collection. */
final class Commands {
    private record Own(String name, String argument, String description) {}

    private static final List<Own> OWN = List.of(
            new Own("use", "COLLECTION", "Go to another collection."),
            new Own("collections", "", "List the collections."),
            new Own("more", "", "Show the next items of the last result."),
            new Own("explain", "XQUERY", "Run a query, and print its plan."),
            new Own("namespace", "PREFIX=URI", "Bind a prefix for the XQuery that is typed. Alone, list the bindings."),
            new Own("help", "[COMMAND]", "Show this, or the options of a command below."),
            new Own("quit", "", "Leave, as Ctrl-D does."));

    /** As XQuery these would need a context item, so they are taken for the commands that a newcomer means. */
    private static final Set<String> WITHOUT_COLON = Set.of("help", "quit", "exit");

    private static final Pattern BARE_SQL = Pattern.compile("(?is)(select|with|values)\\b.*");

    private final Map<String, CommandSpec> ofCommandLine = new LinkedHashMap<>();

    Commands(CommandSpec root) {
        for (Map.Entry<String, CommandLine> command : root.subcommands().entrySet()) {
            if (!List.of("serve", "shell", "completion").contains(command.getKey())) {
                ofCommandLine.put(command.getKey(), command.getValue().getCommandSpec());
            }
        }
    }

    /** No XQuery starts with a colon. */
    static boolean isCommand(String entry) {
        return entry.stripLeading().startsWith(":") || WITHOUT_COLON.contains(entry.strip());
    }

    static String name(String entry) {
        return parts(entry)[0];
    }

    static String rest(String entry) {
        String[] parts = parts(entry);
        return parts.length > 1 ? parts[1] : "";
    }

    /** The words, with quotes as in sh. But a statement of SQL needs none, and a search's double quotes are its own. */
    static List<String> arguments(String name, String rest) {
        if (name.equals("sql") && BARE_SQL.matcher(rest).matches()) {
            return List.of(rest);
        }
        DefaultParser parser =
                name.equals("search") ? new DefaultParser().quoteChars(new char[] {'\''}) : new DefaultParser();
        return rest.isEmpty()
                ? List.of()
                : parser.parse(rest, rest.length(), Parser.ParseContext.UNSPECIFIED)
                        .words();
    }

    List<String> names() {
        return Stream.concat(OWN.stream().map(Own::name), ofCommandLine.keySet().stream())
                .toList();
    }

    boolean isOfTheCommandLine(String name) {
        return ofCommandLine.containsKey(name);
    }

    boolean takesCollection(String name) {
        return labels(name).contains("COLLECTION");
    }

    /** How the help names the command's parameters, in their order. */
    List<String> labels(String name) {
        CommandSpec command = ofCommandLine.get(name);
        return command == null
                ? List.of()
                : command.positionalParameters().stream()
                        .map(PositionalParamSpec::paramLabel)
                        .toList();
    }

    /** The label of each option's value, which is empty for a flag. The shell has chosen the server already. */
    Map<String, String> options(String name) {
        Map<String, String> options = new TreeMap<>();
        CommandSpec command = ofCommandLine.get(name);
        if (command != null) {
            command.optionsMap()
                    .forEach((flag, option) -> options.put(flag, option.arity().max() == 0 ? "" : option.paramLabel()));
        }
        options.keySet().removeAll(Set.of("--url", "--token", "--ca"));
        return options;
    }

    String help() {
        StringBuilder text = new StringBuilder("""
                Type a query or an update in XQuery. Enter runs it, or starts a new line while it is unfinished.
                Tab completes, Ctrl-R searches the history, and Ctrl-C stops what is running.

                """);
        OWN.forEach(own ->
                text.append("  %-23s %s\n".formatted(":" + own.name() + " " + own.argument(), own.description())));
        text.append("\nThese are the commands of sapwood. Leave out the collection, as in :get a.xml.\n\n");
        ofCommandLine.forEach((name, command) -> text.append(
                "  %-12s %s\n".formatted(":" + name, command.usageMessage().description()[0])));
        return text.toString();
    }

    private static String[] parts(String entry) {
        return entry.strip().replaceFirst("^:", "").split("\\s+", 2);
    }
}
