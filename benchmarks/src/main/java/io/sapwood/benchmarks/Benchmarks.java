package io.sapwood.benchmarks;

import io.sapwood.client.Failure;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.util.ServiceLoader;
import java.util.logging.Level;
import java.util.logging.LogManager;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** Runs the benchmark that the arguments name. */
@Command(name = "benchmarks/run", description = "Measure Sapwood.", synopsisSubcommandLabel = "BENCHMARK")
final class Benchmarks {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    boolean help;

    public static void main(String[] args) {
        // The services bring this manager along, and it complains unless it is chosen.
        System.setProperty("java.util.logging.manager", "org.jboss.logmanager.LogManager");
        LogManager.getLogManager().getLogger("").setLevel(Level.WARNING);
        CommandLine parser = new CommandLine(new Benchmarks());
        ServiceLoader.load(Benchmark.class).forEach(parser::addSubcommand);
        parser.setCaseInsensitiveEnumValuesAllowed(true);
        parser.setExecutionExceptionHandler((error, command, unused) -> {
            if (!(error instanceof IOException || error instanceof UncheckedIOException || error instanceof Failure)) {
                throw error;
            }
            command.getErr()
                    .println("benchmarks: " + (error instanceof FileSystemException ? error : error.getMessage()));
            return 1;
        });
        System.exit(parser.execute(args));
    }
}
