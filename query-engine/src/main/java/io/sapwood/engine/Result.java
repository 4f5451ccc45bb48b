package io.sapwood.engine;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.xml.Utf8Buffer;
import io.sapwood.store.tree.StoredDocument;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Locale;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.Type;
import org.jspecify.annotations.Nullable;

/** The envelope of a result: one page of its items, in one of the {@link ResultFormat}s. For one thread. */
final class Result {
    private static final int BUFFER_BYTES = 64 << 10;
    private static final Utf8Buffer.Escapes IN_JSON = new Utf8Buffer.Escapes(code -> switch (code) {
        case '"' -> "\\\"";
        case '\\' -> "\\\\";
        case '\n' -> "\\n";
        default -> code < ' ' ? String.format(Locale.ROOT, "\\u%04x", code) : null;
    });

    /** Ends the evaluation at the first item after the page. It is an {@link Error} so that Saxon lets it through. */
    private static final class PageFull extends Error {
        private static final long serialVersionUID = 1;

        PageFull() {
            super(null, null, false, false);
        }
    }

    interface Filling {
        void run() throws XPathException, IOException;
    }

    private final boolean json;
    private final Utf8Buffer out;
    private final Utf8Buffer value;
    private final long limit;
    private long toSkip;
    private long written;
    private boolean more;
    private long stored;
    private @Nullable StoredNode lastStored;

    Result(ResultFormat format, long offset, long limit, OutputStream stream) {
        this.limit = limit;
        toSkip = offset;
        json = format == ResultFormat.JSON;
        out = new Utf8Buffer(stream, BUFFER_BYTES);
        value = json ? new Utf8Buffer(new JsonString(), BUFFER_BYTES / 16) : out;
    }

    /** Where the value of the current item is to be written. */
    Utf8Buffer value() {
        return value;
    }

    /** Whether {@link #endItem} makes anything of a stored node. */
    boolean namesOrigins() {
        return json;
    }

    long items() {
        return written;
    }

    boolean hasMore() {
        return more;
    }

    /** The last item of a page that {@linkplain #namesOrigins names origins}, if all its items have one. */
    @Nullable
    StoredNode lastIfAllStored() {
        return stored == written ? lastStored : null;
    }

    /** Starts the next item, unless it comes before the page. */
    boolean startItem(String type) throws IOException {
        if (toSkip > 0) {
            toSkip--;
            return false;
        }
        if (written == limit) {
            throw new PageFull();
        }
        if (json) {
            out.write(written == 0 ? "{\"items\":[{\"type\":\"" : ",{\"type\":\"");
            out.write(type);
            out.write("\",\"value\":\"");
        } else if (written > 0) {
            out.write('\n');
        }
        written++;
        return true;
    }

    /** Ends an item that was started, with the name of an attribute and the origin of a stored node. */
    void endItem(@Nullable Item item) throws IOException {
        String name = item instanceof NodeInfo node
                        && (node.getNodeKind() == Type.ATTRIBUTE || node.getNodeKind() == Type.NAMESPACE)
                ? node.getDisplayName()
                : null;
        if (json && item instanceof StoredNode node) {
            stored++;
            lastStored = node;
            StoredDocument document = node.tree().document();
            endItem(name, node.tree().uri(), document.publicId(document.id(node.position())));
        } else {
            endItem(name, null, 0);
        }
    }

    void endItem(@Nullable String name, @Nullable String document, long node) throws IOException {
        if (!json) {
            return;
        }
        endString();
        if (name != null) {
            out.write(",\"name\":\"");
            value.write(name);
            endString();
        }
        if (document != null) {
            out.write(",\"document\":\"");
            value.write(document);
            endString();
            out.write(",\"node\":");
            out.write(Long.toString(node));
        }
        out.write('}');
    }

    /** Runs an evaluation until it ends, or has filled the page. */
    void fill(Filling evaluation) throws XPathException {
        try {
            evaluation.run();
        } catch (PageFull full) {
            more = true;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Ends the reply, with the fields of the explanation if there is one. */
    void finish(@Nullable ObjectNode explanation) {
        try {
            if (json) {
                out.write((written == 0 ? "{\"items\":[" : "") + "],\"more\":" + more
                        + (explanation == null || explanation.isEmpty()
                                ? "}"
                                : "," + explanation.toString().substring(1)));
            }
            out.drain();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void endString() throws IOException {
        value.drain();
        out.write('"');
    }

    private final class JsonString extends OutputStream {
        @Override
        public void write(int oneByte) throws IOException {
            write(new byte[] {(byte) oneByte}, 0, 1);
        }

        @Override
        public void write(byte[] utf8, int offset, int length) throws IOException {
            out.write(utf8, offset, length, IN_JSON);
        }
    }
}
