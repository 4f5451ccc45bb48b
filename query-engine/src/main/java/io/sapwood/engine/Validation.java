package io.sapwood.engine;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.tree.DocumentUris;
import io.sapwood.engine.validate.Fault;
import io.sapwood.model.catalog.Library;
import io.sapwood.model.error.ErrorCode;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.xml.sax.ContentHandler;
import org.xml.sax.SAXException;

/** Checks a document against a schema while it is being parsed, under the limits of a query. For one thread. */
public final class Validation {
    /** The time limit is for so many events, as a large document may rightly take longer. */
    private static final int EVENTS_A_LIMIT = 1 << 20;

    /** Parses the document, and has each of its events sent. */
    public interface Parsing<T> {
        T run(Validation validation) throws IOException;
    }

    public interface Event {
        void sendTo(ContentHandler checker) throws SAXException;
    }

    private final ContentHandler checker;
    private final Guard guard;
    private int events;

    private Validation(ContentHandler checker, Guard guard) {
        this.checker = checker;
        this.guard = guard;
    }

    /** Validates by the resource whose name is {@code schema}. */
    public static <T> T run(QueryEngine engine, Library library, String schema, Parsing<T> parsing) throws IOException {
        try {
            return engine.sandboxes().confined(library, new Cancellation(), (compiler, guard) -> {
                ContentHandler checker = compiler.sandbox
                        .schemas()
                        .get(DocumentUris.absolute(schema))
                        .checker(fault -> refuse(fault, schema));
                guard.pause();
                try {
                    return parsing.run(new Validation(checker, guard));
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    /** Throws at the first fault. The time between events does not count. */
    public void send(Event event) {
        if (++events % EVENTS_A_LIMIT == 0) {
            guard.restart();
        } else {
            guard.resume();
        }
        try {
            event.sendTo(checker);
        } catch (SAXException e) {
            throw e.getCause() instanceof RuntimeException cause
                    ? cause
                    : ErrorCode.INVALID_DOCUMENT.error(String.valueOf(e.getMessage()));
        } finally {
            guard.pause();
        }
    }

    private static void refuse(Fault fault, String schema) {
        throw ErrorCode.INVALID_DOCUMENT.error(
                "The document is not valid by " + schema + ": " + fault.message(), fault.line(), fault.column());
    }
}
