package io.sapwood.engine;

import io.sapwood.engine.sandbox.Modules;
import io.sapwood.engine.sandbox.ResourceAccess;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.util.Objects;
import java.util.Optional;
import net.sf.saxon.expr.parser.XPathParser;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** Saxon's errors as Sapwood's. */
public final class QueryErrors {
    private static final int STATIC_STATUS = 400;
    private static final int DYNAMIC_STATUS = 422;

    private QueryErrors() {}

    static SapwoodException of(XPathException error) {
        return of(error, "");
    }

    /** With the text of the query, an error in another database's dialect can name Sapwood's words. */
    static SapwoodException of(XPathException error, String query) {
        if (error instanceof XPathException.StackOverflow) {
            return tooDeep();
        }
        StructuredQName name = error.getErrorCodeQName();
        String code =
                name == null ? "FOER0000" : name.hasURI(NamespaceUri.ERR) ? name.getLocalPart() : name.getDisplayName();
        String detail = Objects.requireNonNullElse(error.getMessage(), code).strip();
        if (code.equals("XPDY0002") && detail.contains("context item")) {
            detail += ". Start the path with / or //, or name a \"document\" in the request.";
        }
        String nearby = error.getLocator() instanceof XPathParser.NestedLocation nested ? nested.getNearbyText() : null;
        Optional<String> advice = Dialects.advise(code, detail, nearby == null ? query : query + "\n" + nearby);
        if (advice.isPresent()) {
            detail += (detail.endsWith(".") ? " " : ". ") + advice.get();
        }
        int status = code.matches("X[PQU]ST.*|XTSE.*") || code.equals(ErrorCode.BAD_REQUEST.code())
                ? STATIC_STATUS
                : DYNAMIC_STATUS;
        Location at = error.getLocator();
        String resource = at == null ? null : ResourceAccess.nameOf(at.getSystemId());
        if (at == null || resource == null || resource.isEmpty()) {
            return at(at, new SapwoodException(status, code, detail, 0, 0));
        }
        SapwoodException placed = Modules.isXQuery(resource)
                ? at(at, new SapwoodException(status, code, detail, 0, 0))
                : new SapwoodException(
                        status, code, detail, Math.max(at.getLineNumber(), 0), Math.max(at.getColumnNumber(), 1));
        return placed.within(
                "In the resource \"" + resource + "\"" + (placed.line() > 0 ? ", line " + placed.line() : ""));
    }

    /** The error, with the line and column of a place in the query if that has them. */
    public static SapwoodException at(@Nullable Location at, SapwoodException error) {
        if (at == null || (at.getLineNumber() < 1 && !(at instanceof XPathParser.NestedLocation))) {
            return error;
        }
        // The tokenizer counts columns from 0 on the first line and from 1 on the others. A plain location adds 1.
        boolean plain = !(at instanceof XPathParser.NestedLocation);
        int line =
                at instanceof XPathParser.NestedLocation nested ? nested.getLocalLineNumber() + 1 : at.getLineNumber();
        int column = at.getColumnNumber() + (line == 1 ? 1 : 0) - (plain ? 1 : 0);
        return new SapwoodException(error.status(), error.code(), error.getMessage(), line, Math.max(column, 1));
    }

    static SapwoodException tooDeep() {
        return ErrorCode.QUERY_TOO_LARGE.error(
                "The query nests or recurses too deeply. A function that calls itself last may recurse without limit.");
    }

    static SapwoodException tooManyNames() {
        return ErrorCode.QUERY_TOO_LARGE.error("The query builds nodes with more than a million distinct names.");
    }
}
