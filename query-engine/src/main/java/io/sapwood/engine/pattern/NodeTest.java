package io.sapwood.engine.pattern;

import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import org.jspecify.annotations.Nullable;

/**
 * What a step asks of a node. A null part allows anything, so {@code *:title} is {@code (ELEMENT, null, "title")}. A name
 * needs a kind, and no test passes a namespace declaration.
 *
 * @param uri empty for no namespace
 */
public record NodeTest(
        @Nullable NodeKind kind,
        @Nullable String uri,
        @Nullable String local) {
    /** {@code node()}, the only test that the document node passes. */
    public static final NodeTest ANY = new NodeTest(null, null, null);

    public NodeTest {
        if ((uri != null || local != null) && (kind == null || !kind.hasName())) {
            throw new IllegalArgumentException("A name test needs a kind of node that has names, not " + kind);
        }
    }

    /** Every node of one kind, such as {@code *}, {@code @*} or {@code text()}. */
    public static NodeTest of(NodeKind kind) {
        return new NodeTest(kind, null, null);
    }

    public static NodeTest element(String uri, String local) {
        return new NodeTest(NodeKind.ELEMENT, uri, local);
    }

    public static NodeTest attribute(String uri, String local) {
        return new NodeTest(NodeKind.ATTRIBUTE, uri, local);
    }

    /** The one name that passes, or null if several do. */
    @Nullable
    Name onlyName() {
        if (kind != null && !kind.hasName()) {
            return Name.NONE;
        }
        return uri == null || local == null ? null : new Name("", uri, local);
    }

    public boolean allows(Name name) {
        return (uri == null || uri.equals(name.uri())) && (local == null || local.equals(name.local()));
    }

    /** The test as XPath writes it. */
    @Override
    public String toString() {
        if (kind == null) {
            return "node()";
        }
        return switch (kind) {
            case TEXT -> "text()";
            case COMMENT -> "comment()";
            case NAMESPACE -> "namespace-node()";
            case INSTRUCTION -> "processing-instruction(" + (local == null ? "" : local) + ")";
            case ELEMENT, ATTRIBUTE -> nameTest();
        };
    }

    private String nameTest() {
        if (uri == null) {
            return local == null ? "*" : "*:" + local;
        }
        return local != null && uri.isEmpty() ? local : "Q{" + uri + "}" + (local == null ? "*" : local);
    }
}
