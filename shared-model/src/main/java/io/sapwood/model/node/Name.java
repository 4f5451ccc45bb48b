package io.sapwood.model.node;

import io.sapwood.model.wire.QualifiedName;
import org.jspecify.annotations.Nullable;

/** The name of a node. An absent prefix or URI is empty. */
public record Name(String prefix, String uri, String local) {
    /** The name of texts and comments. */
    public static final Name NONE = new Name("", "", "");

    public static Name of(String local) {
        return new Name("", "", local);
    }

    public static Name of(QualifiedName name) {
        return new Name(name.getPrefix(), name.getUri(), name.getLocal());
    }

    public QualifiedName toWire() {
        return QualifiedName.newBuilder()
                .setPrefix(prefix)
                .setUri(uri)
                .setLocal(local)
                .build();
    }

    /** Whether the names are the same but for their prefixes. */
    public boolean sameExpandedName(Name other) {
        return local.equals(other.local) && uri.equals(other.uri);
    }

    // Loads look up a name for each node, and the generated methods are slow until they are fully compiled.
    @Override
    public boolean equals(@Nullable Object other) {
        return this == other || (other instanceof Name name && sameExpandedName(name) && prefix.equals(name.prefix));
    }

    @Override
    public int hashCode() {
        return 31 * (31 * prefix.hashCode() + uri.hashCode()) + local.hashCode();
    }

    /** The name as it is written in a document. */
    @Override
    public String toString() {
        return prefix.isEmpty() ? local : prefix + ':' + local;
    }
}
