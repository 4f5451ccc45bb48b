package io.sapwood.cli;

import io.sapwood.cli.shell.Shell;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.client.Failure;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;

final class ShellCommand extends ClientCommand {
    private final OptionalArgument<String> collection =
            syntax.optionalParameter("COLLECTION", String.class, "The collection to start in.");
    private final OptionalArgument<Path> history =
            syntax.option("--history FILE", Path.class, "Where to keep what is typed. Default: ~/.sapwood_history.");

    private Map<String, String> environment = Map.of();

    ShellCommand() {
        super(
                "Type queries and commands, with history and completion.",
                "",
                "In the shell, :help lists the commands. Without a terminal it runs standard input as a script.");
    }

    @Override
    SapwoodClient connect(Map<String, String> variables) {
        environment = variables;
        return super.connect(variables);
    }

    @Override
    int run(SapwoodClient client, Terminal terminal) throws IOException {
        if (json.get()) {
            throw wrongUsage("The shell prints for people. Give --json to a command within it, as in :list --json.");
        }
        Shell.Host host = new Shell.Host() {
            @Override
            public SapwoodClient.Builder client() {
                return settings(environment);
            }

            @Override
            public CommandSpec commands() {
                return Sapwood.commands();
            }

            @Override
            public boolean run(List<String> arguments, SapwoodClient with) {
                return new Sapwood(terminal, environment, with).run(arguments.toArray(String[]::new)) == Sapwood.DONE;
            }

            @Override
            public void report(Failure failure, String input) {
                quoting(input);
                ShellCommand.this.report(failure, terminal);
            }
        };
        try (Shell shell = new Shell(host, client, terminal)) {
            shell.enter(collection.orNull());
            if (terminal.isInputTyped()) {
                String home = environment.getOrDefault("HOME", System.getProperty("user.home"));
                shell.converse(history.orElse(Path.of(home, ".sapwood_history")));
                return Sapwood.DONE;
            }
            return shell.runScript() ? Sapwood.DONE : Sapwood.FAILED;
        }
    }
}
