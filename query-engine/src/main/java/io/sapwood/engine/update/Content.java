package io.sapwood.engine.update;

import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.FunctionItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.StringValue;

/**
 * What is to be inserted, by the rules for the content of an element constructor. Nothing is copied until it is written.
 *
 * @param children nodes, and strings for texts
 * @param attributesLead whether no attribute comes after a child
 */
record Content(List<NodeInfo> attributes, List<Item> children, boolean attributesLead, CopyMode mode) {
    static Content of(Sequence items, CopyMode mode) throws XPathException {
        List<NodeInfo> attributes = new ArrayList<>(0);
        List<Item> children = new ArrayList<>(1);
        boolean attributesLead = true;
        boolean afterAtom = false;
        for (Item item : flatten(items.materialize(), new ArrayList<>())) {
            if (item instanceof NodeInfo node && node.getNodeKind() == Type.ATTRIBUTE) {
                attributesLead &= children.isEmpty();
                attributes.add(node);
            } else if (item instanceof NodeInfo node && node.getNodeKind() == Type.NAMESPACE) {
                throw new XPathException(
                        "A namespace node cannot be inserted. A name brings its own binding.", "XPTY0004");
            } else if (item instanceof NodeInfo node && node.getNodeKind() == Type.DOCUMENT) {
                node.children().forEach(children::add);
            } else if (item instanceof NodeInfo node && node.getNodeKind() != Type.TEXT) {
                children.add(node);
            } else if (item instanceof FunctionItem) {
                throw new XPathException("A map or a function cannot be inserted into a tree.", "XQTY0105");
            } else {
                String text = (afterAtom && item instanceof AtomicValue ? " " : "") + item.getStringValue();
                if (!text.isEmpty()) {
                    children.add(new StringValue(text));
                }
            }
            afterAtom = item instanceof AtomicValue;
        }
        return new Content(attributes, children, attributesLead, mode);
    }

    private static List<Item> flatten(GroundedValue items, List<Item> flat) {
        for (Item item : items.asIterable()) {
            if (item instanceof ArrayItem array) {
                array.members().forEach(member -> flatten(member, flat));
            } else {
                flat.add(item);
            }
        }
        return flat;
    }

    /** Sends the children, which get the bindings of their new parent if they inherit. */
    void write(Receiver out, NamespaceMap parent) throws XPathException {
        Receiver heir = Inheritance.of(out, mode.inherits() ? parent : NamespaceMap.emptyMap());
        for (Item child : children) {
            if (child instanceof NodeInfo node) {
                node.copy(heir, mode.copyOptions(), Loc.NONE);
            } else {
                out.characters(child.getUnicodeStringValue(), Loc.NONE, ReceiverOption.NONE);
            }
        }
    }
}
