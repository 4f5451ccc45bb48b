package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.syntax.Syntax;
import io.sapwood.cli.terminal.ErrorExcerpt;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.cli.transfer.FileKinds;
import io.sapwood.client.Failure;
import io.sapwood.client.Reply;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import javax.net.ssl.SSLException;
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

    /** The text in which a failure's line and column lie. */
    private String input = "";

    ClientCommand(String description, String... footer) {
        super(description, footer);
        syntax.spec().usageMessage().sortOptions(false).abbreviateSynopsis(true).width(100);
    }

    /** Does the work and returns the exit status. */
    abstract int run(SapwoodClient client, Terminal terminal) throws IOException;

    @Override
    final int execute(Terminal terminal, Map<String, String> environment) {
        try (SapwoodClient client = connect(environment)) {
            return attempt(client, terminal);
        } catch (Failure failure) {
            return report(failure, terminal);
        }
    }

    /** With the client of a shell, which stays open. */
    final int executeWith(SapwoodClient client, Terminal terminal) {
        if (url.isGiven() || token.isGiven() || authorities.isGiven()) {
            throw wrongUsage("A shell stays with its server. Give --url, --token and --ca when you start it.");
        }
        return attempt(client, terminal);
    }

    private int attempt(SapwoodClient client, Terminal terminal) {
        try {
            return run(client, terminal);
        } catch (IOException e) {
            return report(Failure.of(e), terminal);
        } catch (Failure failure) {
            return report(failure, terminal);
        }
    }

    /** A client for the server that the options or the environment name. The caller closes it. */
    SapwoodClient connect(Map<String, String> environment) {
        return settings(environment).build();
    }

    final SapwoodClient.Builder settings(Map<String, String> environment) {
        String address = setting(url.orNull(), environment.get("SAPWOOD_URL"));
        String trusted = setting(Objects.toString(authorities.orNull(), null), environment.get("SAPWOOD_CA"));
        try {
            return SapwoodClient.builder(address == null ? DEFAULT_URL : address)
                    .bearerToken(setting(token.orNull(), environment.get("SAPWOOD_TOKEN")))
                    .trust(trusted == null ? null : Path.of(trusted))
                    .retryWhileAway(Duration.ofSeconds(10));
        } catch (IllegalArgumentException e) {
            throw wrongUsage(String.valueOf(e.getMessage()));
        }
    }

    /** Has a failure shown under its place in this text, which is returned. */
    final String quoting(String text) {
        input = text;
        return text;
    }

    /** The text in which the failure's line and column lie. */
    String inputOf(Failure failure) {
        return input;
    }

    /** Shows why the command has failed, and returns the exit status. */
    final int report(Failure cause, Terminal terminal) {
        if (cause.code().equals(Failure.CLOSED)) {
            // The user has stopped it.
            return Sapwood.FAILED;
        }
        Failure failure = withAdvice(cause);
        if (json.get()) {
            terminal.data(failure.problem() + "\n");
        }
        terminal.flush();
        terminal.complain(failure.getMessage(), ErrorExcerpt.of(inputOf(failure), failure));
        return Sapwood.FAILED;
    }

    /** The client knows nothing of commands and options. */
    private static Failure withAdvice(Failure failure) {
        Throwable cause = failure.getCause();
        if (!failure.code().equals(Failure.UNREACHABLE) || cause == null) {
            return failure;
        }
        String advice = "";
        if (cause instanceof ProtocolException) {
            advice = " Check --url.";
        } else if (!failure.isOutcomeUnknown()) {
            advice = cause instanceof SSLException
                    ? " If its certificate is from an authority of your own, name that with --ca."
                    : " Start one with \"sapwood serve\", or name another with --url.";
        }
        return Failure.of(Failure.UNREACHABLE, failure.detail() + advice);
    }

    /** The text of a file in UTF-8, or of standard input for "-". */
    static String read(Path file, Terminal terminal) throws IOException {
        if (Files.isDirectory(file)) {
            throw new IOException(file + " is a folder, not a file");
        }
        byte[] bytes = file.toString().equals("-") ? terminal.in().readAllBytes() : Files.readAllBytes(file);
        try {
            String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
            return text.startsWith("\uFEFF") ? text.substring(1) : text;
        } catch (CharacterCodingException e) {
            throw new IOException(file + " is not in UTF-8", e);
        }
    }

    /** Prints the reply's body as it arrives. */
    static int relay(Reply reply, Terminal terminal, boolean endLine) throws IOException {
        try (reply) {
            terminal.data(reply, endLine);
            return Sapwood.DONE;
        }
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
}
