package io.sapwood.cli;

import io.sapwood.cli.syntax.Syntax;
import io.sapwood.cli.terminal.Terminal;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** One use of a command. It declares its arguments when it is made, and is executed once they have been parsed. */
abstract class Subcommand {
    final Syntax syntax;

    Subcommand(String description, String... footer) {
        syntax = new Syntax(description, footer);
    }

    /** Returns the exit status. */
    abstract int execute(Terminal terminal, Map<String, String> environment);

    /** Ends the declaration, and so is called only once. */
    CommandLine parser() {
        syntax.helpFlag("-h", "--help");
        return new CommandLine(syntax.spec());
    }

    final ParameterException wrongUsage(String message) {
        return new ParameterException(syntax.spec().commandLine(), message);
    }
}
