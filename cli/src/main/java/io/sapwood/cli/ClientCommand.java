package io.sapwood.cli;

import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.syntax.Syntax;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.transfer.FileKinds;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What every command that talks to a server shares: the address, the token, and how a failure is shown. */
abstract class ClientCommand extends Subcommand {
    private static final String DEFAULT_URL = "http://127.0.0.1:8080";

    private final Syntax shared = syntax.listedLast();
    private final OptionalArgument<String> url =
            shared.option("--url URL", String.class, "The server. Default: SAPWOOD_URL, or " + DEFAULT_URL + ".");
    private final OptionalArgument<String> token =
            shared.option("--token TOKEN", String.class, "A bearer token. Default: SAPWOOD_TOKEN.");
    private final OptionalArgument<Path> authorities =
            shared.option("--ca FILE", Path.class, "PEM certificates to trust for https. Default: SAPWOOD_CA.");
    final Argument<Boolean> json = shared.flag("--json", "Print the answer, or the problem, as JSON.");

    ClientCommand(String description, String... footer) {
        super(description, footer);
        syntax.spec().usageMessage().sortOptions(false).abbreviateSynopsis(true).width(100);
    }

    /** Does the work and returns the exit status. */
    abstract int run(Server server, Terminal terminal) throws IOException;

    @Override
    final int execute(Terminal terminal, Map<String, String> environment) {
        String address = setting(url.orNull(), environment.get("SAPWOOD_URL"));
        String trusted = setting(Objects.toString(authorities.orNull(), null), environment.get("SAPWOOD_CA"));
        Failure failure;
        try (Server server = new Server(
                parse(address == null ? DEFAULT_URL : address),
                setting(token.orNull(), environment.get("SAPWOOD_TOKEN")),
                trusted == null ? null : Path.of(trusted))) {
            return run(server, terminal);
        } catch (IOException e) {
            failure = Failure.of(e);
        } catch (Failure e) {
            failure = e;
        }
        if (json.get()) {
            terminal.data(failure.problem() + "\n");
        }
        terminal.flush();
        terminal.complain(failure.summary(), failure.excerpt());
        return Sapwood.FAILED;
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

    /** The file names that {@code --include} stands for. */
    final PathMatcher documentNames(@Nullable String glob) {
        try {
            return glob == null ? FileKinds.XML : FileSystems.getDefault().getPathMatcher("glob:" + glob);
        } catch (IllegalArgumentException e) {
            throw wrongUsage("\"" + glob + "\" is not a pattern of file names, such as '*.{xml,xhtml}'.");
        }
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
