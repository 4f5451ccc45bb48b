package io.sapwood.client;

import java.util.Locale;

/** One step of a {@link Patch}: what to do, and then where. Immutable: each method returns a changed copy. */
public final class Operation {
    /** Where new nodes go: into the target as its first or last children, or beside it. */
    public enum Position {
        FIRST,
        LAST,
        BEFORE,
        AFTER
    }

    final Fields fields;

    private Operation(Fields fields) {
        this.fields = fields;
    }

    /** Inserts any number of sibling nodes. */
    public static Operation insert(String xml, Position position) {
        return named("insert").with("xml", xml).with("position", position.name().toLowerCase(Locale.ROOT));
    }

    /** Puts any number of sibling nodes in the target's place. */
    public static Operation replace(String xml) {
        return named("replace").with("xml", xml);
    }

    /** Removes the target with its subtree. */
    public static Operation delete() {
        return named("delete");
    }

    /** Sets the target's value. An element's children become one text. */
    public static Operation set(String value) {
        return named("set").with("value", value);
    }

    /** Adds an attribute to the target, or sets it. */
    public static Operation setAttribute(String name, String value) {
        return named("set-attribute").with("name", name).with("value", value);
    }

    /** Renames the target, which keeps its id and its content. */
    public static Operation rename(String name) {
        return named("rename").with("name", name);
    }

    /** Applies it to every node that this XPath selects. */
    public Operation at(String xpath) {
        return with("target", xpath);
    }

    /** Applies it to the node with this id, as an item, a hit or a pair gives it. */
    public Operation atNode(long id) {
        return with("node", id);
    }

    /** Makes it no error if nothing matches. */
    public Operation optional() {
        return with("optional", true);
    }

    private static Operation named(String op) {
        return new Operation(Fields.NONE.with("op", op));
    }

    private Operation with(String name, Object value) {
        return new Operation(fields.with(name, value));
    }
}
