package io.sapwood.model.node;

import io.sapwood.model.error.FormatException;

/** What a node is. The codes are stored. */
public enum NodeKind {
    ELEMENT(0),
    TEXT(1),
    ATTRIBUTE(2),
    /** A namespace declaration. Its local name is the prefix, and its value the URI, empty to undeclare. */
    NAMESPACE(3),
    COMMENT(4),
    /** A processing instruction. Its local name is the target. */
    INSTRUCTION(5);

    private static final NodeKind[] BY_CODE = values();

    private final int code;

    NodeKind(int code) {
        this.code = code;
    }

    public static NodeKind of(int code) {
        if (code < 0 || code >= BY_CODE.length) {
            throw new FormatException.Corrupt("There is no node kind " + code);
        }
        return BY_CODE[code];
    }

    public int code() {
        return code;
    }

    public boolean hasName() {
        return this != TEXT && this != COMMENT;
    }

    /** Whether the node is written inside its element's start tag, and so is no child of it. */
    public boolean inStartTag() {
        return this == ATTRIBUTE || this == NAMESPACE;
    }
}
