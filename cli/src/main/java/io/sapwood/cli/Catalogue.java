package io.sapwood.cli;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;

/** The commands, in the order of the help. */
enum Catalogue {
    SERVE,
    LOAD,
    SYNC,
    QUERY,
    SHELL,
    SQL,
    VIEW,
    SEARCH,
    UPDATE,
    WATCH,
    GET,
    LIST,
    PATHS,
    NODES,
    DELETE,
    HISTORY,
    DIFF,
    REVERT,
    LABELS,
    EXPORT,
    VERIFY,
    PARTITIONS,
    COMPLETION;

    /** Every command by its name. */
    static Map<String, Subcommand> all() {
        Map<String, Subcommand> commands = new LinkedHashMap<>();
        for (Catalogue entry : values()) {
            commands.put(entry.word(), entry.create());
        }
        return commands;
    }

    /** Only the command of this name if there is one, as modelling the others would slow its start. Otherwise all. */
    static Map<String, Subcommand> narrowedTo(String name) {
        for (Catalogue entry : values()) {
            if (entry.word().equals(name)) {
                return Map.of(name, entry.create());
            }
        }
        return all();
    }

    private String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    private Subcommand create() {
        return switch (this) {
            case SERVE -> new ServeCommand();
            case LOAD -> new LoadCommand();
            case SYNC -> new SyncCommand();
            case QUERY -> new QueryCommand();
            case SHELL -> new ShellCommand();
            case SQL -> new SqlCommand();
            case VIEW -> new ViewCommand();
            case SEARCH -> new SearchCommand();
            case UPDATE -> new UpdateCommand();
            case WATCH -> new WatchCommand();
            case GET -> new GetCommand();
            case LIST -> new ListCommand();
            case PATHS -> new PathsCommand();
            case NODES -> new NodesCommand();
            case DELETE -> new DeleteCommand();
            case HISTORY -> new HistoryCommand();
            case DIFF -> new DiffCommand();
            case REVERT -> new RevertCommand();
            case LABELS -> new LabelsCommand();
            case EXPORT -> new ExportCommand();
            case VERIFY -> new VerifyCommand();
            case PARTITIONS -> new PartitionsCommand();
            case COMPLETION -> new CompletionCommand();
        };
    }
}
