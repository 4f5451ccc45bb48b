package io.sapwood.ingest.xml;

import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import io.sapwood.model.wire.Doctype;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import javax.xml.XMLConstants;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import org.codehaus.stax2.DTDInfo;
import org.jspecify.annotations.Nullable;

/** Turns the events of one reader into nodes: resolves names, joins texts, and drops whitespace if asked to. */
final class NodeEmitter {
    private static final long BYTES_PER_LEVEL = 64;

    private final ConfinedReader reader;
    private final NodeSink sink;
    private final Limits limits;
    private final Meter meter;
    private final NameScope names;
    private final boolean stripWhitespace;
    private final Utf8Value value = new Utf8Value();

    /** By depth, whether xml:space="preserve" is in force. */
    private final BitSet preserving = new BitSet();

    private Name[] tagNames = new Name[8];
    private int depth;
    private @Nullable Doctype doctype;

    NodeEmitter(
            ConfinedReader reader,
            NodeSink sink,
            ConfinedReader.Setting setting,
            Map<String, String> namespaces,
            boolean stripWhitespace) {
        this.reader = reader;
        this.sink = sink;
        this.stripWhitespace = stripWhitespace;
        limits = setting.limits();
        meter = setting.meter();
        names = new NameScope(limits, namespaces);
    }

    /** Reads to the end, and gives the DOCTYPE if there was one. */
    Optional<Doctype> run() throws XMLStreamException {
        meter.watch(() -> value.heapBytes() + names.heapBytes() + BYTES_PER_LEVEL * depth);
        while (step()) {
            meter.event();
        }
        return Optional.ofNullable(doctype);
    }

    private boolean step() throws XMLStreamException {
        int event = reader.next();
        if (event == XMLStreamConstants.CHARACTERS
                || event == XMLStreamConstants.SPACE
                || event == XMLStreamConstants.CDATA) {
            appendText();
            if (event != XMLStreamConstants.CDATA) {
                reader.checkEndOfSegment();
            }
            limits.check(Limit.TEXT_BYTES, value.length());
            return true;
        }
        endText();
        switch (event) {
            case XMLStreamConstants.START_ELEMENT -> startElement();
            case XMLStreamConstants.END_ELEMENT -> {
                names.leave(depth--);
                sink.endElement();
            }
            case XMLStreamConstants.COMMENT -> {
                appendText();
                value.emit(sink, NodeKind.COMMENT, Name.NONE);
            }
            case XMLStreamConstants.PROCESSING_INSTRUCTION ->
                leaf(NodeKind.INSTRUCTION, names.instruction(reader.getPITarget()), reader.getPIData());
            case XMLStreamConstants.DTD -> doctype = doctype(reader.getDTDInfo());
            default -> {}
        }
        return event != XMLStreamConstants.END_DOCUMENT;
    }

    private void appendText() {
        value.append(reader.getTextCharacters(), reader.getTextStart(), reader.getTextLength());
    }

    private void endText() {
        if (value.length() == 0) {
            return;
        }
        if (stripWhitespace && !preserving.get(depth) && value.isWhitespace()) {
            value.discard();
        } else {
            value.emit(sink, NodeKind.TEXT, Name.NONE);
        }
    }

    private void startElement() {
        limits.check(Limit.DEPTH, ++depth);
        if (stripWhitespace) {
            preserving.set(depth, preserving.get(depth - 1));
        }
        int count = reader.getAttributeCount();
        boolean declares = count > 0 && declareNamespaces(count);
        sink.startElement(names.element(reader.getLocalName()));
        for (int i = 0; declares && i < count; i++) {
            // The prefix "xml" is always bound, and a declaration of it is no node.
            if (isDeclaration(i) && !tagNames[i].local().equals(XMLConstants.XML_NS_PREFIX)) {
                leaf(NodeKind.NAMESPACE, tagNames[i], reader.getAttributeValue(i));
            }
        }
        int prefixed = 0;
        for (int i = 0; i < count; i++) {
            if (!declares || !isDeclaration(i)) {
                tagNames[i] = names.attribute(reader.getAttributeLocalName(i));
                prefixed += tagNames[i].prefix().isEmpty() ? 0 : 1;
                attribute(tagNames[i], reader.getAttributeValue(i));
            }
        }
        if (prefixed > 1) {
            checkDistinct(count);
        }
    }

    /** Applies the tag's namespace declarations, and tells whether it has any. */
    private boolean declareNamespaces(int count) {
        limits.check(Limit.ATTRIBUTES, count);
        if (tagNames.length < count) {
            tagNames = new Name[2 * count];
        }
        boolean any = false;
        for (int i = 0; i < count; i++) {
            if (!reader.isAttributeSpecified(i)) {
                meter.expanded(reader.getAttributeValue(i).length() + 1);
            }
            if (isDeclaration(i)) {
                tagNames[i] = names.declare(depth, reader.getAttributeLocalName(i), reader.getAttributeValue(i));
                any = true;
            }
        }
        return any;
    }

    private boolean isDeclaration(int attribute) {
        return NameScope.isDeclaration(reader.getAttributeLocalName(attribute));
    }

    private void attribute(Name name, String text) {
        if (stripWhitespace && name.local().equals("space") && name.uri().equals(XMLConstants.XML_NS_URI)) {
            preserving.set(depth, text.equals("preserve"));
        }
        leaf(NodeKind.ATTRIBUTE, name, text);
    }

    /** Woodstox has compared the names as written, but two prefixes may stand for one namespace. */
    private void checkDistinct(int count) {
        Map<Name, Name> seen = new HashMap<>();
        for (int i = 0; i < count; i++) {
            Name name = tagNames[i];
            Name same = name.prefix().isEmpty() ? null : seen.put(new Name("", name.uri(), name.local()), name);
            if (same != null) {
                throw ErrorCode.MALFORMED_XML.error("\"" + same + "\" and \"" + name
                        + "\" are the same attribute, because both prefixes stand for " + name.uri() + ".");
            }
        }
    }

    private void leaf(NodeKind kind, Name name, String text) {
        value.append(text);
        value.emit(sink, kind, name);
    }

    private Doctype doctype(DTDInfo info) {
        Doctype.Builder found = Doctype.newBuilder().setName(identifier(info.getDTDRootName()));
        if (info.getDTDPublicId() != null) {
            found.setPublicId(identifier(info.getDTDPublicId()));
        }
        if (info.getDTDSystemId() != null) {
            found.setSystemId(identifier(info.getDTDSystemId()));
        }
        return reader.describe(found).build();
    }

    private String identifier(String text) {
        limits.check(Limit.NAME_CHARS, text.length());
        return XmlCharacters.checkText(text, ErrorCode.MALFORMED_XML);
    }
}
