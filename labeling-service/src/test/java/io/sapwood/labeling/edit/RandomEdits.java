package io.sapwood.labeling.edit;

import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.node.TestXml;
import io.sapwood.model.wire.NodeBatch;
import io.sapwood.model.wire.Operation;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Draws valid operations, and applies each to a naive tree as it does so. */
final class RandomEdits {
    private static final List<Name> ELEMENT_NAMES =
            List.of(Name.of("a"), Name.of("b"), new Name("k", "urn:k", "c"), new Name("", "urn:d", "d"));
    private static final List<Name> ATTRIBUTE_NAMES = List.of(Name.of("x"), Name.of("z"), new Name("k", "urn:k", "x"));

    private final Random random;
    private final RandomXml xml;
    private final NaiveNode document;

    RandomEdits(Random random, NaiveNode document) {
        this.random = random;
        this.xml = new RandomXml(random);
        this.document = document;
    }

    /** An operation on one node by its id, or on several by an XPath. All nodes must have their ids by now. */
    Operation next() {
        List<NaiveNode> nodes = document.descendants();
        NaiveNode first = random.nextInt(3) == 0
                ? nodes.stream().max(Comparator.comparingLong(node -> node.id)).orElseThrow()
                : xml.pick(nodes);
        Operation.Builder operation = Operation.newBuilder().setNode(first.id);
        List<NaiveNode> targets = List.of(first);
        if (first.kind == NodeKind.ELEMENT && first.depth() > 1 && random.nextInt(12) == 0) {
            operation
                    .setTarget("/*/*//*:" + first.name.local() + "[@y = 'otter']")
                    .setOptional(true);
            targets = nodes.stream()
                    .filter(node -> node.depth() > 1
                            && node.kind == NodeKind.ELEMENT
                            && node.name.local().equals(first.name.local()))
                    .filter(node -> node.attributes.stream()
                            .anyMatch(at -> at.name.equals(Name.of("y")) && at.value.equals("otter")))
                    .toList();
        }
        Consumer<NaiveNode> edit = null;
        while (edit == null) {
            edit = draw(first, operation, nodes.size());
        }
        targets.forEach(edit);
        document.normalize();
        return operation.build();
    }

    /** An operation on every first to fourth element, attribute or text below the root's children, with a small fragment if any. */
    Operation nextOnMany() {
        NodeKind kind = xml.pick(List.of(NodeKind.ELEMENT, NodeKind.ELEMENT, NodeKind.ATTRIBUTE, NodeKind.TEXT));
        List<NaiveNode> all = document.descendants().stream()
                .filter(node -> node.kind == kind && node.depth() > 1)
                .toList();
        int every = 1 + random.nextInt(4);
        List<NaiveNode> targets = IntStream.range(0, all.size())
                .filter(i -> i % every == 0)
                .mapToObj(all::get)
                .toList();
        if (targets.isEmpty()) {
            return next();
        }
        String test = kind == NodeKind.ELEMENT ? "*" : kind == NodeKind.TEXT ? "text()" : "@*";
        Operation.Builder operation =
                Operation.newBuilder().setTarget("(/*/*//%s)[(position() - 1) mod %d = 0]".formatted(test, every));
        Consumer<NaiveNode> edit = null;
        // Attributes of one element cannot all take one name.
        while (edit == null || (kind == NodeKind.ATTRIBUTE && operation.getKind() == Operation.Kind.RENAME)) {
            edit = draw(targets.get(0), operation.clearContent(), Integer.MAX_VALUE);
        }
        targets.forEach(edit);
        document.normalize();
        return operation.build();
    }

    /** Null if the drawn kind does not suit the node. */
    private Consumer<NaiveNode> draw(NaiveNode sample, Operation.Builder operation, int size) {
        boolean element = sample.kind == NodeKind.ELEMENT;
        boolean hasSiblings = sample.kind != NodeKind.ATTRIBUTE && sample.depth() > 0;
        NodeBatch content =
                TestXml.fragment(xml.fragment(random.nextInt(size < 300 && random.nextInt(4) == 0 ? 400 : 5)));
        String value = random.nextInt(8) == 0 ? "" : xml.pick(RandomXml.VALUES).strip();
        switch (random.nextInt(9)) {
            case 0, 1, 2, 3 -> {
                Operation.Place place = Operation.Place.forNumber(random.nextInt(4));
                if (place == Operation.Place.FIRST || place == Operation.Place.LAST ? !element : !hasSiblings) {
                    return null;
                }
                operation.setKind(Operation.Kind.INSERT).setPlace(place).addContent(content);
                return switch (place) {
                    case FIRST -> node -> node.insert(0, content);
                    case LAST -> node -> node.insert(node.children.size(), content);
                    case BEFORE -> node -> node.parent.insert(node.index(), content);
                    default -> node -> node.parent.insert(node.index() + 1, content);
                };
            }
            case 4 -> {
                operation.setKind(Operation.Kind.DELETE);
                return element && sample.depth() == 0 ? null : NaiveNode::remove;
            }
            case 5 -> {
                if (!hasSiblings) {
                    return null;
                }
                operation.setKind(Operation.Kind.REPLACE).addContent(content);
                return node -> {
                    node.parent.insert(node.index(), content);
                    node.remove();
                };
            }
            case 6 -> {
                operation.setKind(Operation.Kind.SET).setValue(value);
                return node -> set(node, value);
            }
            case 7 -> {
                Name name = xml.pick(ATTRIBUTE_NAMES);
                operation
                        .setKind(Operation.Kind.SET_ATTRIBUTE)
                        .setName(name.toWire())
                        .setValue(value);
                return element
                        ? node -> attribute(node, name)
                                .orElseGet(() -> node.append(new NaiveNode(NodeKind.ATTRIBUTE, name, "")))
                                .value = value
                        : null;
            }
            default -> {
                // An element's name without a URI would take the default namespace in scope, which the naive tree
                // lacks.
                Name name = xml.pick(element ? ELEMENT_NAMES.subList(2, 4) : ATTRIBUTE_NAMES);
                operation.setKind(Operation.Kind.RENAME).setName(name.toWire());
                return element
                                || (sample.kind == NodeKind.ATTRIBUTE
                                        && attribute(sample.parent, name).isEmpty())
                        ? node -> node.name = name
                        : null;
            }
        }
    }

    private static void set(NaiveNode node, String value) {
        if (node.kind != NodeKind.ELEMENT) {
            node.value = value;
        } else if (node.children.size() == 1 && node.children.get(0).kind == NodeKind.TEXT) {
            node.children.get(0).value = value;
        } else {
            node.children.clear();
            node.append(new NaiveNode(NodeKind.TEXT, Name.NONE, value));
        }
    }

    private static Optional<NaiveNode> attribute(NaiveNode element, Name name) {
        return element.attributes.stream()
                .filter(attribute -> attribute.name.sameExpandedName(name))
                .findAny();
    }
}
