package io.sapwood.model.node;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * Takes nodes in document order. An element's namespace declarations, then its attributes, follow its start
 * directly. Texts are never empty and never adjacent.
 */
public interface NodeSink {
    void startElement(Name name);

    void endElement();

    /** Any node but an element. The sink may keep the bytes, so the caller does not change them afterwards. */
    void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length);

    default void leaf(NodeKind kind, Name name, String value) {
        byte[] utf8 = value.getBytes(UTF_8);
        leaf(kind, name, utf8, 0, utf8.length);
    }
}
