package io.sapwood.cli;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/**
 * The launcher starts the server itself, which reads and describes its own options. This class lists the command, names
 * those options for completion, and answers where the jar is run directly. A test keeps the two lists equal.
 */
@Command(name = "serve", description = "Run the database in the foreground.")
final class ServeCommand implements Runnable {
    @Spec
    @Nullable
    CommandSpec spec;

    @Option(names = "--port")
    int port;

    @Option(names = "--host")
    @Nullable
    String host;

    @Option(names = "--data")
    @Nullable
    Path data;

    @Option(names = "--tokens")
    @Nullable
    Path tokens;

    @Option(names = "--tls-cert")
    @Nullable
    Path certificate;

    @Option(names = "--tls-key")
    @Nullable
    Path key;

    @Option(names = "--insecure")
    boolean insecure;

    @Option(names = "--demo")
    boolean demo;

    @Option(names = "--no-sync")
    boolean noSync;

    @Override
    public void run() {
        throw new ParameterException(
                requireNonNull(spec).commandLine(),
                "This jar holds only the clients. The sapwood launcher starts a server.");
    }
}
