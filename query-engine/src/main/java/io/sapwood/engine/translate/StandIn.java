package io.sapwood.engine.translate;

import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.trace.ExpressionPresenter;
import net.sf.saxon.type.ItemType;

/** An expression that Sapwood evaluates, with the static type of the one that it stands for. */
abstract class StandIn extends Expression {
    private final ItemType type;
    private final int cardinality;
    private final int properties;

    StandIn(ItemType type, int cardinality, int properties) {
        this.type = type;
        this.cardinality = cardinality;
        this.properties = properties;
    }

    StandIn(Expression original) {
        this(original.getItemType(), original.getCardinality(), original.getSpecialProperties());
        Expressions.placed(this, original);
    }

    @Override
    public final ItemType getItemType() {
        return type;
    }

    @Override
    protected final int computeCardinality() {
        return cardinality;
    }

    @Override
    protected final int computeSpecialProperties() {
        return properties;
    }

    @Override
    public final int getImplementationMethod() {
        return ITERATE_METHOD;
    }

    /** Keeps Saxon from evaluating it while it compiles. */
    @Override
    public int getIntrinsicDependencies() {
        return StaticProperty.DEPENDS_ON_RUNTIME_ENVIRONMENT;
    }

    /** Most are made once Saxon has done all its copying. */
    @Override
    public Expression copy(RebindingMap rebindings) {
        throw new UnsupportedOperationException("This part of a query cannot be copied");
    }

    @Override
    public final void export(ExpressionPresenter out) {
        out.startElement(getExpressionName(), this);
        out.endElement();
    }

    @Override
    public final String toShortString() {
        return toString();
    }
}
