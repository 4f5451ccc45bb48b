package io.sapwood.engine.pattern;

import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.node.NodeKind;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import net.sf.saxon.om.NameChecker;
import org.jspecify.annotations.Nullable;

/** Reads a pattern in XPath's abbreviated syntax: node tests between {@code /} and {@code //}. */
final class PatternParser {
    /** Each step may cost a pass over a collection's paths, and nothing interrupts that. */
    private static final int MAX_STEPS = 64;

    private static final Pattern STEP =
            Pattern.compile("\\G(?<slashes>/{0,2})(?<at>@?)(?:Q\\{(?<uri>[^{}]*)})?(?<test>[^/]*)");

    private static final Map<String, NodeTest> KIND_TESTS = Map.of(
            "node()", NodeTest.ANY,
            "text()", NodeTest.of(NodeKind.TEXT),
            "comment()", NodeTest.of(NodeKind.COMMENT),
            "processing-instruction()", NodeTest.of(NodeKind.INSTRUCTION));

    private final String text;
    private final Map<String, String> namespaces;

    PatternParser(String text, Map<String, String> namespaces) {
        this.text = text.strip();
        this.namespaces = namespaces;
    }

    PathPattern parse() {
        PathPattern pattern = PathPattern.EMPTY;
        Matcher step = STEP.matcher(text);
        for (int steps = 1; step.find(); steps++) {
            if (steps > MAX_STEPS) {
                throw ErrorCode.BAD_REQUEST.error("A pattern may have at most " + MAX_STEPS + " steps.");
            }
            if (!step.group("slashes").equals("/")) {
                pattern = pattern.then(Axis.DESCENDANT_OR_SELF, NodeTest.ANY);
            }
            boolean attribute = !step.group("at").isEmpty();
            pattern = pattern.then(
                    attribute ? Axis.ATTRIBUTE : Axis.CHILD,
                    test(attribute ? NodeKind.ATTRIBUTE : NodeKind.ELEMENT, step.group("uri"), step.group("test")));
            if (step.end() == text.length()) {
                break;
            }
        }
        return pattern;
    }

    private NodeTest test(NodeKind kind, @Nullable String bracedUri, String test) {
        if (bracedUri != null) {
            return new NodeTest(kind, bracedUri, nameOrWildcard(test));
        }
        NodeTest kindTest = KIND_TESTS.get(test);
        if (kindTest != null) {
            return kindTest;
        }
        int colon = test.indexOf(':');
        String local = nameOrWildcard(test.substring(colon + 1));
        if (colon >= 0) {
            String prefix = nameOrWildcard(test.substring(0, colon));
            return new NodeTest(kind, prefix == null ? null : uriOf(prefix), local);
        }
        String defaultUri = kind == NodeKind.ELEMENT ? namespaces.getOrDefault("", "") : "";
        return new NodeTest(kind, local == null ? null : defaultUri, local);
    }

    /** Null for the wildcard. */
    private @Nullable String nameOrWildcard(String part) {
        if (part.equals("*")) {
            return null;
        }
        if (!NameChecker.isValidNCName(part)) {
            throw ErrorCode.BAD_REQUEST.error("\"" + text + "\" is not a name or a path of names. Write one such as "
                    + "title, x:title, *, @id, text() or book//title; predicates and other axes need a query.");
        }
        return part;
    }

    private String uriOf(String prefix) {
        String uri = prefix.equals(XMLConstants.XML_NS_PREFIX) ? XMLConstants.XML_NS_URI : namespaces.get(prefix);
        if (uri == null) {
            String detail = "The prefix \"" + prefix + "\" is not bound. Give its URI in \"namespaces\".";
            throw new SapwoodException(ErrorCode.BAD_REQUEST.status(), "XPST0081", detail, 0, 0);
        }
        return uri;
    }
}
