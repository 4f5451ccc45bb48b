package io.sapwood.engine.validate;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import net.sf.saxon.event.ContentHandlerProxy;
import net.sf.saxon.event.ProxyReceiver;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.CopyOptions;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.SchemaType;
import org.xml.sax.ContentHandler;

/** Sends a node to SAX as a document, and knows the path of the element that it is in. */
final class SaxEvents {
    private record Open(String step, Map<String, Integer> children) {}

    private final NodeInfo node;
    private final Deque<Open> open = new ArrayDeque<>(List.of(new Open("", new HashMap<>())));

    SaxEvents(NodeInfo node) {
        this.node = node;
    }

    String path() {
        return open.size() == 1 ? "/" : open.stream().map(Open::step).collect(Collectors.joining("/"));
    }

    void send(ContentHandler handler) throws XPathException {
        ContentHandlerProxy sax = new ContentHandlerProxy(handler);
        sax.setPipelineConfiguration(node.getConfiguration().makePipelineConfiguration());
        Receiver out = new ProxyReceiver(sax) {
            @Override
            public void startElement(
                    NodeName name,
                    SchemaType type,
                    AttributeMap attributes,
                    NamespaceMap namespaces,
                    Location location,
                    int properties)
                    throws XPathException {
                int position = open.getLast().children().merge(name.getDisplayName(), 1, Integer::sum);
                open.addLast(new Open(name.getDisplayName() + "[" + position + "]", new HashMap<>()));
                super.startElement(name, type, attributes, namespaces, location, properties);
            }

            @Override
            public void endElement() throws XPathException {
                super.endElement();
                open.removeLast();
            }
        };
        out.open();
        node.copy(out, CopyOptions.ALL_NAMESPACES, Loc.NONE);
        out.close();
    }
}
