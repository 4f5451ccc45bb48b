package io.sapwood.engine;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.translate.PlannedQuery;
import java.io.IOException;
import net.sf.saxon.trans.XPathException;

/** Evaluates one query in Saxon's place. It runs on the query's thread, under its {@link Guard}. */
public interface Evaluator {
    void evaluate(PlannedQuery query, Output out) throws XPathException, IOException;

    /** The fields that explain the evaluation so far, for the reply. */
    ObjectNode explain();
}
