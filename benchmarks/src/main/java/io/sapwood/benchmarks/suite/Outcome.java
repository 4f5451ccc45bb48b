package io.sapwood.benchmarks.suite;

import io.sapwood.client.Failure;
import io.sapwood.client.Json;
import io.sapwood.client.Request;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/**
 * What a case's last query gave, or the error with which any ended.
 *
 * @param server evaluates the assertions that are written in XPath
 */
record Outcome(
        SapwoodClient server,
        String collection,
        List<Json> items,
        @Nullable Failure failure) {
    boolean meets(Element assertion, Path folder) throws IOException {
        String kind = assertion.getLocalName();
        String expected = assertion.hasAttribute("file")
                ? Files.readString(folder.resolve(assertion.getAttribute("file")))
                : assertion.getTextContent();
        if (kind.equals("any-of") || kind.equals("all-of") || kind.equals("not")) {
            List<Element> parts = Dom.children(assertion, "*");
            int met = 0;
            for (Element part : parts) {
                met += meets(part, folder) ? 1 : 0;
            }
            return kind.equals("any-of") ? met > 0 : met == (kind.equals("not") ? 0 : parts.size());
        } else if (failure != null || kind.equals("error")) {
            return failure != null
                    && kind.equals("error")
                    && List.of("*", failure.code()).contains(assertion.getAttribute("code"));
        }
        return switch (kind) {
            case "assert-xml" -> Dom.areEqual(xml(), expected);
            case "assert" -> holds(expected);
            case "assert-empty" -> items.isEmpty();
            case "assert-count" -> items.size() == Integer.parseInt(expected.strip());
            case "assert-true" -> holds("deep-equal($result, true())");
            case "assert-false" -> holds("deep-equal($result, false())");
            case "assert-eq" -> holds("$result = (" + expected + ")");
            case "assert-deep-eq" -> holds("deep-equal($result, (" + expected + "))");
            case "assert-type" -> holds("$result instance of " + expected);
            case "assert-string-value" -> {
                String form = assertion.getAttribute("normalize-space").equals("true") ? "normalize-space" : "string";
                yield holds(form + "(string-join($result ! string(), ' ')) = " + form + "(" + literal(expected) + ")");
            }
            default -> throw new IOException("The assertion " + kind + " is not known.");
        };
    }

    private boolean holds(String condition) {
        String result = items.stream().map(Outcome::expression).collect(Collectors.joining(", "));
        String query = "let $result := (" + result + ") return boolean((" + condition + "))";
        try {
            Json reply = server.call(new Request("POST", collection, "query").json(new Json(Map.of("query", query))));
            return reply.list("items").get(0).text("value").equals("true");
        } catch (Failure e) {
            return false;
        }
    }

    /** XQuery for an item like this one. */
    private static String expression(Json item) {
        String value = literal(item.text("value"));
        return switch (item.text("type")) {
            case "document" -> "parse-xml-fragment(" + value + ")";
            case "element", "comment", "processing-instruction" -> "parse-xml-fragment(" + value + ")/node()";
            case "text" -> "text {" + value + "}";
            case "attribute" ->
                "attribute {" + literal(item.text("name").replaceFirst(".*:", "")) + "} {" + value + "}";
            case "xs:QName" -> value;
            default -> item.text("type") + "(" + value + ")";
        };
    }

    private static String literal(String text) {
        return "'" + text.replace("&", "&amp;").replace("'", "''") + "'";
    }

    /** The items as they would be serialised. */
    private String xml() {
        StringBuilder xml = new StringBuilder();
        boolean afterAtom = false;
        for (Json item : items) {
            boolean atom = item.text("type").startsWith("xs:");
            String value = item.text("value");
            xml.append(atom && afterAtom ? " " : "")
                    .append(
                            atom || item.text("type").equals("text")
                                    ? value.replace("&", "&amp;").replace("<", "&lt;")
                                    : value);
            afterAtom = atom;
        }
        return xml.toString();
    }

    @Override
    public String toString() {
        return failure == null ? xml() : failure.code() + ": " + failure.detail();
    }
}
