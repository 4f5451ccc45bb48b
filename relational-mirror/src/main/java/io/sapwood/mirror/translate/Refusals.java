package io.sapwood.mirror.translate;

import io.sapwood.engine.QueryErrors;
import io.sapwood.engine.plan.Leaf;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import java.util.Map;
import net.sf.saxon.lib.NamespaceConstant;
import net.sf.saxon.query.QueryModule;

/** The names by which what cannot be translated is refused. */
final class Refusals {
    /** By the {@linkplain Leaf#name name of the leaf}. */
    private static final Map<String, String> NAMES = Map.ofEntries(
            Map.entry("to", "a range"),
            Map.entry("range", "a range"),
            Map.entry("minus", "the negation of a computed number"),
            Map.entry("cast", "a cast"),
            Map.entry("castable", "castable as"),
            Map.entry("instance", "instance of"),
            Map.entry("treatAs", "treat as"),
            Map.entry("tryCatch", "try and catch"),
            Map.entry("FLWOR", "a window, allowing empty, or a grouping with a collation"),
            Map.entry("outerFor", "allowing empty"),
            Map.entry("filter", "a predicate that may or may not be a position"),
            Map.entry("axisStep", "a step on the namespace axis, or with a test of a type or of a document"),
            Map.entry("gVarRef", "a variable whose value is computed in the prolog"),
            Map.entry("comment", "a constructor of comment()"),
            Map.entry("xsl:comment", "a constructor of comment()"),
            Map.entry("xsl:processing-instruction", "a constructor of processing-instruction()"),
            Map.entry("xsl:document", "a constructor of document-node()"),
            Map.entry("xsl:element", "an element with a computed name"),
            Map.entry("xsl:attribute", "an attribute with a computed name"));

    private Refusals() {}

    static SapwoodException of(String construct) {
        return ErrorCode.NOT_TRANSLATABLE.error("The SQL engine cannot translate " + construct
                + ". Rewrite the query without it, or leave \"engine\" out.");
    }

    static SapwoodException of(String construct, Call where) {
        return QueryErrors.at(where.leaf().location(), of(construct));
    }

    static SapwoodException of(Call call) {
        String name = call.leaf().name().startsWith("convert to ")
                ? "cast"
                : call.leaf().name();
        return of(
                name.endsWith("()")
                        ? "the function " + name.substring(0, name.length() - 2)
                        : NAMES.getOrDefault(
                                name, (name.matches("\\w{5,}") ? "the expression " : "the operator ") + name),
                call);
    }

    /** Refuses the declarations that a plan does not show. */
    static void check(QueryModule prolog) {
        if (prolog.getExecutable().getGlobalContextRequirement() != null) {
            throw of("a context item declaration");
        } else if (!NamespaceConstant.CODEPOINT_COLLATION_URI.equals(prolog.getDefaultCollationName())) {
            throw of("a collation");
        } else if (!prolog.isPreserveNamespaces() || !prolog.isInheritNamespaces()) {
            throw of("a copy-namespaces declaration");
        }
    }
}
