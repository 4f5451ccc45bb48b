package io.sapwood.cli;

import io.sapwood.cli.terminal.Terminal;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The entry point: parses the arguments, runs one command, and turns its outcome into an exit status. */
@Command(
        name = "sapwood",
        description = "An XML database for documents that keep changing.",
        synopsisSubcommandLabel = "COMMAND",
        footer = {
            "",
            "\"sapwood COMMAND --help\" describes a command.",
            "Exit status: 0 done, 1 refused or failed, 2 wrong usage."
        })
public final class Sapwood {
    static final int DONE = 0;
    static final int FAILED = 1;
    static final int WRONG_USAGE = 2;

    private static final List<Class<?>> COMMANDS = List.of(
            ServeCommand.class,
            LoadCommand.class,
            QueryCommand.class,
            SearchCommand.class,
            UpdateCommand.class,
            WatchCommand.class,
            GetCommand.class,
            ListCommand.class,
            DeleteCommand.class,
            LabelsCommand.class,
            ExportCommand.class,
            VerifyCommand.class,
            CompletionCommand.class);

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show the version.")
    boolean version;

    final Terminal terminal;
    final Map<String, String> environment;

    Sapwood(Terminal terminal, Map<String, String> environment) {
        this.terminal = terminal;
        this.environment = environment;
    }

    public static void main(String[] args) {
        // Spares picocli a search for classes that no option uses.
        System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
        System.setProperty("picocli.disable.closures", "true");
        System.exit(new Sapwood(Terminal.ofProcess(), System.getenv()).run(args));
    }

    /** The model of every command, with its parameters and options. */
    public static CommandSpec commands() {
        return new Sapwood(Terminal.ofProcess(), Map.of()).parser("").getCommandSpec();
    }

    int run(String... args) {
        StringWriter usage = new StringWriter();
        CommandLine parser = parser(args.length == 0 ? "" : args[0])
                .setExpandAtFiles(false) // "@id" is a query.
                .setPosixClusteredShortOptionsAllowed(false)
                .setOut(new PrintWriter(usage))
                .setColorScheme(CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
                .setParameterExceptionHandler((error, unused) -> wrongUsage(error))
                .setExecutionExceptionHandler((error, unused, parsed) -> failed(error));
        parser.getCommandSpec().version("Sapwood " + Sapwood.class.getPackage().getImplementationVersion());
        int status = parser.execute(args.length == 0 ? new String[] {"--help"} : args);
        try {
            terminal.print(usage.toString());
            terminal.flush();
        } catch (Terminal.OutputFailure e) {
            return status == DONE ? outputFailed(e) : status;
        }
        return args.length == 0 ? WRONG_USAGE : status;
    }

    /** Knows only the named command if there is one, as modelling them all would take a quarter of a command's time. */
    private CommandLine parser(String name) {
        List<Class<?>> commands = COMMANDS;
        for (Class<?> command : COMMANDS) {
            if (command.getAnnotation(Command.class).name().equals(name)) {
                commands = List.of(command);
            }
        }
        CommandLine parser = new CommandLine(this);
        for (Class<?> command : commands) {
            // In a search, "-house" is a word to exclude, which a short option would claim.
            boolean takesWords = command == SearchCommand.class;
            CommandLine subcommand = new CommandLine(command).setUnmatchedOptionsArePositionalParams(takesWords);
            OptionSpec.Builder helpOption =
                    takesWords ? OptionSpec.builder("--help") : OptionSpec.builder("-h", "--help");
            subcommand
                    .getCommandSpec()
                    .addOption(helpOption
                            .usageHelp(true)
                            .order(Integer.MAX_VALUE)
                            .description("Show this help.")
                            .build());
            parser.addSubcommand(subcommand);
        }
        return parser;
    }

    private int wrongUsage(ParameterException error) {
        StringWriter hints = new StringWriter();
        CommandLine.UnmatchedArgumentException.printSuggestions(error, new PrintWriter(hints));
        String command = error.getCommandLine().getCommandSpec().qualifiedName();
        String message = String.valueOf(error.getMessage());
        if (error instanceof CommandLine.UnmatchedArgumentException unmatched
                && error.getCommandLine().getParent() == null) {
            message = "There is no command \"" + unmatched.getUnmatched().get(0) + "\". Options go after the command.";
        }
        terminal.complain(message, hints + "See \"" + command + " --help\".\n");
        return WRONG_USAGE;
    }

    private int failed(Exception error) throws Exception {
        if (error instanceof Terminal.OutputFailure failure) {
            return outputFailed(failure);
        }
        throw error;
    }

    private int outputFailed(Terminal.OutputFailure failure) {
        if (failure.isBrokenPipe()) {
            return DONE;
        }
        terminal.complain("The output cannot be written: " + failure.getMessage() + ".", "");
        return FAILED;
    }
}
