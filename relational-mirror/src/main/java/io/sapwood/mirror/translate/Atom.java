package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.Sql;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.value.AtomicValue;

/** One item of a sequence, as the columns of a row give it. */
sealed interface Atom {
    enum ValueType {
        UNTYPED,
        STRING,
        NUMBER,
        BOOLEAN
    }

    /** A stored node, or with {@code atomized} its value. */
    record Stored(Row row, boolean atomized) implements Atom {}

    /** A value that the database computes. Every number that it computes is a count. */
    record Computed(ValueType type, Sql sql) implements Atom {}

    record Constant(AtomicValue value) implements Atom {}

    /** A node that the query builds. It can be counted, and nothing else. */
    record Constructed(Expression constructor) implements Atom {}
}
