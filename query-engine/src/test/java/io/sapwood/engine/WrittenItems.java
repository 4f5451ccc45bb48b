package io.sapwood.engine;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import net.sf.saxon.s9api.SaxonApiException;
import net.sf.saxon.s9api.Serializer;
import net.sf.saxon.s9api.XdmAtomicValue;
import net.sf.saxon.s9api.XdmItem;
import net.sf.saxon.s9api.XdmNode;
import net.sf.saxon.s9api.XdmNodeKind;

/** Gives an item of a reply and an item of Saxon's the same text if their types, names, documents and values agree. */
final class WrittenItems {
    private static final Pattern TAG = Pattern.compile("<(/?)([^\\s<>!?/]+)([^<>]*)>");
    private static final Pattern DECLARATION = Pattern.compile(" (xmlns(?::[^=]+)?)=\"([^\"]*)\"");

    private WrittenItems() {}

    static String of(JsonNode item) {
        return text(
                item.path("type").asText(),
                item.path("name").asText(),
                item.path("document").asText(),
                item.path("value").asText());
    }

    /** @param document the name of the document that holds the item, or the empty string */
    static String of(XdmItem item, String document) {
        if (!(item instanceof XdmNode node)) {
            return text("xs:" + ((XdmAtomicValue) item).getTypeName().getLocalName(), "", "", item.getStringValue());
        }
        XdmNodeKind kind = node.getNodeKind();
        String type = kind.name().toLowerCase(Locale.ROOT).replace('_', '-');
        return switch (kind) {
            case ATTRIBUTE, NAMESPACE ->
                text(type, node.getUnderlyingNode().getDisplayName(), document, node.getStringValue());
            case TEXT -> text(type, "", document, node.getStringValue());
            default -> text(type, "", document, serialised(node));
        };
    }

    private static String serialised(XdmNode node) {
        Serializer serializer = node.getProcessor().newSerializer();
        serializer.setOutputProperty(Serializer.Property.METHOD, "xml");
        serializer.setOutputProperty(Serializer.Property.OMIT_XML_DECLARATION, "yes");
        try {
            return serializer.serializeNodeToString(node);
        } catch (SaxonApiException e) {
            throw new AssertionError(e);
        }
    }

    private static String text(String type, String name, String document, String value) {
        boolean markup = type.equals("element") || type.equals("document");
        return String.join(" ", type, name, document, markup ? respelled(value) : value);
    }

    /** A serialiser may choose among a character's escapes, and may order and repeat namespace declarations. */
    private static String respelled(String xml) {
        String escaped = xml.replace("&#34;", "&quot;")
                .replace("&#xA;", "&#10;")
                .replace("&#xD;", "&#13;")
                .replace("&#x9;", "&#9;");
        if (!escaped.contains(" xmlns")) {
            return escaped;
        }
        Deque<Map<String, String>> scopes = new ArrayDeque<>(List.of(Map.of("xmlns", "")));
        return TAG.matcher(escaped).replaceAll(tag -> Matcher.quoteReplacement(withNewBindings(tag, scopes)));
    }

    private static String withNewBindings(MatchResult tag, Deque<Map<String, String>> scopes) {
        if (!tag.group(1).isEmpty()) {
            scopes.poll();
            return tag.group();
        }
        Map<String, String> outer = scopes.isEmpty() ? Map.of() : scopes.peek();
        Map<String, String> scope = new TreeMap<>(outer);
        String attributes = DECLARATION.matcher(tag.group(3)).replaceAll(declaration -> {
            scope.put(declaration.group(1), declaration.group(2));
            return "";
        });
        if (!attributes.endsWith("/")) {
            scopes.push(scope);
        }
        StringBuilder text = new StringBuilder("<").append(tag.group(2));
        scope.forEach((name, uri) -> text.append(uri.equals(outer.get(name)) ? "" : " " + name + "=\"" + uri + "\""));
        return text.append(attributes).append('>').toString();
    }
}
