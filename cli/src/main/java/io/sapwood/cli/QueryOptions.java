package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.OptionalArgument;
import io.sapwood.cli.syntax.Syntax;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.client.Failure;
import io.sapwood.client.Query;
import io.sapwood.client.SapwoodCollection;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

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
        return path == null ? given.orElse("") : ClientCommand.read(path, terminal);
    }

    /** Shows what the server takes for the reason why a query has found nothing. */
    void showHints(String text, SapwoodCollection collection, Terminal terminal) {
        List<String> hints;
        try {
            hints = collection
                    .query(withNamespaces(Query.of(text), namespaces.get()).hintsOnly())
                    .hints();
        } catch (Failure e) {
            // The command has succeeded, and an earlier release gives no hints.
            return;
        }
        terminal.flush();
        hints.forEach(hint -> terminal.complain("hint: " + hint, ""));
    }

    /** The query with these options, to which the caller adds its own. */
    Query query(String text, Terminal terminal) {
        return document.applyTo(withNamespaces(variables.query(text, terminal), namespaces.get()), Query::document);
    }

    static Query withNamespaces(Query query, Map<String, String> namespaces) {
        Query bound = query;
        for (Map.Entry<String, String> namespace : namespaces.entrySet()) {
            bound = bound.namespace(namespace.getKey(), namespace.getValue());
        }
        return bound;
    }
}
