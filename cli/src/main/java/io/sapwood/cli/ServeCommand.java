package io.sapwood.cli;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The launcher starts the server itself. This class lists the command, and answers where the jar is run directly. */
@Command(name = "serve", description = "Run the database in the foreground.")
final class ServeCommand implements Runnable {
    @Spec
    @Nullable
    CommandSpec spec;

    @CommandLine.Unmatched
    List<String> serverArguments = new ArrayList<>();

    @Override
    public void run() {
        throw new ParameterException(
                requireNonNull(spec).commandLine(),
                "This jar holds only the clients. The sapwood launcher starts a server.");
    }
}
