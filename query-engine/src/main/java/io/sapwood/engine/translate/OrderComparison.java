package io.sapwood.engine.translate;

import io.sapwood.engine.guard.Guard;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GeneralComparison;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.elab.BooleanElaborator;
import net.sf.saxon.expr.elab.BooleanEvaluator;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.sort.AtomicComparer;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.NumericValue;

/**
 * A general {@code <}, {@code <=}, {@code >} or {@code >=} that may set a node's value against a number. Saxon's own takes
 * the text {@code NaN} for the greatest number, where it must be neither greater nor less than any.
 */
final class OrderComparison extends Wrapper {
    private final GeneralComparison comparison;

    private OrderComparison(GeneralComparison comparison) {
        super(comparison);
        this.comparison = comparison;
    }

    /** Replaces every such comparison in an expression that is otherwise ready to run. */
    static Expression within(Expression expression) {
        Expressions.rewriteOperands(expression, OrderComparison::within);
        return expression instanceof GeneralComparison general && isAffected(general)
                ? new OrderComparison(general)
                : expression;
    }

    private static boolean isAffected(GeneralComparison comparison) {
        int operator = comparison.getSingletonOperator();
        boolean greater = operator == Token.FGT || operator == Token.FGE;
        UType left = comparison.getLhsExpression().getItemType().getUType();
        UType right = comparison.getRhsExpression().getItemType().getUType();
        return operator != Token.FEQ
                && operator != Token.FNE
                && (greater ? left : right).overlaps(UType.UNTYPED_ATOMIC)
                && (greater ? right : left).overlaps(UType.NUMERIC);
    }

    @Override
    PullEvaluator pull() {
        return getElaborator().elaborateForPull();
    }

    @Override
    public Elaborator getElaborator() {
        return new BooleanElaborator() {
            @Override
            public BooleanEvaluator elaborateForBoolean() {
                PullEvaluator left =
                        comparison.getLhsExpression().makeElaborator().elaborateForPull();
                PullEvaluator right =
                        comparison.getRhsExpression().makeElaborator().elaborateForPull();
                return context -> anyPair(left.iterate(context), right, context);
            }
        };
    }

    private boolean anyPair(SequenceIterator lefts, PullEvaluator right, XPathContext context) throws XPathException {
        GroundedValue rights = null;
        for (Item item = lefts.next(); item != null; item = lefts.next()) {
            rights = rights == null ? SequenceTool.toGroundedValue(right.iterate(context)) : rights;
            for (int at = 0; at < rights.getLength(); at++) {
                if (at % 1024 == 1023) {
                    Guard.check();
                }
                if (holds((AtomicValue) item, (AtomicValue) rights.itemAt(at), context)) {
                    lefts.close();
                    return true;
                }
            }
        }
        return false;
    }

    private boolean holds(AtomicValue left, AtomicValue right, XPathContext context) throws XPathException {
        AtomicComparer comparer = comparison.getAtomicComparer().provideContext(context);
        try {
            return GeneralComparison.compare(
                            left,
                            comparison.getSingletonOperator(),
                            right,
                            comparer,
                            comparison.needsRuntimeCheck(),
                            context,
                            comparison.getNamespaceResolver())
                    && !isNaNAgainstNumber(left, right)
                    && !isNaNAgainstNumber(right, left);
        } catch (XPathException e) {
            throw e.maybeWithLocation(getLocation());
        }
    }

    private static boolean isNaNAgainstNumber(AtomicValue value, AtomicValue other) {
        return other instanceof NumericValue
                && value.isUntypedAtomic()
                && value.getStringValue().contains("NaN");
    }
}
