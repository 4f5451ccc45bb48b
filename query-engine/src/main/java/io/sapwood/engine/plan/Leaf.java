package io.sapwood.engine.plan;

import java.util.List;
import net.sf.saxon.Controller;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.XPathException;

/** A part of a query that is left to Saxon, as a function of the values that it needs. Safe for any thread. */
public interface Leaf {
    /** One evaluation after another, on one thread. */
    interface Caller {
        SequenceIterator call(GroundedValue[] arguments) throws XPathException;
    }

    Caller open(Controller controller);

    /** Whether two calls with the same arguments give different nodes. */
    boolean createsNodes();

    /** Whether it may read stored nodes other than those in its arguments' subtrees. */
    boolean roams();

    /** Whether it gives nothing but nodes. */
    boolean givesNodes();

    /** The function's name with its usual prefix, or else the operator, or else Saxon's word for the kind of expression. */
    String name();

    /** For a check of the type or the number of items, the code of the error that it raises. */
    String errorCode();

    /** Its place in the query. */
    Location location();

    /** The call in XQuery, with the arguments as they are given. */
    String describe(List<String> arguments);
}
