package io.sapwood.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.cli.client.Failure;
import io.sapwood.cli.client.Json;
import io.sapwood.cli.client.Request;
import io.sapwood.cli.client.Server;
import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.syntax.Syntax;
import io.sapwood.cli.terminal.Terminal;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the commands that send XQuery share. */
final class QueryOptions {
    private final OptionalArgument<Path> file;
    private final OptionalArgument<String> document;
    private final VariableOptions variables;
    private final Argument<Map<String, String>> namespaces;

    QueryOptions(Syntax syntax) {
        file = syntax.option("-f --file FILE", Path.class, "Read the query from a file; - is standard input.");
        document = syntax.option("--document NAME", String.class, "Make this document the context item.");
        variables = new VariableOptions(syntax);
        namespaces = syntax.mapOption("--namespace PREFIX=URI", "Bind a prefix.");
    }

    boolean hasFile() {
        return file.isGiven();
    }

    boolean anyGiven() {
        return hasFile()
                || document.isGiven()
                || variables.anyGiven()
                || !namespaces.get().isEmpty();
    }

    /** That of the file, or else the one that is given. */
    String text(OptionalArgument<String> given, Terminal terminal) throws IOException {
        Path path = file.orNull();
        return path == null ? given.orElse("") : text(path, terminal);
    }

    static String text(Path path, Terminal terminal) throws IOException {
        try {
            String text = UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(ClientCommand.read(path, terminal)))
                    .toString();
            return text.startsWith("\uFEFF") ? text.substring(1) : text;
        } catch (CharacterCodingException e) {
            throw new IOException(path + " is not in UTF-8", e);
        }
    }

    /** Shows what the server takes for the reason why a query has found nothing. */
    void showHints(String text, String collection, Server server, Terminal terminal) {
        Json request = new Json(Map.of("query", text, "namespaces", namespaces.get(), "hintsOnly", true));
        List<Json> hints;
        try {
            hints = server.call(new Request("POST", collection, "query").json(request))
                    .list("hints");
        } catch (Failure e) {
            // The command has succeeded, and an earlier release gives no hints.
            return;
        }
        terminal.flush();
        hints.forEach(hint -> terminal.complain("hint: " + hint.value(), ""));
    }

    /** The fields of a request, to which the caller adds its own. */
    Map<String, @Nullable Object> fields(String text, Terminal terminal) {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        fields.put("query", text);
        fields.put("variables", variables.values(text, terminal));
        fields.put("namespaces", namespaces.get());
        if (document.isGiven()) {
            fields.put("document", document.orNull());
        }
        return fields;
    }
}
