package io.sapwood.cli;

import io.sapwood.cli.terminal.Terminal;
import java.nio.file.Path;
import java.util.Map;

/**
 * The launcher starts the server itself, which reads and describes its own options. This class lists the command, names
 * those options for completion, and answers where the jar is run directly. A test keeps the two lists equal.
 */
final class ServeCommand extends Subcommand {
    ServeCommand() {
        super("Run the database in the foreground.");
        syntax.option("--port <port>", int.class, "");
        syntax.option("--host <host>", String.class, "");
        syntax.option("--data <data>", Path.class, "");
        syntax.option("--tokens <tokens>", Path.class, "");
        syntax.option("--tls-cert <certificate>", Path.class, "");
        syntax.option("--tls-key <key>", Path.class, "");
        syntax.flag("--insecure", "");
        syntax.flag("--demo", "");
        syntax.flag("--no-sync", "");
    }

    @Override
    int execute(Terminal terminal, Map<String, String> environment) {
        throw wrongUsage("This jar holds only the clients. The sapwood launcher starts a server.");
    }
}
