package io.sapwood.engine.diff;

import io.sapwood.model.node.Name;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import javax.xml.XMLConstants;

/** Writes the XPath of a stored node, with a position in each step. */
final class NodePaths {
    /** The last node on a path that was asked for, and its position among its like. */
    private record Counted(long parent, long node, long position) {}

    private final StoredDocument document;
    private final Map<String, String> namespaces;
    private final Map<Integer, Counted> counted = new HashMap<>();

    /** It is quickest if asked in document order. */
    NodePaths(StoredDocument document, Map<String, String> namespaces) {
        this.document = document;
        this.namespaces = namespaces;
    }

    String of(long node) {
        Deque<String> steps = new ArrayDeque<>();
        for (long at = node; at != Position.ROOT; at = document.parent(at)) {
            steps.push(step(at));
        }
        return "/" + String.join("/", steps);
    }

    private String step(long node) {
        Name name = document.blockAt(node).name(Position.row(node));
        return switch (document.kind(node)) {
            case ELEMENT ->
                test(name, namespaces.getOrDefault(name.prefix(), ""))
                        + (document.depth(node) == 0 ? "" : position(node));
            case ATTRIBUTE, NAMESPACE -> attribute(name);
            case TEXT -> "text()" + position(node);
            case COMMENT -> "comment()" + position(node);
            case INSTRUCTION -> "processing-instruction(" + name.local() + ")" + position(node);
        };
    }

    private String attribute(Name name) {
        return "@"
                + (name.prefix().isEmpty() || name.prefix().equals(XMLConstants.XML_NS_PREFIX)
                        ? name.toString()
                        : test(name, namespaces.getOrDefault(name.prefix(), "")));
    }

    private static String test(Name name, String bound) {
        if (bound.equals(name.uri())) {
            return name.toString();
        }
        return "*[node-name() = QName('" + name.uri().replace("&", "&amp;").replace("'", "''") + "', '" + name.local()
                + "')]";
    }

    private String position(long node) {
        int path = document.block(Position.ordinal(node)).path(Position.row(node));
        long parent = document.parent(node);
        Counted last = counted.get(path);
        if (last == null || last.parent() != parent || last.node() > node) {
            last = new Counted(parent, parent, 1);
        }
        long position = last.position() + document.count(PathSet.of(document.paths(), path), last.node(), node);
        counted.put(path, new Counted(parent, node, position));
        return "[" + position + "]";
    }
}
