package io.sapwood.cli;

import static java.util.Objects.requireNonNull;

import io.sapwood.cli.syntax.Syntax;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.client.SapwoodClient;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** The entry point: parses the arguments, runs one command, and turns its outcome into an exit status. */
public final class Sapwood {
    static final int DONE = 0;
    static final int FAILED = 1;
    static final int WRONG_USAGE = 2;

    static {
        // Spares picocli a search for classes that no option uses.
        System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
        System.setProperty("picocli.disable.closures", "true");
    }

    private final Terminal terminal;
    private final Map<String, String> environment;

    private final @Nullable SapwoodClient shellClient;

    Sapwood(Terminal terminal, Map<String, String> environment) {
        this(terminal, environment, null);
    }

    /** With a shell's client, commands use that instead of connecting. */
    Sapwood(Terminal terminal, Map<String, String> environment, @Nullable SapwoodClient shellClient) {
        this.shellClient = shellClient;
        this.terminal = terminal;
        this.environment = environment;
    }

    public static void main(String[] args) {
        System.exit(new Sapwood(Terminal.ofProcess(), System.getenv()).run(args));
    }

    /** The model of every command, with its parameters and options. */
    public static CommandSpec commands() {
        return parser(Catalogue.all()).getCommandSpec();
    }

    int run(String... args) {
        int status;
        try {
            status = execute(args.length == 0 ? new String[] {"--help"} : args);
        } catch (ParameterException e) {
            status = wrongUsage(e);
        } catch (Terminal.OutputFailure e) {
            status = outputFailed(e);
        }
        try {
            terminal.flush();
        } catch (Terminal.OutputFailure e) {
            return status == DONE ? outputFailed(e) : status;
        }
        return args.length == 0 ? WRONG_USAGE : status;
    }

    private int execute(String[] args) {
        Map<String, Subcommand> commands = Catalogue.narrowedTo(args[0]);
        StringWriter help = new StringWriter();
        CommandLine parser = parser(commands)
                .setExpandAtFiles(false) // "@id" is a query.
                .setPosixClusteredShortOptionsAllowed(false)
                .setOut(new PrintWriter(help))
                .setColorScheme(CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF));
        ParseResult parsed = parser.parseArgs(args);
        if (CommandLine.printHelpIfRequested(parsed)) {
            terminal.print(help.toString());
            return DONE;
        }
        if (!parsed.hasSubcommand()) {
            throw new ParameterException(parser, "Missing required subcommand");
        }
        Subcommand command =
                requireNonNull(commands.get(parsed.subcommand().commandSpec().name()));
        return shellClient != null && command instanceof ClientCommand asking
                ? asking.executeWith(shellClient, terminal)
                : command.execute(terminal, environment);
    }

    private static CommandLine parser(Map<String, Subcommand> commands) {
        Syntax syntax = new Syntax(
                "An XML database for documents that keep changing.",
                "",
                "\"sapwood COMMAND --help\" describes a command.",
                "Exit status: 0 done, 1 refused or failed, 2 wrong usage.");
        syntax.helpFlag("-h", "--help");
        CommandSpec root = syntax.spec()
                .name("sapwood")
                .version("Sapwood " + Sapwood.class.getPackage().getImplementationVersion())
                .addOption(OptionSpec.builder("-V", "--version")
                        .versionHelp(true)
                        .order(Integer.MAX_VALUE)
                        .description("Show the version.")
                        .build());
        root.usageMessage().synopsisSubcommandLabel("COMMAND");
        CommandLine parser = new CommandLine(root);
        commands.forEach((name, command) -> parser.addSubcommand(name, command.parser()));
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

    private int outputFailed(Terminal.OutputFailure failure) {
        if (failure.isBrokenPipe()) {
            return DONE;
        }
        terminal.complain("The output cannot be written: " + failure.getMessage() + ".", "");
        return FAILED;
    }
}
