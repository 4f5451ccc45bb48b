package io.sapwood.engine.plan;

import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.model.node.Name;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.value.EmptySequence;
import net.sf.saxon.value.Int64Value;
import org.jspecify.annotations.Nullable;

/** An expression that gives a sequence. Immutable, and equal to one that is built alike. */
public sealed interface Plan {
    Plan EMPTY = new Constant(EmptySequence.getInstance());
    Plan ONE = new Constant(Int64Value.PLUS_ONE);

    /** Saxon's values refuse to be compared as Java objects, so two constants are equal only if they are one value. */
    record Constant(GroundedValue value) implements Plan {
        @Override
        @SuppressWarnings("ReferenceEquality")
        public boolean equals(@Nullable Object other) {
            return other instanceof Constant constant && value == constant.value;
        }

        @Override
        public int hashCode() {
            return System.identityHashCode(value);
        }
    }

    /**
     * A variable of the query, or a part of the focus.
     *
     * @param id differs between the variables of a query
     * @param single whether it is always exactly one item
     */
    record Variable(int id, String name, boolean single) implements Plan {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Variable variable && id == variable.id;
        }

        @Override
        public int hashCode() {
            return id;
        }
    }

    /** Document nodes: all of the collection, or else the named one, or else the request's. */
    record Documents(boolean all, @Nullable String name) implements Plan {}

    /** The document node above one node. */
    record Root(Plan input) implements Plan {}

    /** What an axis reaches from any of the input's nodes, once each and in document order. */
    record Step(Plan input, Direction axis, NodeTest test) implements Plan {}

    /** The input's nodes, once each and in document order. */
    record InOrder(Plan input) implements Plan {}

    record Combine(SetOperator operator, Plan left, Plan right) implements Plan {}

    enum SetOperator {
        UNION,
        INTERSECT,
        EXCEPT
    }

    /** The input's items for which the condition is true, when each in turn is {@code item}. */
    record Filter(Plan input, Variable item, Plan condition) implements Plan {}

    /**
     * A filter by a comparison whose left side is the key of an item, in a loop that changes only the right side.
     *
     * @param id names the table of keys that its evaluations share
     */
    record Join(int id, Plan input, Variable item, Compare match) implements Plan {}

    /** As {@code fn:subsequence}. */
    record Slice(Plan input, Plan start, @Nullable Plan length) implements Plan {}

    record Reverse(Plan input) implements Plan {}

    record Concat(List<Plan> parts) implements Plan {}

    record Flwor(List<Clause> clauses, Plan result) implements Plan {}

    record If(Plan condition, Plan then, Plan otherwise) implements Plan {}

    /** An operand is evaluated only where those before it leave the answer open. */
    record And(List<Plan> conditions) implements Plan {}

    record Or(List<Plan> conditions) implements Plan {}

    record Not(Plan condition) implements Plan {}

    record Exists(Plan input) implements Plan {}

    /** The effective boolean value, which every condition is taken by. */
    record Truth(Plan input) implements Plan {}

    /** A general or a value comparison of atomic values, by code points. */
    record Compare(Comparison operator, boolean general, Plan left, Plan right) implements Plan {}

    record Atomise(Plan input) implements Plan {}

    record Count(Plan input) implements Plan {}

    /** A function of its arguments' values. Saxon computes it, but for the cases of a builtin that are done in bulk. */
    record Call(Builtin builtin, List<Plan> arguments, Leaf leaf) implements Plan {}

    /**
     * An element constructor with a fixed name.
     *
     * @param namespaces the URIs, by prefix, that the constructor declares
     * @param inherits whether it also takes those of the element that it is put in
     */
    record NewElement(Name name, Map<String, String> namespaces, boolean inherits, List<Plan> content)
            implements Plan {}

    /** Its value is one string. */
    record NewAttribute(Name name, Plan value) implements Plan {}

    /** Its value is one string, or nothing to make no node. */
    record NewText(Plan value) implements Plan {}

    /**
     * A part of a loop that does not vary with it.
     *
     * @param id is the same for equal inputs
     * @param variables those that the input uses
     */
    record Once(int id, Plan input, List<Variable> variables) implements Plan {}

    /** The body for each run of the input's nodes that lie in one document, as {@code part}, below {@code root}. */
    record ByDocument(Plan input, Variable part, Variable root, Plan body) implements Plan {}
}
