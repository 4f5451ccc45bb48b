package io.sapwood.engine.update;

import io.sapwood.engine.tree.Forest;
import io.sapwood.model.catalog.Names;
import io.sapwood.model.error.SapwoodException;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceResolver;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.Type;
import net.sf.saxon.type.UType;

/** Makes the primitive of each updating expression from the values of its operands, with the standard's errors. */
final class Primitives {
    private static final UType PARENTS = UType.ELEMENT.union(UType.DOCUMENT);
    private static final UType CHILDREN =
            UType.ELEMENT.union(UType.TEXT).union(UType.COMMENT).union(UType.PI);
    private static final UType REPLACEABLE = CHILDREN.union(UType.ATTRIBUTE);
    private static final UType NAMED = UType.ELEMENT.union(UType.ATTRIBUTE).union(UType.PI);

    private Primitives() {}

    static Primitive insert(Content content, Primitive.Place place, Sequence targets) throws XPathException {
        if (!content.attributesLead()) {
            throw new XPathException("The attributes to insert must come before the other nodes.", "XUTY0004");
        }
        boolean beside = place == Primitive.Place.BEFORE || place == Primitive.Place.AFTER;
        NodeInfo target = beside
                ? target(targets, "insert", CHILDREN, "element, text, comment or processing instruction", "XUTY0006")
                : target(targets, "insert", PARENTS, "element or document node", "XUTY0005");
        NodeInfo parent = beside ? target.getParent() : target;
        if (parent == null) {
            throw new XPathException("Nothing can be inserted beside a node that has no parent.", "XUDY0029");
        }
        if (!content.attributes().isEmpty() && parent.getNodeKind() == Type.DOCUMENT) {
            throw new XPathException("A document node cannot take attributes.", beside ? "XUDY0030" : "XUTY0022");
        }
        return new Primitive.Insert(target, place, content);
    }

    static Primitive delete(Sequence targets) throws XPathException {
        List<NodeInfo> nodes = new ArrayList<>();
        SequenceIterator items = targets.iterate();
        for (Item item = items.next(); item != null; item = items.next()) {
            if (!(item instanceof NodeInfo node)) {
                throw new XPathException(
                        "The target of delete must be nodes, but has " + describe(item) + ".", "XUTY0007");
            }
            nodes.add(node);
        }
        return new Primitive.Delete(nodes);
    }

    static Primitive replace(Sequence targets, Content content) throws XPathException {
        NodeInfo target = replaced(targets);
        if (target.getParent() == null) {
            throw new XPathException("A node that has no parent cannot be replaced.", "XUDY0009");
        }
        if (target.getNodeKind() == Type.ATTRIBUTE && !content.children().isEmpty()) {
            throw new XPathException(
                    "An attribute can be replaced only by attributes. Did you mean \"replace value of node\"?",
                    "XUTY0011");
        }
        if (target.getNodeKind() != Type.ATTRIBUTE && !content.attributes().isEmpty()) {
            throw new XPathException("Only an attribute can be replaced by attributes.", "XUTY0010");
        }
        return new Primitive.Replace(target, content);
    }

    static Primitive replaceValue(Sequence targets, Sequence atoms) throws XPathException {
        NodeInfo target = replaced(targets);
        StringJoiner joined = new StringJoiner(" ");
        SequenceTool.supply(atoms.iterate(), atom -> joined.add(atom.getStringValue()));
        String value = joined.toString();
        if (target.getNodeKind() == Type.COMMENT && (value.contains("--") || value.endsWith("-"))) {
            throw new XPathException("A comment cannot hold \"--\" or end in \"-\".", "XQDY0072");
        }
        if (target.getNodeKind() == Type.PROCESSING_INSTRUCTION && value.contains("?>")) {
            throw new XPathException("A processing instruction cannot hold \"?>\".", "XQDY0026");
        }
        return new Primitive.ReplaceValue(target, value);
    }

    static Primitive rename(Sequence targets, Sequence atoms, NamespaceResolver prefixes) throws XPathException {
        NodeInfo target = target(targets, "rename", NAMED, "element, attribute or processing instruction", "XUTY0012");
        return new Primitive.Rename(target, NewNames.of(atoms.materialize(), target.getNodeKind(), prefixes));
    }

    static NodeInfo storable(Sequence items) throws XPathException {
        GroundedValue node = items.materialize();
        if (node.getLength() != 1 || !(node.head() instanceof NodeInfo root)) {
            throw new XPathException("put needs one node, but has " + describe(node) + ".", "XPTY0004");
        }

        if (!PARENTS.overlaps(UType.getUType(root))) {
            throw new XPathException("put stores only a document node or an element.", "FOUP0001");
        }
        return root;
    }

    static String documentName(Sequence uri) throws XPathException {
        try {
            return Names.checkPath(Forest.nameOf(uri.head().getStringValue()));
        } catch (SapwoodException e) {
            throw new XPathException(e.getMessage(), "FOUP0002");
        }
    }

    /** The one node that {@code copy} binds. */
    static NodeInfo source(Sequence items) throws XPathException {
        GroundedValue value = items.materialize();
        if (value.getLength() != 1 || !(value.head() instanceof NodeInfo node)) {
            throw new XPathException("copy needs exactly one node, but has " + describe(value) + ".", "XUTY0013");
        }
        return node;
    }

    private static NodeInfo replaced(Sequence targets) throws XPathException {
        return target(
                targets,
                "replace",
                REPLACEABLE,
                "element, attribute, text, comment or processing instruction",
                "XUTY0008");
    }

    private static NodeInfo target(Sequence targets, String keyword, UType kinds, String expected, String code)
            throws XPathException {
        GroundedValue value = targets.materialize();
        if (value.getLength() == 0) {
            throw new XPathException("The target of " + keyword + " matches no node.", "XUDY0027");
        }
        if (value.getLength() > 1
                || !(value.head() instanceof NodeInfo node)
                || !kinds.overlaps(UType.getUType(node))) {
            throw new XPathException(
                    "The target of " + keyword + " must be one " + expected + ", but is " + describe(value) + "."
                            + (value.getLength() > 1
                                    ? " To change each, write: for $node in … return " + keyword + " …"
                                    : ""),
                    code);
        }
        return node;
    }

    private static String describe(GroundedValue value) {
        return value.getLength() == 1
                ? "an item of type " + Type.displayTypeName(value.head())
                : value.getLength() + " items";
    }
}
