package io.sapwood.engine.translate;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.tree.Forest;
import io.sapwood.store.tree.DocumentEntry;
import java.util.Iterator;
import java.util.List;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.RootExpression;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.flwor.TupleExpression;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.tree.iter.SingletonIterator;

/** A leading {@code /} where the query has set no focus: the request's document, or else every document in name order. */
final class QueryRoot extends StandIn {
    final boolean all;

    private QueryRoot(boolean all) {
        super(
                NodeKindTest.DOCUMENT,
                all ? StaticProperty.ALLOWS_ZERO_OR_MORE : StaticProperty.EXACTLY_ONE,
                StaticProperty.ORDERED_NODESET | StaticProperty.PEER_NODESET | StaticProperty.NO_NODES_NEWLY_CREATED);
        this.all = all;
    }

    /**
     * Puts it in an expression that has just been parsed, and in the functions that this writes inline.
     *
     * @param unfocused whether nothing in the query has set the expression's focus
     */
    static Expression within(Expression expression, boolean unfocused, boolean all) {
        Guard.check();
        if (expression instanceof RootExpression && unfocused) {
            return Expressions.placed(new QueryRoot(all), expression);
        }
        for (Operand operand : expression instanceof TupleExpression ? List.<Operand>of() : expression.operands()) {
            operand.setChildExpression(within(operand.getChildExpression(), unfocused && operand.hasSameFocus(), all));
        }
        Expressions.rewriteEarlyArguments(expression, argument -> within(argument, unfocused, all));
        UserFunction function = Expressions.inlineFunction(expression);
        if (function != null) {
            function.setBody(within(function.getBody(), true, all));
        }
        return expression;
    }

    @Override
    public SequenceIterator iterate(XPathContext context) {
        Forest forest = Forest.of(context);
        if (!all) {
            return SingletonIterator.makeIterator(
                    requireNonNull(forest.context()).getRootNode());
        }
        Iterator<DocumentEntry> entries = forest.entries();
        return () -> entries.hasNext() ? forest.open(entries.next()).getRootNode() : null;
    }

    /** Moved into a variable, it would hold every document in memory. */
    @Override
    public boolean isLiftable(boolean forStreaming) {
        return false;
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return Expressions.placed(new QueryRoot(all), this);
    }

    @Override
    public String toString() {
        return "(/)";
    }
}
