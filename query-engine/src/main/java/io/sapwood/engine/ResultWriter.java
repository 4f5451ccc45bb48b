package io.sapwood.engine;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.tree.Boundary;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.xml.XmlWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.event.SequenceReceiver;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.CopyOptions;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceBinding;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.SchemaType;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;

/**
 * Turns what a query pushes into the items of a result. An item comes whole, or as events if it is being constructed.
 * Documents, elements, comments and instructions are written as XML, maps and arrays as JSON, and all else as its string.
 */
final class ResultWriter extends SequenceReceiver {
    private final Result result;
    private final @Nullable Boundary from;
    private final XmlWriter xml;

    /** The namespaces in scope at each open element. */
    private final Deque<NamespaceMap> scopes = new ArrayDeque<>();

    /** The number of open documents and elements. */
    private int depth;

    private boolean onPage;

    interface Writing {
        void run() throws IOException;
    }

    ResultWriter(PipelineConfiguration pipe, Result result) {
        this(pipe, result, null);
    }

    /** @param from the items that it has passed are dropped */
    ResultWriter(PipelineConfiguration pipe, Result result, @Nullable Boundary from) {
        super(pipe);
        this.from = from;
        this.result = result;
        xml = new XmlWriter(result.value());
    }

    static String typeOf(int nodeKind) {
        return switch (nodeKind) {
            case Type.DOCUMENT -> "document";
            case Type.ELEMENT -> "element";
            case Type.ATTRIBUTE -> "attribute";
            case Type.TEXT -> "text";
            case Type.COMMENT -> "comment";
            case Type.NAMESPACE -> "namespace";
            default -> "processing-instruction";
        };
    }

    static String typeOf(Item item) {
        if (item instanceof NodeInfo node) {
            return typeOf(node.getNodeKind());
        }
        if (item instanceof AtomicValue atomic) {
            return "xs:" + atomic.getItemType().getTypeName().getLocalPart();
        }
        return item instanceof MapItem ? "map" : item instanceof ArrayItem ? "array" : "function";
    }

    @Override
    public void append(Item item, Location location, int properties) throws XPathException {
        if (depth == 0 && from != null && from.hasPassed(item)) {
            return;
        }
        boolean markup = item instanceof NodeInfo node
                && node.getNodeKind() != Type.TEXT
                && node.getNodeKind() != Type.ATTRIBUTE
                && node.getNodeKind() != Type.NAMESPACE;
        if (markup && !(item instanceof StoredNode)) {
            ((NodeInfo) item).copy(this, CopyOptions.ALL_NAMESPACES, location);
            return;
        }
        enter(typeOf(item));
        if (markup && item instanceof StoredNode node) {
            write(() -> xml.stored(node.tree().document(), node.position()));
        } else if (onPage) {
            String value = item instanceof FunctionItem function
                    ? JsonItems.write(function, getPipelineConfiguration())
                    : item.getStringValue();
            write(() -> result.value().write(value));
        }
        leave(item);
    }

    @Override
    public void startDocument(int properties) {
        enter("document");
    }

    @Override
    public void endDocument() {
        leave(null);
    }

    @Override
    public void startElement(
            NodeName name,
            SchemaType type,
            AttributeMap attributes,
            NamespaceMap namespaces,
            Location location,
            int properties) {
        enter("element");
        NamespaceMap outer = scopes.isEmpty() ? NamespaceMap.emptyMap() : scopes.getFirst();
        scopes.push(namespaces);
        write(() -> {
            xml.startElement(name.getPrefix(), name.getLocalPart());
            if (!namespaces.equals(outer)) {
                for (NamespaceBinding binding : namespaces.getDifferences(outer, true)) {
                    // XML 1.0 can undeclare only the default namespace.
                    if (binding.getPrefix().isEmpty()
                            || !binding.getNamespaceUri().isEmpty()) {
                        xml.namespace(
                                binding.getPrefix(), binding.getNamespaceUri().toString());
                    }
                }
            }
            for (int i = 0; i < attributes.size(); i++) {
                AttributeInfo attribute = attributes.itemAt(i);
                xml.attribute(
                        attribute.getNodeName().getPrefix(),
                        attribute.getNodeName().getLocalPart(),
                        attribute.getValue());
            }
        });
    }

    @Override
    public void endElement() {
        scopes.pop();
        write(xml::endElement);
        leave(null);
    }

    @Override
    public void characters(UnicodeString text, Location location, int properties) {
        enter("text");
        if (depth == 1) {
            write(() -> result.value().write(text.toString()));
        } else {
            write(() -> xml.text(text.toString()));
        }
        leave(null);
    }

    @Override
    public void comment(UnicodeString text, Location location, int properties) {
        enter("comment");
        write(() -> xml.comment(text.toString()));
        leave(null);
    }

    @Override
    public void processingInstruction(String target, UnicodeString text, Location location, int properties) {
        enter("processing-instruction");
        write(() -> xml.instruction(target, text.toString()));
        leave(null);
    }

    @Override
    public void close() {}

    XmlWriter xml() {
        return xml;
    }

    boolean isOnPage() {
        return onPage;
    }

    /** Starts an item, or else a node inside one. */
    void enter(String type) {
        if (depth++ == 0) {
            Guard.check();
            onPage = true;
            write(() -> onPage = result.startItem(type));
        }
    }

    void leave(@Nullable Item item) {
        if (--depth == 0) {
            write(() -> result.endItem(item));
        }
    }

    /** Writes, unless the current item comes before the page. */
    void write(Writing writing) {
        try {
            if (onPage) {
                writing.run();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
