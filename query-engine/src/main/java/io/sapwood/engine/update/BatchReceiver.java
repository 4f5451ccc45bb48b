package io.sapwood.engine.update;

import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeBatchWriter;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.wire.NodeBatch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.event.ProxyReceiver;
import net.sf.saxon.event.Sink;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.NamespaceBinding;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.serialize.charcode.XMLCharacterData;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.SchemaType;

/** Packs the nodes that it receives for the log. Each element declares what the one around it does not bind. */
final class BatchReceiver extends ProxyReceiver {
    private static final int BATCH_BYTES = 512 << 10;

    private final List<NodeBatch> batches = new ArrayList<>(1);
    private final NodeBatchWriter out = new NodeBatchWriter(BATCH_BYTES, batches::add);
    private final Deque<NamespaceMap> scopes = new ArrayDeque<>();
    private final StringBuilder text = new StringBuilder();

    BatchReceiver(PipelineConfiguration pipe) {
        super(new Sink(pipe));
        scopes.push(NamespaceMap.emptyMap());
    }

    /** A request's variables may hold what no XML can. */
    static String legal(String value) throws XPathException {
        for (int at = 0; at < value.length(); ) {
            int character = value.codePointAt(at);
            if (!XMLCharacterData.isValid10(character)) {
                throw new XPathException(
                        String.format(Locale.ROOT, "XML cannot hold the character U+%04X.", character), "FOCH0001");
            }
            at += Character.charCount(character);
        }
        return value;
    }

    List<NodeBatch> finish() throws XPathException {
        endText();
        batches.add(out.finish());
        return batches;
    }

    @Override
    public void startElement(
            NodeName name,
            SchemaType type,
            AttributeMap attributes,
            NamespaceMap own,
            Location location,
            int properties)
            throws XPathException {
        endText();
        out.startElement(nameOf(name));
        NamespaceMap scope = scopes.getFirst();
        for (NamespaceBinding binding : own) {
            if (!binding.getNamespaceUri().equals(scope.getNamespaceUri(binding.getPrefix()))) {
                out.leaf(
                        NodeKind.NAMESPACE,
                        Name.of(binding.getPrefix()),
                        legal(binding.getNamespaceUri().toString()));
            }
        }
        scope = scope.putAll(own);
        if (name.hasURI(NamespaceUri.NULL) && !scope.getDefaultNamespace().isEmpty()) {
            out.leaf(NodeKind.NAMESPACE, Name.NONE, "");
            scope = scope.remove("");
        }
        scopes.push(scope);
        for (AttributeInfo attribute : attributes) {
            out.leaf(NodeKind.ATTRIBUTE, nameOf(attribute.getNodeName()), legal(attribute.getValue()));
        }
    }

    @Override
    public void endElement() throws XPathException {
        endText();
        scopes.pop();
        out.endElement();
    }

    @Override
    public void characters(UnicodeString piece, Location location, int properties) {
        text.append(piece);
    }

    @Override
    public void comment(UnicodeString value, Location location, int properties) throws XPathException {
        endText();
        out.leaf(NodeKind.COMMENT, Name.NONE, legal(value.toString()));
    }

    @Override
    public void processingInstruction(String target, UnicodeString value, Location location, int properties)
            throws XPathException {
        endText();
        out.leaf(NodeKind.INSTRUCTION, Name.of(target), legal(value.toString()));
    }

    private void endText() throws XPathException {
        if (!text.isEmpty()) {
            out.leaf(NodeKind.TEXT, Name.NONE, legal(text.toString()));
            text.setLength(0);
        }
    }

    private static Name nameOf(NodeName name) {
        return new Name(name.getPrefix(), name.getNamespaceUri().toString(), name.getLocalPart());
    }
}
