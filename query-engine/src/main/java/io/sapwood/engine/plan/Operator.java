package io.sapwood.engine.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;

/** A part of a plan that {@code explain} shows. */
interface Operator {
    /** The operator as a node of the plan, with the children that are its own rather than its operands'. */
    ObjectNode explain();
}
