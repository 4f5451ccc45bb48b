package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Plan;
import io.sapwood.mirror.table.Sql;
import net.sf.saxon.value.AtomicValue;

/** One item of a sequence, as the columns of a row give it. */
sealed interface Atom {
    /** A stored node, or with {@code atomized} its value. */
    record Stored(NodeAlias row, boolean atomized) implements Atom {}

    /** A value that the database computes. */
    record Computed(ValueType type, Sql sql) implements Atom {}

    record Constant(AtomicValue value) implements Atom {}

    /** A node that the query builds. It can be counted and returned, and nothing else. */
    record Constructed(Plan constructor, SqlScope scope) implements Atom {}

    default boolean isNode() {
        return this instanceof Constructed || (this instanceof Stored stored && !stored.atomized());
    }

    /** What atomising it gives. */
    default Atom data() {
        if (this instanceof Constructed) {
            throw Refusals.of("the value of a constructed node");
        }
        return this instanceof Stored stored ? new Stored(stored.row(), true) : this;
    }
}
