package io.sapwood.ingest.xml;

import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.io.IOException;
import java.util.regex.Pattern;
import javax.xml.stream.Location;
import javax.xml.stream.XMLStreamException;
import org.codehaus.stax2.XMLStreamLocation2;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Locator;
import org.xml.sax.helpers.LocatorImpl;

/**
 * Words the faults of one parse for its caller. A position is always one in the document: a fault inside an entity or
 * a DTD is placed where the document refers to that.
 */
record Faults(Limits limits, String document, int skippedLines) {
    private static final String IN_RESOURCE = "Resource \"";
    private static final Pattern POSITION_SUFFIX = Pattern.compile("\\R at \\[row,col.*", Pattern.DOTALL);

    /** Rethrows a failure to read the input, which is no fault of the XML. */
    SapwoodException explain(XMLStreamException failure, @Nullable ConfinedReader reader) throws IOException {
        if (failure.getCause() instanceof IOException cause) {
            throw cause;
        }
        String message =
                POSITION_SUFFIX.matcher(String.valueOf(failure.getMessage())).replaceFirst("");
        SapwoodException error;
        // Woodstox has no type for these.
        if (message.startsWith("Attribute limit")) {
            error = limits.exceeded(Limit.ATTRIBUTES);
        } else if (message.startsWith("Maximum entity expansion depth")) {
            error = limits.exceeded(Limit.ENTITY_DEPTH);
        } else if (message.startsWith("Maximum DTD nesting depth")) {
            error = limits.exceeded(Limit.DTD_DEPTH);
        } else if (message.contains("(missing name?)") || message.contains("expected a semi-colon")) {
            error = ErrorCode.MALFORMED_XML.error("The XML is not well-formed: " + message
                    + ". In text, write \"&\" as \"&amp;\" and \"<\" as \"&lt;\".");
        } else if (message.startsWith("Unexpected EOF in prolog")) {
            error = ErrorCode.MALFORMED_XML.error("The document ends before its root element.");
        } else {
            error = ErrorCode.MALFORMED_XML.error("The XML is not well-formed: " + message);
        }
        return failure.getLocation() == null ? place(error, reader) : place(error, failure.getLocation());
    }

    /** The error, at the position that the reader has reached unless it has one of its own. */
    SapwoodException place(SapwoodException error, @Nullable ConfinedReader reader) {
        if (error.line() > 0) {
            return error;
        }
        if (reader == null) {
            return at(error, 1, 1);
        }
        // A limit may be met while the buffer is being refilled, when only the start of the token is known.
        boolean isLimit = error.code().equals(ErrorCode.LIMIT_EXCEEDED.code());
        return place(error, isLimit ? reader.getLocation() : reader.position());
    }

    /** Follows the reader. Inside an entity it stays at the reference. */
    Locator locator(ConfinedReader reader) {
        return new LocatorImpl() {
            @Override
            public int getLineNumber() {
                return Math.max(outermost(reader.getLocation()).getLineNumber(), 1) + skippedLines;
            }

            @Override
            public int getColumnNumber() {
                return Math.max(outermost(reader.getLocation()).getColumnNumber(), 1);
            }
        };
    }

    private static Location outermost(Location inner) {
        Location outer = inner;
        while (outer instanceof XMLStreamLocation2 nested && nested.getContext() != null) {
            outer = nested.getContext();
        }
        return outer;
    }

    /** Moves an error's position in a resource, if it has one, into its words. */
    static SapwoodException inResource(SapwoodException error, String name) {
        return error.line() > 0 ? inResource(error, name, error.line()) : error;
    }

    private static SapwoodException inResource(SapwoodException error, String name, int line) {
        String detail = IN_RESOURCE + name + "\", line " + line + ": " + error.getMessage();
        return new SapwoodException(error.status(), error.code(), detail, 0, 0);
    }

    private SapwoodException place(SapwoodException error, Location inner) {
        Location outer = outermost(inner);
        String source = inner.getSystemId() == null ? document : ResourceResolver.nameOf(inner.getSystemId());
        SapwoodException named = source.equals(document) || error.getMessage().startsWith(IN_RESOURCE)
                ? error
                : inResource(error, source, inner.getLineNumber());
        return at(named, outer.getLineNumber(), outer.getColumnNumber());
    }

    private SapwoodException at(SapwoodException error, int line, int column) {
        return new SapwoodException(
                error.status(),
                error.code(),
                error.getMessage(),
                Math.max(line, 1) + skippedLines,
                Math.max(column, 1));
    }
}
