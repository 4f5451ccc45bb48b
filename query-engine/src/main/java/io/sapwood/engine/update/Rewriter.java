package io.sapwood.engine.update;

import io.sapwood.engine.tree.Subtrees;
import io.sapwood.model.node.Name;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import net.sf.saxon.event.Builder;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.CopyOptions;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.util.Orphan;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Type;
import net.sf.saxon.type.Untyped;

/** Copies trees as a pending update list leaves them. Only the ways down to changed nodes are taken apart. */
final class Rewriter {
    private final PendingUpdates updates;
    private final CopyMode mode;

    /** The changed nodes and their ancestors. */
    private final Set<NodeInfo> touched = new HashSet<>();

    /** @param mode says whether an element's new bindings reach its descendants */
    Rewriter(PendingUpdates updates, CopyMode mode) {
        this.updates = updates;
        this.mode = mode;
        for (NodeInfo changed : updates.nodes().keySet()) {
            NodeInfo node = changed;
            while (node != null && touched.add(node)) {
                node = node.getParent();
            }
        }
    }

    /** A copy without a parent. */
    static NodeInfo copy(NodeInfo node, CopyMode mode, XPathContext context) throws XPathException {
        return isLeaf(node)
                ? leaf(node, NodeChanges.NONE)
                : build(node, context, out -> node.copy(out, mode.copyOptions(), Loc.NONE));
    }

    /** The root of a tree after the updates. */
    NodeInfo updated(NodeInfo root, XPathContext context) throws XPathException {
        if (!touched.contains(root)) {
            return root;
        }
        return isLeaf(root) ? leaf(root, updates.of(root)) : build(root, context, out -> write(root, out));
    }

    /** Sends a node after the updates of it and below it. Texts may come in pieces, and empty. */
    void write(NodeInfo node, Receiver out) throws XPathException {
        write(node, out, NamespaceMap.emptyMap());
    }

    /** {@code added} has the bindings that the updates of its ancestors hand down. */
    private void write(NodeInfo node, Receiver out, NamespaceMap added) throws XPathException {
        if (!touched.contains(node)) {
            node.copy(Inheritance.of(out, added), CopyOptions.ALL_NAMESPACES, Loc.NONE);
        } else if (isLeaf(node)) {
            leaf(node, updates.of(node)).copy(out, 0, Loc.NONE);
        } else if (node.getNodeKind() == Type.DOCUMENT) {
            out.startDocument(ReceiverOption.NONE);
            writeChildren(node, out, NamespaceMap.emptyMap(), added);
            out.endDocument();
        } else {
            writeElement(node, out, added);
        }
    }

    private void writeElement(NodeInfo element, Receiver out, NamespaceMap inherited) throws XPathException {
        NodeChanges changes = updates.of(element);
        StartTag tag = changes.startTag == null ? new StartTag(element, updates::of) : changes.startTag;
        NamespaceMap scope = inherited.putAll(element.getAllNamespaces()).putAll(tag.added());
        List<AttributeInfo> attributes = tag.attributes().stream()
                .map(attribute -> new AttributeInfo(
                        Subtrees.nodeName(attribute.name()),
                        BuiltInAtomicType.UNTYPED_ATOMIC,
                        attribute.value(),
                        Loc.NONE,
                        ReceiverOption.NOT_A_DUPLICATE))
                .toList();
        out.startElement(
                Subtrees.nodeName(tag.name()),
                Untyped.getInstance(),
                SequenceTool.attributeMapFromList(attributes),
                scope,
                Loc.NONE,
                ReceiverOption.NONE);
        if (changes.value != null) {
            out.characters(Subtrees.unicode(changes.value), Loc.NONE, ReceiverOption.NONE);
        } else {
            writeChildren(
                    element,
                    out,
                    scope,
                    mode.inherits() ? inherited.putAll(tag.added().remove("")) : inherited);
        }
        out.endElement();
    }

    private void writeChildren(NodeInfo parent, Receiver out, NamespaceMap scope, NamespaceMap added)
            throws XPathException {
        NodeChanges own = updates.of(parent);
        insert(own, Primitive.Place.FIRST, out, scope);
        for (NodeInfo child : parent.children()) {
            NodeChanges changes = updates.of(child);
            insert(changes, Primitive.Place.BEFORE, out, scope);
            if (changes.replacement != null) {
                changes.replacement.write(out, scope);
            } else if (!changes.deleted) {
                write(child, out, added);
            }
            insert(changes, Primitive.Place.AFTER, out, scope);
        }
        insert(own, Primitive.Place.INTO, out, scope);
        insert(own, Primitive.Place.LAST, out, scope);
    }

    private static void insert(NodeChanges changes, Primitive.Place place, Receiver out, NamespaceMap scope)
            throws XPathException {
        for (Content content : changes.inserted(place)) {
            content.write(out, scope);
        }
    }

    private static boolean isLeaf(NodeInfo node) {
        return node.getNodeKind() != Type.ELEMENT && node.getNodeKind() != Type.DOCUMENT;
    }

    private static NodeInfo leaf(NodeInfo node, NodeChanges changes) {
        Orphan leaf = new Orphan(node.getConfiguration());
        leaf.setNodeKind((short) node.getNodeKind());
        Name name = changes.name == null ? StartTag.nameOf(node) : changes.name;
        if (!name.local().isEmpty()) {
            boolean lacksPrefix = name.prefix().isEmpty() && !name.uri().isEmpty();
            leaf.setNodeName(Subtrees.nodeName(lacksPrefix ? new Name("ns0", name.uri(), name.local()) : name));
        }
        String value = changes.value == null ? node.getStringValue() : changes.value;
        leaf.setStringValue(Subtrees.unicode(
                node.getNodeKind() == Type.PROCESSING_INSTRUCTION ? value.replaceFirst("^[ \t\r\n]+", "") : value));
        return leaf;
    }

    private interface Writing {
        void to(Receiver out) throws XPathException;
    }

    private static NodeInfo build(NodeInfo like, XPathContext context, Writing writing) throws XPathException {
        Builder builder = context.getController().makeBuilder();
        builder.setSystemId(like.getBaseURI());
        builder.open();
        writing.to(builder);
        builder.close();
        return builder.getCurrentRoot();
    }
}
