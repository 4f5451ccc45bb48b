package io.sapwood.engine.update;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.util.Navigator;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.ObjectValue;
import org.jspecify.annotations.Nullable;

/** A pending update list: the primitives of a query, or of a {@code modify} clause, merged by node and found compatible. */
final class PendingUpdates {
    private final Map<NodeInfo, NodeChanges> nodes = new HashMap<>();

    /** The elements whose names or attributes change, other than by losing some or by new values. */
    private final Set<NodeInfo> retagged = new LinkedHashSet<>();

    /** By name, the node to store, or nothing to delete the document. */
    private final Map<String, Optional<NodeInfo>> documents = new HashMap<>();

    private final List<Item> output = new ArrayList<>();

    /** @param primitives the value of an updating expression */
    PendingUpdates(SequenceIterator primitives) throws XPathException {
        for (Item item = primitives.next(); item != null; item = primitives.next()) {
            add((Primitive) ((ObjectValue<?>) item).getObject());
        }
        for (NodeInfo element : retagged) {
            pend(element).startTag = new StartTag(element, this::of);
        }
    }

    Map<NodeInfo, NodeChanges> nodes() {
        return nodes;
    }

    NodeChanges of(NodeInfo node) {
        return nodes.getOrDefault(node, NodeChanges.NONE);
    }

    Map<String, Optional<NodeInfo>> documents() {
        return documents;
    }

    List<Item> output() {
        return output;
    }

    private void add(Primitive primitive) throws XPathException {
        if (primitive instanceof Primitive.Insert insert) {
            insert(insert.target(), insert.place(), insert.content());
        } else if (primitive instanceof Primitive.Delete delete) {
            // A root has no parent to leave, and a namespace is no child of its element.
            delete.targets()
                    .forEach(node ->
                            pend(node).deleted = node.getNodeKind() != Type.NAMESPACE && node.getParent() != null);
        } else if (primitive instanceof Primitive.Replace replace) {
            NodeChanges changes = pend(replace.target());
            changes.replacement =
                    once(changes.replacement, replace.content(), "replaces", replace.target(), "XUDY0016");
            retag(replace.target(), Type.ATTRIBUTE);
        } else if (primitive instanceof Primitive.ReplaceValue replace) {
            NodeChanges changes = pend(replace.target());
            changes.value = once(changes.value, replace.value(), "replaces the value of", replace.target(), "XUDY0017");
        } else if (primitive instanceof Primitive.Rename rename) {
            NodeChanges changes = pend(rename.target());
            changes.name = once(changes.name, rename.name(), "renames", rename.target(), "XUDY0015");
            retag(rename.target(), Type.ATTRIBUTE);
            retag(rename.target(), Type.ELEMENT);
        } else if (primitive instanceof Primitive.Put put) {
            write(put.document(), Optional.of(put.node()));
        } else if (primitive instanceof Primitive.DeleteDocument delete) {
            write(delete.document(), Optional.empty());
        } else if (primitive instanceof Primitive.Output items) {
            items.items().asIterable().forEach(output::add);
        }
    }

    private void insert(NodeInfo target, Primitive.Place place, Content content) {
        NodeChanges changes = pend(target);
        if (!content.children().isEmpty()) {
            changes.insert(place, content);
        }
        if (!content.attributes().isEmpty()) {
            NodeInfo owner =
                    place == Primitive.Place.BEFORE || place == Primitive.Place.AFTER ? target.getParent() : target;
            pend(owner).addAttributes(content.attributes());
            retagged.add(owner);
        }
    }

    private void retag(NodeInfo node, int ifKind) {
        NodeInfo element = node.getNodeKind() != ifKind ? null : ifKind == Type.ELEMENT ? node : node.getParent();
        if (element != null) {
            retagged.add(element);
        }
    }

    /** Deleting a document twice is as harmless as deleting a node twice. */
    private void write(String name, Optional<NodeInfo> content) throws XPathException {
        Optional<NodeInfo> earlier = documents.put(name, content);
        if (earlier != null && (earlier.isPresent() || content.isPresent())) {
            throw new XPathException("The query stores or deletes the document \"" + name + "\" twice.", "XUDY0031");
        }
    }

    private NodeChanges pend(NodeInfo node) {
        return nodes.computeIfAbsent(node, untouched -> new NodeChanges());
    }

    private static <T> T once(@Nullable T earlier, T change, String verb, NodeInfo node, String code)
            throws XPathException {
        if (earlier != null) {
            throw new XPathException("The query " + verb + " " + Navigator.getPath(node) + " twice.", code);
        }
        return change;
    }
}
