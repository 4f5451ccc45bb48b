package io.sapwood.cli;

import static java.util.Objects.requireNonNull;

import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.terminal.Terminal;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** What every command that talks to a server shares: the address, the token, and how a failure is shown. */
@Command(sortOptions = false, abbreviateSynopsis = true, usageHelpWidth = 100)
abstract class ClientCommand implements Callable<Integer> {
    private static final String DEFAULT_URL = "http://127.0.0.1:8080";
    private static final int LAST = 100;

    @Option(
            names = "--url",
            order = LAST,
            paramLabel = "URL",
            description = "The server. Default: SAPWOOD_URL, or " + DEFAULT_URL + ".")
    @Nullable
    String url;

    @Option(
            names = "--token",
            order = LAST + 1,
            paramLabel = "TOKEN",
            description = "A bearer token. Default: SAPWOOD_TOKEN.")
    @Nullable
    String token;

    @Option(
            names = "--ca",
            order = LAST + 2,
            paramLabel = "FILE",
            description = "PEM certificates to trust for https. Default: SAPWOOD_CA.")
    @Nullable
    Path authorities;

    @Option(names = "--json", order = LAST + 3, description = "Print the answer, or the problem, as JSON.")
    boolean json;

    @Spec
    @Nullable
    CommandSpec spec;

    /** Does the work and returns the exit status. */
    abstract int run(Server server, Terminal terminal) throws IOException;

    @Override
    public final Integer call() {
        Sapwood root = (Sapwood) requireNonNull(spec).root().userObject();
        String address = setting(url, root.environment.get("SAPWOOD_URL"));
        String trusted = setting(Objects.toString(authorities, null), root.environment.get("SAPWOOD_CA"));
        Failure failure;
        try (Server server = new Server(
                parse(address == null ? DEFAULT_URL : address),
                setting(token, root.environment.get("SAPWOOD_TOKEN")),
                trusted == null ? null : Path.of(trusted))) {
            return run(server, root.terminal);
        } catch (IOException e) {
            failure = Failure.of(e);
        } catch (Failure e) {
            failure = e;
        }
        if (json) {
            root.terminal.data(failure.problem() + "\n");
        }
        root.terminal.flush();
        root.terminal.complain(failure.summary(), failure.excerpt());
        return Sapwood.FAILED;
    }

    final ParameterException wrongUsage(String message) {
        return new ParameterException(requireNonNull(spec).commandLine(), message);
    }

    /** The bytes of a file, or of standard input for "-". */
    static byte[] read(Path file, Terminal terminal) throws IOException {
        if (Files.isDirectory(file)) {
            throw new IOException(file + " is a folder, not a file");
        }
        return file.toString().equals("-") ? terminal.in().readAllBytes() : Files.readAllBytes(file);
    }

    /** Prints the reply's body as it arrives. */
    static int relay(Server server, Request request, Terminal terminal, boolean endLine) {
        return server.call(request, body -> {
            terminal.data(body, endLine);
            return Sapwood.DONE;
        });
    }

    private static @Nullable String setting(@Nullable String option, @Nullable String variable) {
        String value = option != null ? option : variable;
        return value == null || value.isBlank() ? null : value.strip();
    }

    private URI parse(String address) {
        try {
            URI uri = new URI((address.contains("://") ? address : "http://" + address).replaceAll("/+$", ""));
            if (uri.getHost() != null
                    && uri.getPort() <= 0xFFFF
                    && List.of("http", "https").contains(uri.getScheme())) {
                return uri;
            }
            throw new URISyntaxException(address, "Not an HTTP address");
        } catch (URISyntaxException e) {
            throw wrongUsage("\"" + address + "\" is not a server's address, such as " + DEFAULT_URL + ".");
        }
    }
}
