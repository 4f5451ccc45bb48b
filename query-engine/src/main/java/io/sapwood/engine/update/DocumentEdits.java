package io.sapwood.engine.update;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.tree.Subtrees;
import io.sapwood.model.node.Name;
import io.sapwood.model.wire.NodeBatch;
import io.sapwood.model.wire.Operation;
import io.sapwood.model.wire.QualifiedName;
import io.sapwood.model.wire.Update;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.Type;

/**
 * Turns what is pending for the nodes of one stored document into operations by id, in an order that has the effect of
 * the standard's.
 */
final class DocumentEdits {
    /** Start tags lose attributes before they gain any, so that no name is ever there twice. */
    private enum Stage {
        DROP_ATTRIBUTES,
        RENAME,
        SET_VALUES,
        ADD_ATTRIBUTES,
        INSERT_AFTER,
        INSERT_BEFORE,
        INSERT_FIRST,
        INSERT_LAST,
        REPLACE,
        DELETE,
        /** The standard has it before the deletes, but a new text may keep the id of one that is deleted. */
        SET_CONTENT
    }

    private final PendingUpdates updates;
    private final PipelineConfiguration pipe;
    private final Map<Stage, List<Operation>> stages = new EnumMap<>(Stage.class);

    private DocumentEdits(PendingUpdates updates, PipelineConfiguration pipe) {
        this.updates = updates;
        this.pipe = pipe;
    }

    /** @param nodes in document order */
    static Update of(List<StoredNode> nodes, PendingUpdates updates, PipelineConfiguration pipe) throws XPathException {
        DocumentEdits edits = new DocumentEdits(updates, pipe);
        for (StoredNode node : nodes) {
            edits.add(node, updates.of(node));
        }
        Update.Builder update = Update.newBuilder().setSimultaneous(true);
        edits.stages.values().forEach(update::addAllOperations);
        return update.build();
    }

    private void add(StoredNode node, NodeChanges changes) throws XPathException {
        if (node.getNodeKind() == Type.ATTRIBUTE) {
            if (updates.of(requireNonNull(node.getParent())).startTag == null) {
                addOwn(node, changes);
            }
            return;
        }
        insert(Stage.INSERT_BEFORE, node, Operation.Place.BEFORE, changes.inserted(Primitive.Place.BEFORE));
        insert(Stage.INSERT_AFTER, node, Operation.Place.AFTER, changes.inserted(Primitive.Place.AFTER));
        addOwn(node, changes);
        if (!changes.isGone() && changes.value == null) {
            insert(Stage.INSERT_FIRST, node, Operation.Place.FIRST, changes.inserted(Primitive.Place.FIRST));
            List<Content> last = new ArrayList<>(changes.inserted(Primitive.Place.INTO));
            last.addAll(changes.inserted(Primitive.Place.LAST));
            insert(Stage.INSERT_LAST, node, Operation.Place.LAST, last);
        }
    }

    /** The changes to the node itself. */
    private void addOwn(StoredNode node, NodeChanges changes) throws XPathException {
        if (changes.replacement != null && !changes.replacement.children().isEmpty()) {
            add(Stage.REPLACE, at(node, Operation.Kind.REPLACE).addAllContent(batches(List.of(changes.replacement))));
            return;
        }
        if (changes.isGone() || (node.getNodeKind() == Type.TEXT && "".equals(changes.value))) {
            add(Stage.DELETE, at(node, Operation.Kind.DELETE));
            return;
        }
        if (changes.name != null) {
            rename(node, changes.name);
        }
        if (changes.startTag != null) {
            editAttributes(node, changes.startTag);
        }
        if (changes.value != null) {
            set(node.getNodeKind() == Type.ELEMENT ? Stage.SET_CONTENT : Stage.SET_VALUES, node, changes.value);
        }
    }

    /** An attribute keeps its place and its id, unless it takes a name that another has had until now. */
    private void editAttributes(StoredNode element, StartTag tag) throws XPathException {
        Set<NodeInfo> dropped = new LinkedHashSet<>();
        SequenceTool.supply(element.iterateAxis(AxisInfo.ATTRIBUTE), attribute -> dropped.add((NodeInfo) attribute));
        for (StartTag.Attribute attribute : tag.attributes()) {
            Name name = attribute.name();
            if (attribute.origin() instanceof StoredNode origin
                    && (name.sameExpandedName(StartTag.nameOf(origin))
                            || element.getAttributeValue(Subtrees.uri(name.uri()), name.local()) == null)) {
                dropped.remove(origin);
                if (!name.equals(StartTag.nameOf(origin))) {
                    rename(origin, name);
                }
                if (!attribute.value().equals(origin.getStringValue())) {
                    set(Stage.SET_VALUES, origin, attribute.value());
                }
            } else {
                add(
                        Stage.ADD_ATTRIBUTES,
                        at(element, Operation.Kind.SET_ATTRIBUTE)
                                .setName(legal(name))
                                .setValue(BatchReceiver.legal(attribute.value())));
            }
        }
        dropped.forEach(attribute -> add(Stage.DROP_ATTRIBUTES, at((StoredNode) attribute, Operation.Kind.DELETE)));
    }

    private void rename(StoredNode node, Name name) throws XPathException {
        add(Stage.RENAME, at(node, Operation.Kind.RENAME).setName(legal(name)));
    }

    private void set(Stage stage, StoredNode node, String value) throws XPathException {
        add(stage, at(node, Operation.Kind.SET).setValue(BatchReceiver.legal(value)));
    }

    private void insert(Stage stage, StoredNode node, Operation.Place place, List<Content> contents)
            throws XPathException {
        if (!contents.isEmpty()) {
            add(stage, at(node, Operation.Kind.INSERT).setPlace(place).addAllContent(batches(contents)));
        }
    }

    private List<NodeBatch> batches(List<Content> contents) throws XPathException {
        BatchReceiver out = new BatchReceiver(pipe);
        for (Content content : contents) {
            content.write(out, NamespaceMap.emptyMap());
        }
        return out.finish();
    }

    private void add(Stage stage, Operation.Builder operation) {
        stages.computeIfAbsent(stage, none -> new ArrayList<>()).add(operation.build());
    }

    private static QualifiedName legal(Name name) throws XPathException {
        BatchReceiver.legal(name.uri());
        return name.toWire();
    }

    private static Operation.Builder at(StoredNode node, Operation.Kind kind) {
        StoredDocument document = node.tree().document();
        return Operation.newBuilder().setKind(kind).setNode(document.publicId(document.id(node.position())));
    }
}
