package io.sapwood.engine.diff;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import java.util.ArrayDeque;
import java.util.Deque;

/** The start of a run of siblings, for a person to read. */
final class Excerpt implements NodeSink {
    private static final int MOST_NODES = 200;
    private static final int MOST_CHARS = 2_000;

    private final StringBuilder text = new StringBuilder();
    private final Deque<Name> open = new ArrayDeque<>();
    private boolean inStartTag;

    private Excerpt() {}

    /** From the walker's node up to a position: the value of a single node that has one, and otherwise markup. */
    static String of(Walker walker, long end) {
        long from = walker.position();
        int nodes = 0;
        for (; walker.position() < end && nodes < MOST_NODES; walker.next()) {
            nodes++;
        }
        long cut = Math.min(walker.position(), end);
        Excerpt excerpt = new Excerpt();
        if (nodes == 1 && walker.moveTo(from).kind() != NodeKind.ELEMENT) {
            excerpt.text.append(walker.value());
        } else {
            walker.moveTo(from).play(cut, excerpt);
        }
        int[] start = excerpt.text.codePoints().limit(MOST_CHARS).toArray();
        String shown = new String(start, 0, start.length);
        return cut < end || shown.length() < excerpt.text.length() ? shown + "…" : shown;
    }

    @Override
    public void startElement(Name name) {
        endStartTag().append('<').append(name);
        open.push(name);
        inStartTag = true;
    }

    @Override
    public void endElement() {
        Name name = open.pop();
        text.append(inStartTag ? "/>" : "</" + name + ">");
        inStartTag = false;
    }

    @Override
    public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
        String value = new String(utf8, offset, Math.min(length, 4 * MOST_CHARS), UTF_8);
        switch (kind) {
            case ATTRIBUTE ->
                text.append(' ').append(name).append("=\"").append(value).append('"');
            case COMMENT -> endStartTag().append("<!--").append(value).append("-->");
            case INSTRUCTION ->
                endStartTag()
                        .append("<?")
                        .append(name)
                        .append(' ')
                        .append(value)
                        .append("?>");
            case TEXT -> endStartTag().append(value);
            default -> {}
        }
    }

    private StringBuilder endStartTag() {
        text.append(inStartTag ? ">" : "");
        inStartTag = false;
        return text;
    }
}
