package io.sapwood.client;

/** A structural join. Immutable: each method returns a changed copy. */
public final class Join {
    final Fields fields;

    private Join(Fields fields) {
        this.fields = fields;
    }

    /** The pairs in which a node of the second pattern, such as {@code head}, lies below one of the first. */
    public static Join of(String ancestor, String descendant) {
        return new Join(Fields.NONE.with("ancestor", ancestor).with("descendant", descendant));
    }

    /** Says where it lies: {@code descendant}, as by default, {@code child} or {@code only-child}. */
    public Join axis(String axis) {
        return new Join(fields.with("axis", axis));
    }

    /** Wants it at most so many levels below, in place of an axis. */
    public Join near(int levels) {
        return new Join(fields.with("axis", "near").with("distance", levels));
    }

    /** Joins only within this document. */
    public Join document(String name) {
        return new Join(fields.with("document", name));
    }

    /** Binds a prefix. The empty one gives the namespace of unprefixed element names. */
    public Join namespace(String prefix, String uri) {
        return new Join(fields.withEntry("namespaces", prefix, uri));
    }

    /** Lists at most so many pairs. All are counted. */
    public Join limit(long pairs) {
        return new Join(fields.with("limit", pairs));
    }
}
