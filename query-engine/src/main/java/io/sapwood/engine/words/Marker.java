package io.sapwood.engine.words;

import io.sapwood.engine.tree.Subtrees;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import net.sf.saxon.Controller;
import net.sf.saxon.event.Builder;
import net.sf.saxon.event.ProxyReceiver;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.CopyOptions;
import net.sf.saxon.om.EmptyAttributeMap;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NoNamespaceName;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.SchemaType;
import net.sf.saxon.type.Type;
import net.sf.saxon.type.Untyped;
import net.sf.saxon.value.SequenceExtent;

/** Copies a node, and puts a {@code mark} element around each match in its texts. One that crosses tags gets several. */
final class Marker extends ProxyReceiver {
    /** Not static, as a name remembers its number in the first pool that it meets. */
    private final NodeName mark = new NoNamespaceName("mark");

    /** By offset in the node's string value. */
    private final BitSet matched = new BitSet();

    private final Deque<NamespaceMap> scopes = new ArrayDeque<>();
    private int offset;

    private Marker(Receiver next) {
        super(next);
    }

    /** A text or an attribute becomes texts and marks. */
    static Sequence mark(NodeInfo node, NodeSearch search, Controller controller) throws XPathException {
        int kind = node.getNodeKind();
        if (kind == Type.NAMESPACE) {
            return node;
        }
        Builder builder = controller.makeBuilder();
        builder.setBaseURI(node.getBaseURI());
        Marker marker = new Marker(builder);
        search.readMatches(node, marker::note);
        marker.offset = 0;
        builder.open();
        if (kind == Type.ELEMENT || kind == Type.DOCUMENT) {
            node.copy(marker, CopyOptions.ALL_NAMESPACES, Loc.NONE);
            builder.close();
            return builder.getCurrentRoot();
        }
        builder.startDocument(ReceiverOption.NONE);
        if (kind == Type.ATTRIBUTE) {
            marker.characters(node.getUnicodeStringValue(), Loc.NONE, ReceiverOption.NONE);
        } else {
            node.copy(marker, CopyOptions.ALL_NAMESPACES, Loc.NONE);
        }
        builder.endDocument();
        builder.close();
        return SequenceExtent.from(builder.getCurrentRoot().iterateAxis(AxisInfo.CHILD));
    }

    private void note(String text, boolean isAttribute, BitSet inText) {
        if (!isAttribute) {
            int start = offset;
            offset = Math.addExact(start, text.length());
            inText.stream().forEach(at -> matched.set(start + at));
        }
    }

    @Override
    public void startElement(
            NodeName name,
            SchemaType type,
            AttributeMap attributes,
            NamespaceMap namespaces,
            Location location,
            int properties)
            throws XPathException {
        scopes.push(namespaces);
        super.startElement(name, type, attributes, namespaces, location, properties);
    }

    @Override
    public void endElement() throws XPathException {
        scopes.pop();
        super.endElement();
    }

    @Override
    public void characters(UnicodeString characters, Location location, int properties) throws XPathException {
        String text = characters.toString();
        BitSet own = matched.get(offset, offset + text.length());
        offset += text.length();
        int at = 0;
        for (int start = own.nextSetBit(0); start >= 0; start = own.nextSetBit(at)) {
            write(text, at, start);
            at = own.nextClearBit(start);
            NamespaceMap scope = scopes.isEmpty()
                    ? NamespaceMap.emptyMap()
                    : scopes.element().remove("");
            super.startElement(
                    mark, Untyped.getInstance(), EmptyAttributeMap.getInstance(), scope, location, ReceiverOption.NONE);
            write(text, start, at);
            super.endElement();
        }
        write(text, at, text.length());
    }

    private void write(String text, int from, int to) throws XPathException {
        if (from < to) {
            super.characters(Subtrees.unicode(text.substring(from, to)), Loc.NONE, ReceiverOption.NONE);
        }
    }
}
