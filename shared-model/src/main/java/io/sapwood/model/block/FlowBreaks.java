package io.sapwood.model.block;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * Follows nodes in document order and tells where flows of text end. A flow is a run of texts with nothing between them
 * but the tags of inline elements. Words and phrases never leave their flow.
 */
public final class FlowBreaks {
    private final List<String> inlineElements;

    /** The depths of the open elements that are not inline, deepest first. */
    private final Deque<Integer> open = new ArrayDeque<>();

    /** Starts just inside the anchor. */
    public FlowBreaks(Settings settings, Anchor anchor) {
        inlineElements = settings.inlineElements();
        for (int depth = 0; depth < anchor.path().size(); depth++) {
            breaksAt(NodeKind.ELEMENT, depth, anchor.path().get(depth));
        }
    }

    /** Takes the next node, and says whether it or an end tag just before it ends the flow. */
    public boolean breaksAt(NodeKind kind, int depth, Name name) {
        boolean breaks = kind == NodeKind.COMMENT || kind == NodeKind.INSTRUCTION;
        while (containerDepth() >= depth) {
            open.pop();
            breaks = true;
        }
        if (kind == NodeKind.ELEMENT && !inlineElements.contains(name.local())) {
            open.push(depth);
            breaks = true;
        }
        return breaks;
    }

    /** The depth of the deepest open element that is not inline, or -1. */
    public int containerDepth() {
        return open.isEmpty() ? -1 : open.getFirst();
    }
}
