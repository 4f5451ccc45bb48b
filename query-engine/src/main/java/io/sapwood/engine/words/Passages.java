package io.sapwood.engine.words;

import io.sapwood.engine.guard.Guard;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.tree.iter.AxisIterator;
import net.sf.saxon.type.Type;

/**
 * Reads the stretches of text in a node that words and phrases can run through: each attribute's value, and each run of
 * texts with only inline tags between them. It sees nothing outside the node, so a copy has the same.
 */
final class Passages {
    private final List<String> inlineElements;
    private final Reader reader;
    private final StringBuilder flow = new StringBuilder();
    private boolean done;

    /** Takes the passages. The flows come in order, and end to end they are the node's string value. */
    interface Reader {
        /** Says whether to go on. */
        boolean read(String text, boolean isAttribute);
    }

    private record Open(AxisIterator children, boolean endsFlow) {}

    private Passages(List<String> inlineElements, Reader reader) {
        this.inlineElements = inlineElements;
        this.reader = reader;
    }

    /** An attribute that is read by itself counts as a flow. */
    static void read(NodeInfo node, List<String> inlineElements, Reader reader) {
        new Passages(inlineElements, reader).walk(node);
    }

    private void walk(NodeInfo top) {
        Deque<Open> open = new ArrayDeque<>();
        enter(top, open);
        while (!done && !open.isEmpty()) {
            Guard.check();
            NodeInfo child = open.element().children().next();
            if (child != null) {
                enter(child, open);
            } else if (open.pop().endsFlow()) {
                endFlow();
            }
        }
        endFlow();
    }

    private void enter(NodeInfo node, Deque<Open> open) {
        switch (node.getNodeKind()) {
            case Type.TEXT, Type.ATTRIBUTE -> flow.append(node.getStringValue());
            case Type.ELEMENT, Type.DOCUMENT -> {
                boolean endsFlow = !inlineElements.contains(node.getLocalPart());
                if (endsFlow) {
                    endFlow();
                }
                AxisIterator attributes = node.iterateAxis(AxisInfo.ATTRIBUTE);
                for (NodeInfo attribute = attributes.next();
                        attribute != null && !done;
                        attribute = attributes.next()) {
                    done = !reader.read(attribute.getStringValue(), true);
                }
                open.push(new Open(node.iterateAxis(AxisInfo.CHILD), endsFlow));
            }
            default -> endFlow();
        }
    }

    private void endFlow() {
        if (!done && !flow.isEmpty()) {
            done = !reader.read(flow.toString(), false);
            flow.setLength(0);
        }
    }
}
