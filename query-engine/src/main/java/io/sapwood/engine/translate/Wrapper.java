package io.sapwood.engine.translate;

import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.OperandRole;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.elab.Elaborator;
import net.sf.saxon.expr.elab.PullElaborator;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.trace.ExpressionPresenter;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.ItemType;

/** An expression with one operand, whose static properties it has unless it says otherwise. */
abstract class Wrapper extends Expression {
    private final Operand operand;

    Wrapper(Expression base) {
        operand = new Operand(this, base, OperandRole.SAME_FOCUS_ACTION);
        Expressions.placed(this, base);
    }

    final Expression base() {
        return operand.getChildExpression();
    }

    final void setBase(Expression base) {
        operand.setChildExpression(base);
    }

    /** How to evaluate the expression. Called only once the whole query is compiled. */
    abstract PullEvaluator pull();

    @Override
    public final Iterable<Operand> operands() {
        return operand;
    }

    @Override
    public ItemType getItemType() {
        return base().getItemType();
    }

    @Override
    protected int computeCardinality() {
        return base().getCardinality();
    }

    @Override
    protected int computeSpecialProperties() {
        return base().getSpecialProperties();
    }

    @Override
    public final int getImplementationMethod() {
        return ITERATE_METHOD;
    }

    @Override
    public final SequenceIterator iterate(XPathContext context) throws XPathException {
        return pull().iterate(context);
    }

    @Override
    public Elaborator getElaborator() {
        return new PullElaborator() {
            @Override
            public PullEvaluator elaborateForPull() {
                return pull();
            }
        };
    }

    /** A wrapper that is added after Saxon's optimiser has run changes no result, so its copy may do without it. */
    @Override
    public Expression copy(RebindingMap rebindings) {
        return base().copy(rebindings);
    }

    @Override
    public final void export(ExpressionPresenter out) throws XPathException {
        base().export(out);
    }

    @Override
    public String toString() {
        return base().toString();
    }

    @Override
    public final String toShortString() {
        return toString();
    }
}
