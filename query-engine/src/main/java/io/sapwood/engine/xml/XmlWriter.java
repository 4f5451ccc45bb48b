package io.sapwood.engine.xml;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.block.Block;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.wire.Doctype;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes XML without indentation. Whatever a parser would normalise is written as a character reference, so the output
 * parses back to the same nodes. Nothing here recurses, so depth costs no stack. For one thread.
 */
public final class XmlWriter {
    private static final int BUFFER_BYTES = 64 << 10;
    private static final Utf8Buffer.Escapes IN_TEXT =
            new Utf8Buffer.Escapes(code -> code == '"' || code == '\t' || code == '\n' ? null : reference(code));
    private static final Utf8Buffer.Escapes IN_ATTRIBUTE = new Utf8Buffer.Escapes(XmlWriter::reference);

    private final Utf8Buffer out;

    /** The prefix and the local name of each open element. */
    private final List<String> open = new ArrayList<>();

    private boolean inStartTag;

    public XmlWriter(Utf8Buffer out) {
        this.out = out;
    }

    /** Writes a whole document with its DOCTYPE, and without an XML declaration. The stream is left open. */
    public static void writeDocument(StoredDocument document, OutputStream stream) throws IOException {
        Utf8Buffer out = new Utf8Buffer(stream, document.blockCount() > 4 ? BUFFER_BYTES : BUFFER_BYTES / 16);
        if (document.entry().head().hasDoctype()) {
            out.write(declaration(document.entry().head().getDoctype()));
        }
        new XmlWriter(out).stored(document, Position.ROOT);
        out.drain();
    }

    /** Writes a stored node other than an attribute. An element declares every namespace that is in scope at it. */
    public void stored(StoredDocument document, long node) throws IOException {
        boolean isElement = node != Position.ROOT && document.kind(node) == NodeKind.ELEMENT;
        stored(document, node, isElement ? Namespaces.inScope(document, node) : Map.of());
    }

    /** Likewise, but an element has these declarations in place of its own. */
    public void stored(StoredDocument document, long node, Map<String, String> declarations) throws IOException {
        int outside = open.size();
        int top = Math.max(document.depth(node), 0);
        long first = Math.max(node, 0);
        long end = document.subtreeEnd(node);
        for (int ordinal = Position.ordinal(first); Position.of(ordinal, 0) < end; ordinal++) {
            Block block = document.block(ordinal).block();
            int endRow = ordinal == Position.ordinal(end) ? Position.row(end) : block.size();
            for (int row = ordinal == Position.ordinal(first) ? Position.row(first) : 0; row < endRow; row++) {
                closeDownTo(outside + 2 * (block.depth(row) - top));
                if (node == Position.ROOT || block.depth(row) > top + 1 || !block.is(row, NodeKind.NAMESPACE)) {
                    row(block, row);
                }
                if (Position.of(ordinal, row) == node && block.is(row, NodeKind.ELEMENT)) {
                    for (Map.Entry<String, String> binding : declarations.entrySet()) {
                        namespace(binding.getKey(), binding.getValue());
                    }
                }
            }
        }
        closeDownTo(outside);
    }

    public void startElement(String prefix, String local) throws IOException {
        endStartTag();
        out.write('<');
        name(prefix, local);
        open.add(prefix);
        open.add(local);
        inStartTag = true;
    }

    public void namespace(String prefix, String uri) throws IOException {
        if (prefix.isEmpty()) {
            attribute("", "xmlns", uri);
        } else {
            attribute("xmlns", prefix, uri);
        }
    }

    public void attribute(String prefix, String local, String value) throws IOException {
        byte[] utf8 = value.getBytes(UTF_8);
        attribute(prefix, local, utf8, 0, utf8.length);
    }

    public void text(String value) throws IOException {
        byte[] utf8 = value.getBytes(UTF_8);
        text(utf8, 0, utf8.length);
    }

    public void comment(String value) throws IOException {
        endStartTag();
        out.write("<!--" + value + "-->");
    }

    public void instruction(String target, String value) throws IOException {
        endStartTag();
        out.write("<?" + target + (value.isEmpty() ? "" : " ") + value + "?>");
    }

    public void endElement() throws IOException {
        String local = open.remove(open.size() - 1);
        String prefix = open.remove(open.size() - 1);
        if (inStartTag) {
            out.write('/');
            inStartTag = false;
        } else {
            out.write('<');
            out.write('/');
            name(prefix, local);
        }
        out.write('>');
    }

    private void row(Block block, int row) throws IOException {
        Name name = block.name(row);
        switch (block.kind(row)) {
            case ELEMENT -> startElement(name.prefix(), name.local());
            case TEXT -> text(block.image(), block.valueOffset(row), block.valueLength(row));
            case ATTRIBUTE ->
                attribute(name.prefix(), name.local(), block.image(), block.valueOffset(row), block.valueLength(row));
            case NAMESPACE -> namespace(name.local(), block.value(row));
            case COMMENT -> comment(block.value(row));
            case INSTRUCTION -> instruction(name.local(), block.value(row));
        }
    }

    public void attribute(String prefix, String local, byte[] utf8, int offset, int length) throws IOException {
        out.write(' ');
        name(prefix, local);
        out.write('=');
        out.write('"');
        out.write(utf8, offset, length, IN_ATTRIBUTE);
        out.write('"');
    }

    public void text(byte[] utf8, int offset, int length) throws IOException {
        endStartTag();
        out.write(utf8, offset, length, IN_TEXT);
    }

    private void name(String prefix, String local) throws IOException {
        if (!prefix.isEmpty()) {
            out.write(prefix);
            out.write(':');
        }
        out.write(local);
    }

    private void endStartTag() throws IOException {
        if (inStartTag) {
            out.write('>');
            inStartTag = false;
        }
    }

    private void closeDownTo(int size) throws IOException {
        while (open.size() > size) {
            endElement();
        }
    }

    private static String declaration(Doctype doctype) {
        StringBuilder text = new StringBuilder("<!DOCTYPE ").append(doctype.getName());
        if (doctype.hasPublicId()) {
            text.append(" PUBLIC \"").append(doctype.getPublicId()).append('"');
        } else if (doctype.hasSystemId()) {
            text.append(" SYSTEM");
        }
        if (doctype.hasPublicId() || doctype.hasSystemId()) {
            char quote = doctype.getSystemId().contains("\"") ? '\'' : '"';
            text.append(' ').append(quote).append(doctype.getSystemId()).append(quote);
        }
        return text.append(">\n").toString();
    }

    private static @Nullable String reference(int code) {
        return switch (code) {
            case '&' -> "&amp;";
            case '<' -> "&lt;";
            case '>' -> "&gt;";
            case '"' -> "&quot;";
            default -> code < ' ' ? "&#x" + Integer.toHexString(code).toUpperCase(Locale.ROOT) + ";" : null;
        };
    }
}
