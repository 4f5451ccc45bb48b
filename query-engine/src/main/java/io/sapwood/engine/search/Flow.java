package io.sapwood.engine.search;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongContainer;
import io.sapwood.model.block.Block;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.Arrays;
import java.util.List;

/** The text that words and phrases can run through: an attribute's value, or texts with only inline tags between them. */
public final class Flow {
    private final StoredDocument document;
    private final List<String> inlineElements;
    private final StringBuilder text = new StringBuilder();
    private final LongArrayList nodes = new LongArrayList();
    private final IntArrayList ends = new IntArrayList();

    /** Reads the flow that a text or attribute is part of. */
    Flow(StoredDocument document, List<String> inlineElements, long node) {
        this.document = document;
        this.inlineElements = inlineElements;
        if (inlineElements.isEmpty() || document.kind(node) == NodeKind.ATTRIBUTE) {
            append(node);
            return;
        }
        long container = container(document, inlineElements, node);
        long before = document.previous(node);
        while (before != container && !breaksAt(before) && container(document, inlineElements, before) == container) {
            before = document.previous(before);
        }
        long end = document.subtreeEnd(container);
        for (long at = document.next(before); at < end && !breaksAt(at); at = document.next(at)) {
            if (document.kind(at) == NodeKind.TEXT) {
                append(at);
            }
        }
    }

    /** The nearest ancestor that is not inline, or else the root element. It holds what crosses inline markup. */
    public static long container(StoredDocument document, List<String> inlineElements, long node) {
        long element = document.parent(node);
        while (document.depth(element) > 0
                && inlineElements.contains(
                        document.blockAt(element).name(Position.row(element)).local())) {
            element = document.parent(element);
        }
        return element;
    }

    String text() {
        return text.toString();
    }

    /** The positions of its texts. */
    LongContainer nodes() {
        return nodes;
    }

    /** The node with the character at this offset. */
    long nodeAt(int offset) {
        int found = Arrays.binarySearch(ends.buffer, 0, ends.size(), offset);
        return nodes.get(found >= 0 ? found + 1 : -found - 1);
    }

    private void append(long node) {
        nodes.add(node);
        ends.add(text.append(document.blockAt(node).value(Position.row(node))).length());
    }

    private boolean breaksAt(long node) {
        Block block = document.blockAt(node);
        int row = Position.row(node);
        return switch (block.kind(row)) {
            case ELEMENT -> !inlineElements.contains(block.name(row).local());
            case COMMENT, INSTRUCTION -> true;
            case TEXT, ATTRIBUTE, NAMESPACE -> false;
        };
    }
}
