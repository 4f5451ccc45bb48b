package io.sapwood.engine.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.functions.Count;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.iter.SingletonIterator;
import net.sf.saxon.value.Int64Value;

/**
 * Counts the nodes of a path from the summaries of their blocks.
 *
 * <pre>{@code  count($x//item)  =>  a sum over summaries, reading at most two blocks for each $x}</pre>
 */
final class PathCount extends Wrapper implements Operator {
    private final IndexedPath path;
    private final Tally tally;

    PathCount(Expression original, IndexedPath path) {
        super(original);
        this.path = path;
        tally = Tally.of(path.tally().isOn());
    }

    static long count(Run.Source runs) throws XPathException {
        long count = 0;
        for (Run run = runs.next(); run != null; run = runs.next()) {
            count += run instanceof Span span && span.blocks() > 0 ? span.count() : Count.count(run.nodes());
        }
        return count;
    }

    @Override
    PullEvaluator pull() {
        IndexedPath.Runs runs = path.runs();
        return context -> {
            long count = count(runs.open(context));
            tally.add(1, 1);
            path.tally().add(0, count);
            return SingletonIterator.makeIterator(Int64Value.makeIntegerValue(count));
        };
    }

    @Override
    public ObjectNode explain() {
        return tally.explain("count-from-summaries", path.toString());
    }
}
