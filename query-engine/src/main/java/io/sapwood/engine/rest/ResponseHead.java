package io.sapwood.engine.rest;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.engine.sandbox.RestFunctions;
import io.sapwood.model.error.ErrorCode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * What an endpoint answers before its body.
 *
 * @param output serialisation parameters, over those of the annotations
 */
public record ResponseHead(int status, List<Map.Entry<String, String>> headers, Map<String, String> output) {
    public static final ResponseHead OK = new ResponseHead(200, List.of(), Map.of());

    private static final Pattern HEADER_NAME = Pattern.compile("[\\w!#$%&'*+.^`|~-]+");
    private static final Pattern HEADER_VALUE = Pattern.compile("[^\\x00-\\x08\\x0A-\\x1F\\x7F]*");

    /** Empty unless the item is a {@code rest:response}, or a document with one. */
    public static Optional<ResponseHead> of(@Nullable Item item) {
        NodeInfo element = item instanceof NodeInfo node && node.getNodeKind() == Type.DOCUMENT
                ? node.iterateAxis(AxisInfo.CHILD, NodeKindTest.ELEMENT).next()
                : item instanceof NodeInfo node ? node : null;
        if (element == null
                || !element.getLocalPart().equals("response")
                || !element.getNamespaceUri().equals(RestFunctions.NAMESPACE)) {
            return Optional.empty();
        }
        int status = OK.status;
        List<Map.Entry<String, String>> headers = new ArrayList<>();
        Map<String, String> output = new HashMap<>();
        for (NodeInfo part : element.children(NodeKindTest.ELEMENT)) {
            status = part.getLocalPart().equals("response") ? status(attribute(part, "status", "200")) : status;
            for (NodeInfo each : part.children(NodeKindTest.ELEMENT)) {
                if (each.getNamespaceUri().equals(NamespaceUri.OUTPUT)) {
                    output.put(each.getLocalPart(), attribute(each, "value", ""));
                } else if (each.getLocalPart().equals("header")) {
                    headers.add(header(attribute(each, "name", ""), attribute(each, "value", "")));
                }
            }
        }
        return Optional.of(new ResponseHead(status, headers, output));
    }

    /** The value of a header that the endpoint has set. */
    public Optional<String> header(String name) {
        return headers.stream()
                .filter(header -> header.getKey().equalsIgnoreCase(name))
                .map(Map.Entry::getValue)
                .findFirst();
    }

    private static int status(String text) {
        if (!text.strip().matches("[2-5]\\d\\d")) {
            throw ErrorCode.BAD_ENDPOINT.error(
                    "The status of a rest:response is from 200 to 599, and not \"" + text + "\".");
        }
        return Integer.parseInt(text.strip());
    }

    private static Map.Entry<String, String> header(String name, String value) {
        if (!HEADER_NAME.matcher(name).matches() || !HEADER_VALUE.matcher(value).matches()) {
            throw ErrorCode.BAD_ENDPOINT.error(
                    "The header \"" + name + "\" of a rest:response has no legal name, or a line break in its value.");
        }
        // A header is bytes, and a character above 255 would be cut to its last eight bits.
        return Map.entry(name, new String(value.getBytes(UTF_8), ISO_8859_1));
    }

    private static String attribute(NodeInfo element, String name, String absent) {
        return Objects.requireNonNullElse(element.getAttributeValue(NamespaceUri.NULL, name), absent);
    }
}
