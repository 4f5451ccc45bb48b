package io.sapwood.labeling.edit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeBatchReader;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import io.sapwood.model.wire.NodeBatch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/** A tree of plain objects, edited in the obvious way. It has no namespace declarations: its names carry their URIs. */
final class NaiveNode {
    final NodeKind kind;
    final List<NaiveNode> attributes = new ArrayList<>();
    final List<NaiveNode> children = new ArrayList<>();
    NaiveNode parent;
    Name name;
    String value;

    /** The id that the store was first seen to give the node, or 0 before that. */
    long id;

    NaiveNode(NodeKind kind, Name name, String value) {
        this.kind = kind;
        this.name = name;
        this.value = value;
    }

    /** A node without a kind, whose children are what the source gives. */
    static NaiveNode of(Consumer<NodeSink> source) {
        Deque<NaiveNode> open = new ArrayDeque<>(List.of(new NaiveNode(null, Name.NONE, "")));
        source.accept(new NodeSink() {
            @Override
            public void startElement(Name name) {
                open.push(open.peek().append(new NaiveNode(NodeKind.ELEMENT, name, "")));
            }

            @Override
            public void endElement() {
                open.pop();
            }

            @Override
            public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
                if (kind != NodeKind.NAMESPACE) {
                    open.peek().append(new NaiveNode(kind, name, new String(utf8, offset, length, UTF_8)));
                }
            }
        });
        return open.pop();
    }

    NaiveNode append(NaiveNode node) {
        node.parent = this;
        (node.kind == NodeKind.ATTRIBUTE ? attributes : children).add(node);
        return node;
    }

    void insert(int index, NodeBatch content) {
        List<NaiveNode> nodes = of(sink -> new NodeBatchReader(sink).read(content)).children;
        nodes.forEach(node -> node.parent = this);
        children.addAll(index, nodes);
    }

    int index() {
        return parent.children.indexOf(this);
    }

    int depth() {
        return parent == null ? -1 : parent.depth() + 1;
    }

    void remove() {
        parent.attributes.remove(this);
        parent.children.remove(this);
    }

    /** Drops empty texts, and merges adjacent ones into the oldest. */
    void normalize() {
        children.removeIf(child -> child.kind == NodeKind.TEXT && child.value.isEmpty());
        for (int i = children.size() - 1; i > 0; i--) {
            NaiveNode left = children.get(i - 1);
            NaiveNode right = children.get(i);
            if (left.kind == NodeKind.TEXT && right.kind == NodeKind.TEXT) {
                left.value += right.value;
                left.id = left.id == 0 || (right.id != 0 && right.id < left.id) ? right.id : left.id;
                children.remove(i);
            }
        }
        children.forEach(NaiveNode::normalize);
    }

    /** Every node below this one, in document order. */
    List<NaiveNode> descendants() {
        List<NaiveNode> all = new ArrayList<>(attributes);
        for (NaiveNode child : children) {
            all.add(child);
            all.addAll(child.descendants());
        }
        return all;
    }

    @Override
    public String toString() {
        return depth() + " " + kind + " {" + name.uri() + "}" + name + " " + value;
    }
}
