package io.sapwood.engine.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import net.sf.saxon.expr.SingleItemFilter;
import net.sf.saxon.expr.SubscriptExpression;
import net.sf.saxon.expr.elab.ItemEvaluator;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.tree.iter.SingletonIterator;
import net.sf.saxon.value.NumericValue;
import org.jspecify.annotations.Nullable;

/**
 * The last node of a path, or the one at a given position, without reading the blocks before it.
 *
 * <pre>{@code  n[last()], (//n)[$i]  =>  the one block that holds the node, found from summaries}</pre>
 */
final class PathPick extends Wrapper implements Operator {
    private final SingleItemFilter original;
    private final IndexedPath path;
    private final Tally tally;

    PathPick(SingleItemFilter original, IndexedPath path) {
        super(original);
        this.original = original;
        this.path = path;
        tally = Tally.of(path.tally().isOn());
    }

    @Override
    PullEvaluator pull() {
        IndexedPath.Runs runs = path.runs();
        ItemEvaluator subscript = original instanceof SubscriptExpression numbered
                ? numbered.getSubscript().makeElaborator().elaborateForItem()
                : null;
        return context -> {
            Item picked = subscript == null
                    ? last(runs.open(context))
                    : subscript.eval(context) instanceof NumericValue position && position.asSubscript() > 0
                            ? after(runs.open(context), position.asSubscript() - 1L)
                            : null;
            tally.add(1, picked == null ? 0 : 1);
            path.tally().add(0, picked == null ? 0 : 1);
            return SingletonIterator.makeIterator(picked);
        };
    }

    @Override
    public ObjectNode explain() {
        return tally.explain(
                "position-from-summaries",
                original instanceof SubscriptExpression numbered
                        ? numbered.getSubscript().toShortString()
                        : "last()");
    }

    private static @Nullable Item last(Run.Source runs) {
        Item last = null;
        for (Run run = runs.next(); run != null; run = runs.next()) {
            Item item = run instanceof Span span ? span.last() : Span.lastOf(run.nodes());
            last = item == null ? last : item;
        }
        return last;
    }

    private static @Nullable Item after(Run.Source runs, long skipped) {
        long left = skipped;
        for (Run run = runs.next(); run != null; run = runs.next()) {
            if (run instanceof Span span && span.blocks() > 0) {
                Item item = span.after(left);
                if (item != null) {
                    return item;
                }
                left -= span.count();
                continue;
            }
            SequenceIterator nodes = run.nodes();
            for (Item item = nodes.next(); item != null; item = nodes.next()) {
                if (left-- == 0) {
                    return item;
                }
            }
        }
        return null;
    }
}
