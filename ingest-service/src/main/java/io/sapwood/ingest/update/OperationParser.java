package io.sapwood.ingest.update;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.MessageLite;
import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.ingest.xml.XmlCharacters;
import io.sapwood.ingest.xml.XmlParser;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Fields;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeBatchWriter;
import io.sapwood.model.wire.NodeBatch;
import io.sapwood.model.wire.Operation;
import io.sapwood.model.wire.QualifiedName;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import javax.xml.XMLConstants;

/** Reads the operations of one update. */
final class OperationParser {
    private static final int BATCH_BYTES = 512 << 10;

    private record Form(Operation.Kind kind, List<String> fields) {
        static Form of(Operation.Kind kind, String... own) {
            return new Form(
                    kind,
                    Stream.concat(Stream.of("op", "target", "node", "optional"), Stream.of(own))
                            .toList());
        }
    }

    private static final Map<String, Form> FORMS = new TreeMap<>(Map.of(
            "insert", Form.of(Operation.Kind.INSERT, "position", "xml"),
            "delete", Form.of(Operation.Kind.DELETE),
            "set", Form.of(Operation.Kind.SET, "value"),
            "set-attribute", Form.of(Operation.Kind.SET_ATTRIBUTE, "name", "value"),
            "rename", Form.of(Operation.Kind.RENAME, "name"),
            "replace", Form.of(Operation.Kind.REPLACE, "xml")));

    private final Limits limits;
    private final XmlParser xml;
    private final Map<String, String> namespaces;

    /** Each name carries its URI, so a message can be far larger than its JSON. */
    private long messageBytes;

    OperationParser(Limits limits, XmlParser xml, Map<String, String> namespaces) {
        this.limits = limits;
        this.xml = xml;
        this.namespaces = namespaces;
    }

    Operation parse(JsonNode json) {
        JsonNode op = json.path("op");
        Form form = FORMS.get(op.asText());
        if (form == null) {
            throw bad("It must be an object whose \"op\" is one of " + String.join(", ", FORMS.keySet())
                    + (op.isMissingNode() ? "." : ", not " + op + "."));
        }
        Fields fields = new Fields(json, op.asText(), ErrorCode.BAD_OPERATION, form.fields);
        Operation.Builder operation =
                Operation.newBuilder().setKind(form.kind).setOptional(fields.bool("optional", false));
        select(fields, operation);
        if (fields.has("position")) {
            operation.setPlace(place(fields.string("position")));
        }
        if (form.fields.contains("name")) {
            operation.setName(weighed(name(fields.string("name"), form.kind)));
        }
        if (form.fields.contains("value")) {
            operation.setValue(XmlCharacters.checkText(fields.string("value"), ErrorCode.BAD_OPERATION));
        }
        if (form.fields.contains("xml")) {
            addContent(fields.string("xml"), operation);
        }
        return operation.build();
    }

    private static void select(Fields fields, Operation.Builder operation) {
        if (fields.has("target") == fields.has("node")) {
            throw bad("Give either \"target\", an XPath, or \"node\", a node's id.");
        }
        if (fields.has("node")) {
            operation.setNode(fields.number("node", 0, Long.MAX_VALUE, 0));
        } else if (fields.string("target").isBlank()) {
            throw bad("\"target\" is empty. It must be an XPath.");
        } else {
            operation.setTarget(XmlCharacters.checkText(fields.string("target"), ErrorCode.BAD_OPERATION));
        }
    }

    private static Operation.Place place(String position) {
        return switch (position) {
            case "first" -> Operation.Place.FIRST;
            case "last" -> Operation.Place.LAST;
            case "before" -> Operation.Place.BEFORE;
            case "after" -> Operation.Place.AFTER;
            default -> throw bad("\"position\" must be first, last, before or after, not \"" + position + "\".");
        };
    }

    /**
     * A name without a prefix is in no namespace if it is an attribute's. One for {@code rename} gets the default
     * namespace, which the labeler applies to elements alone.
     */
    private QualifiedName name(String written, Operation.Kind kind) {
        limits.check(Limit.NAME_CHARS, written.length());
        if (!XmlCharacters.isQualifiedName(written)) {
            throw bad("\"" + written + "\" is not a legal XML name.");
        }
        int colon = written.indexOf(':');
        String prefix = written.substring(0, Math.max(colon, 0));
        if (written.equals(XMLConstants.XMLNS_ATTRIBUTE) || prefix.equals(XMLConstants.XMLNS_ATTRIBUTE)) {
            throw bad("\"" + written + "\" is a namespace declaration, not a name. Bind the prefix in \"namespaces\","
                    + " and it is declared wherever a name needs it.");
        }
        String uri;
        if (prefix.equals(XMLConstants.XML_NS_PREFIX)) {
            uri = XMLConstants.XML_NS_URI;
        } else if (prefix.isEmpty() && kind == Operation.Kind.SET_ATTRIBUTE) {
            uri = "";
        } else {
            uri = namespaces.getOrDefault(prefix, "");
        }
        return new Name(prefix, uri, written.substring(colon + 1)).toWire();
    }

    private void addContent(String fragment, Operation.Builder operation) {
        NodeBatchWriter writer = new NodeBatchWriter(BATCH_BYTES, batch -> operation.addContent(weighed(batch)));
        try {
            xml.parseFragment(fragment, namespaces, writer);
        } catch (SapwoodException e) {
            throw e.within("In \"xml\"");
        }
        NodeBatch rest = writer.finish();
        if (rest.getKinds().isEmpty()) {
            throw bad("\"xml\" holds no node. To remove nodes, use delete.");
        }
        operation.addContent(weighed(rest));
    }

    private <M extends MessageLite> M weighed(M part) {
        messageBytes += part.getSerializedSize();
        limits.check(Limit.UPDATE_BYTES, messageBytes / 2);
        return part;
    }

    private static SapwoodException bad(String detail) {
        return ErrorCode.BAD_OPERATION.error(detail);
    }
}
