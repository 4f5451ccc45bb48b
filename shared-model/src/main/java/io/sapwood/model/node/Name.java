package io.sapwood.model.node;

import io.sapwood.model.wire.QualifiedName;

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

    /** The name as it is written in a document. */
    @Override
    public String toString() {
        return prefix.isEmpty() ? local : prefix + ':' + local;
    }
}
