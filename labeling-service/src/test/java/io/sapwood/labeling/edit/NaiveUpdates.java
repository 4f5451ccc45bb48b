package io.sapwood.labeling.edit;

import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.TestXml;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Draws a pending update list for a naive tree, as XQuery, and applies it in the five steps that the standard gives. */
final class NaiveUpdates {
    private final Random random;
    private final List<String> expressions = new ArrayList<>();
    private final List<List<Runnable>> steps =
            Stream.<List<Runnable>>generate(ArrayList::new).limit(5).toList();

    /** The inserts at one place keep the order of the query. Those of different places are made side by side. */
    private final Map<NaiveNode, List<NaiveNode>> before = new IdentityHashMap<>();

    private final Map<NaiveNode, List<NaiveNode>> after = new IdentityHashMap<>();
    private final Map<NaiveNode, List<NaiveNode>> first = new IdentityHashMap<>();
    private final Map<NaiveNode, List<NaiveNode>> last = new IdentityHashMap<>();
    private final Set<List<Object>> once = new HashSet<>();
    private final NaiveNode document;
    private final List<NaiveNode> nodes;
    private String conflict;

    NaiveUpdates(Random random, NaiveNode document, int count) {
        this.random = random;
        this.document = document;
        nodes = document.descendants().stream().filter(node -> node.depth() > 0).toList();
        int start = random.nextInt(nodes.size());
        int spread = 1 + random.nextInt(nodes.size());
        for (int i = 0; i < count; i++) {
            draw(nodes.get((start + random.nextInt(spread)) % nodes.size()));
        }
    }

    /** With the document as {@code $d}. */
    String query() {
        return "(" + String.join(",\n", expressions) + ")";
    }

    /** Gives the code of the error, after which the tree is of no use, or null. */
    String apply() {
        if (conflict != null) {
            return conflict;
        }
        steps.get(0).forEach(Runnable::run);
        first.forEach((parent, content) -> add(parent, 0, content));
        last.forEach((parent, content) -> add(parent, parent.children.size(), content));
        before.forEach((node, content) -> add(node.parent, node.index(), content));
        after.forEach((node, content) -> add(node.parent, node.index() + 1, content));
        steps.subList(1, steps.size()).forEach(step -> step.forEach(Runnable::run));
        document.normalize();
        boolean repeats = Stream.concat(nodes.stream(), document.children.stream())
                .anyMatch(node -> node.attributes.stream()
                                .map(attribute -> List.of(attribute.name.uri(), attribute.name.local()))
                                .distinct()
                                .count()
                        < node.attributes.size());
        return repeats ? "XUDY0021" : null;
    }

    private void draw(NaiveNode node) {
        String target = path(node);
        boolean attribute = node.kind == NodeKind.ATTRIBUTE;
        boolean element = node.kind == NodeKind.ELEMENT;
        List<NaiveNode> content = new ArrayList<>();
        switch (random.nextInt(9)) {
            case 0 -> update("delete node " + target, 4, node::remove);
            case 1 -> {
                String value =
                        random.nextInt(4) == 0 && node.kind != NodeKind.INSTRUCTION ? "" : "v" + random.nextInt(9);
                if (mayHave(node, "XUDY0017")) {
                    update(
                            "replace value of node " + target + " with '" + value + "'",
                            element ? 3 : 0,
                            () -> setValue(node, value));
                }
            }
            case 2 -> {
                Name name = name(element);
                boolean named = element || attribute || node.kind == NodeKind.INSTRUCTION;
                if (named && mayHave(node, "XUDY0015")) {
                    Name given = node.kind == NodeKind.INSTRUCTION ? Name.of(name.local()) : name;
                    update("rename node " + target + " as " + qName(given), 0, () -> node.name = given);
                }
            }
            case 3 -> {
                String source = attribute ? attributes(content) : children(content);
                if (mayHave(node, "XUDY0016")) {
                    update("replace node " + target + " with " + source, 2, () -> {
                        add(node.parent, attribute ? 0 : node.index(), content);
                        node.remove();
                    });
                }
            }
            case 4 -> {
                NaiveNode owner = element ? node : node.parent;
                update("insert nodes " + attributes(content) + " into " + path(owner), 0, () -> add(owner, 0, content));
            }
            case 5 -> insert(element ? node : node.parent, "as first into", first);
            case 6 -> insert(element ? node : node.parent, "as last into", last);
            case 7 -> insert(attribute ? null : node, "before", before);
            default -> insert(attribute ? null : node, "after", after);
        }
    }

