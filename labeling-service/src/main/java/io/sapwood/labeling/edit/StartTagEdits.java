package io.sapwood.labeling.edit;

import io.sapwood.model.block.Row;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Renames and new attributes, with the namespace declarations that they need. */
final class StartTagEdits {
    private final Splicer splicer;

    StartTagEdits(Splicer splicer) {
        this.splicer = splicer;
    }

    void setAttribute(long element, Name wanted, String value) {
        if (!Targets.is(splicer.document(), element, NodeKind.ELEMENT)) {
            throw Targets.refuse(splicer.document(), element, "set an attribute of", "Only an element has attributes.");
        }
        List<Row> tag = startTag(element);
        PrefixScope scope = PrefixScope.inScope(splicer.document(), element);
        Name name = wanted.prefix().isEmpty() ? wanted : scope.resolve(wanted);
        int existing = indexOf(tag, NodeKind.ATTRIBUTE, name);
        if (existing >= 0) {
            tag.set(existing, tag.get(existing).withValue(value));
        } else {
            bindPrefix(tag, scope, name);
            tag.add(Row.leaf(NodeKind.ATTRIBUTE, tag.get(0).depth() + 1, splicer.newId(), name, value));
        }
        rewrite(element, tag);
    }

    /** Gives an element the declarations and attributes of a fragment's only element. Those that it had keep their ids, unless they
     * have changed places. */
    void setAll(long element, Fragment model) {
        List<Row> old = startTag(element);
        Map<List<Object>, Integer> places = new HashMap<>();
        old.forEach(row -> places.put(List.of(row.kind(), row.name()), places.size()));
        List<Row> tag = new ArrayList<>(old.subList(0, 1));
        model.play(new NodeSink() {
            private int lastKept;

            @Override
            public void startElement(Name name) {}

            @Override
            public void endElement() {}

            @Override
            public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
                int place = places.getOrDefault(List.of(kind, name), 0);
                long id = place > lastKept ? old.get(place).id() : splicer.newId();
                lastKept = Math.max(lastKept, place);
                tag.add(Row.leaf(kind, tag.get(0).depth() + 1, id, name, utf8, offset, length));
            }
        });
        rewrite(element, tag);
    }

    void rename(long target, Name name) {
        StoredDocument document = splicer.document();
        if (Targets.is(document, target, NodeKind.ELEMENT)) {
            renameElement(target, name);
        } else if (Targets.is(document, target, NodeKind.ATTRIBUTE)) {
            renameAttribute(target, name);
        } else if (!Targets.is(document, target, NodeKind.INSTRUCTION)) {
            throw Targets.refuse(document, target, "rename", "It has no name.");
        } else if (!name.prefix().isEmpty() || name.local().equalsIgnoreCase("xml")) {
            throw ErrorCode.ILL_FORMED_RESULT.error(
                    "\"" + name + "\" cannot be the target of a processing instruction.");
        } else {
            splicer.replace(
                    target, document.next(target), List.of(splicer.row(target).withName(Name.of(name.local()))));
        }
    }

    private void renameElement(long element, Name wanted) {
        long id = splicer.document().id(element);
        PrefixScope scope = PrefixScope.inScope(splicer.document(), element);
        Name name = scope.resolve(wanted);
        boolean newDefault = name.prefix().isEmpty() && !name.uri().equals(scope.uriOf(""));
        if (newDefault) {
            keepDefaultInChildren(id, scope.uriOf(""));
        }
        long position = splicer.document().positionOf(id);
        splicer.renameInAnchors(position, name);
        List<Row> tag = startTag(position);
        tag.set(0, tag.get(0).withName(name));
        if (newDefault) {
            declare(tag, "", name.uri());
        }
        bindPrefix(tag, scope, name);
        rewrite(position, tag);
    }

    private void renameAttribute(long attribute, Name wanted) {
        long element = splicer.document().parent(attribute);
        List<Row> tag = startTag(element);
        PrefixScope scope = PrefixScope.inScope(splicer.document(), element);
        Name name = wanted.prefix().isEmpty() ? Name.of(wanted.local()) : scope.resolve(wanted);
        int index = (int) (attribute - element);
        int existing = indexOf(tag, NodeKind.ATTRIBUTE, name);
        if (existing >= 0 && existing != index) {
            throw ErrorCode.ILL_FORMED_RESULT.error(
                    "The element " + tag.get(0).name() + " already has an attribute " + name + ".");
        }
        tag.set(index, tag.get(index).withName(name));
        bindPrefix(tag, scope, name);
        rewrite(element, tag);
    }

    /** Gives each child element its own declaration of the default namespace that it has so far inherited. */
    private void keepDefaultInChildren(long elementId, String uri) {
        StoredDocument before = splicer.document();
        long element = before.positionOf(elementId);
        long end = before.subtreeEnd(element);
        for (long child = before.contentStart(element); child < end; child = before.subtreeEnd(child)) {
            if (before.kind(child) == NodeKind.ELEMENT) {
                long position = splicer.document().positionOf(before.id(child));
                List<Row> tag = startTag(position);
                if (indexOf(tag, NodeKind.NAMESPACE, Name.NONE) < 0) {
                    declare(tag, "", uri);
                    rewrite(position, tag);
                }
            }
        }
    }

    private void bindPrefix(List<Row> tag, PrefixScope scope, Name name) {
        String bound = scope.uriOf(name.prefix());
        if (name.prefix().isEmpty() || bound.equals(name.uri())) {
            return;
        }
        if (!bound.isEmpty()) {
            throw ErrorCode.ILL_FORMED_RESULT.error(
                    "The prefix " + name.prefix() + " means " + bound + " at the element "
                            + tag.get(0).name() + ", and cannot also mean " + name.uri() + ". Use another prefix.");
        }
        declare(tag, name.prefix(), name.uri());
    }

    private void declare(List<Row> tag, String prefix, String uri) {
        int existing = indexOf(tag, NodeKind.NAMESPACE, Name.of(prefix));
        if (existing >= 0) {
            tag.set(existing, tag.get(existing).withValue(uri));
        } else {
            tag.add(1, Row.leaf(NodeKind.NAMESPACE, tag.get(0).depth() + 1, splicer.newId(), Name.of(prefix), uri));
        }
    }

    /** The element, its declarations and its attributes. */
    private List<Row> startTag(long element) {
        List<Row> tag = new ArrayList<>();
        StoredDocument document = splicer.document();
        long end = document.contentStart(element);
        for (long position = element; position < end; position = document.next(position)) {
            tag.add(splicer.row(position));
        }
        return tag;
    }

    private void rewrite(long element, List<Row> tag) {
        splicer.replace(element, splicer.document().contentStart(element), tag);
    }

    private static int indexOf(List<Row> tag, NodeKind kind, Name name) {
        return IntStream.range(1, tag.size())
                .filter(i -> tag.get(i).kind() == kind && tag.get(i).name().sameExpandedName(name))
                .findFirst()
                .orElse(-1);
    }
}