    private void insert(NaiveNode target, String place, Map<NaiveNode, List<NaiveNode>> pending) {
        if (target != null) {
            String source = children(pending.computeIfAbsent(target, none -> new ArrayList<>()));
            expressions.add("insert nodes " + source + " " + place + " " + path(target));
        }
    }

    private void update(String expression, int step, Runnable effect) {
        expressions.add(expression);
        steps.get(step).add(effect);
    }

    /** Seldom true of a second such update of a node, which is then the first conflict. */
    private boolean mayHave(NaiveNode node, String code) {
        if (once.add(List.of(node, code))) {
            return true;
        }
        if (conflict == null && random.nextInt(12) == 0) {
            conflict = code;
            return true;
        }
        return false;
    }

    private String children(List<NaiveNode> content) {
        StringJoiner source = new StringJoiner(", ", "(", ")");
        for (int count = random.nextInt(3); count > 0; count--) {
            NaiveNode other = nodes.get(random.nextInt(nodes.size()));
            if (random.nextBoolean()
                    && other.kind != NodeKind.ATTRIBUTE
                    && other.descendants().size() < 20) {
                source.add(path(other));
                content.add(copy(other));
            } else if (random.nextBoolean()) {
                source.add("text {'t'}");
                content.add(new NaiveNode(NodeKind.TEXT, Name.NONE, "t"));
            } else {
                source.add("<n k='1'>w</n>");
                content.addAll(NaiveNode.of(sink -> TestXml.parse("<n k='1'>w</n>", sink)).children);
            }
        }
        return source.toString();
    }

    private String attributes(List<NaiveNode> content) {
        StringJoiner source = new StringJoiner(", ", "(", ")");
        for (int count = random.nextInt(3); count > 0; count--) {
            Name name = name(false);
            source.add("attribute {" + qName(name) + "} {'new'}");
            content.add(new NaiveNode(NodeKind.ATTRIBUTE, name, "new"));
        }
        return source.toString();
    }

    /** No document binds the prefix to anything else. An element might lie in a default namespace. */
    private Name name(boolean ofElement) {
        String local = "n" + random.nextInt(12);
        return ofElement || random.nextInt(3) == 0 ? new Name("upd", "urn:updated", local) : Name.of(local);
    }

    private static String qName(Name name) {
        return "QName('" + name.uri() + "', '" + name + "')";
    }

    private static String path(NaiveNode node) {
        if (node.parent == null) {
            return "$d";
        }
        return path(node.parent)
                + (node.kind == NodeKind.ATTRIBUTE
                        ? "/@Q{" + node.name.uri() + "}" + node.name.local()
                        : "/node()[" + (node.index() + 1) + "]");
    }

    private static NaiveNode copy(NaiveNode node) {
        NaiveNode copy = new NaiveNode(node.kind, node.name, node.value);
        Stream.concat(node.attributes.stream(), node.children.stream()).forEach(below -> copy.append(copy(below)));
        return copy;
    }

    private static void add(NaiveNode parent, int index, List<NaiveNode> content) {
        for (int at = 0; at < content.size(); at++) {
            NaiveNode node = content.get(at);
            node.parent = parent;
            (node.kind == NodeKind.ATTRIBUTE ? parent.attributes : parent.children).add(index + at, node);
        }
    }

    private static void setValue(NaiveNode node, String value) {
        if (node.kind == NodeKind.ELEMENT) {
            node.children.clear();
            node.append(new NaiveNode(NodeKind.TEXT, Name.NONE, value));
        } else {
            node.value = value;
        }
    }
}
