package io.sapwood.engine.plan;

import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.store.tree.DocumentEntry;
import java.util.Iterator;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.trace.ExpressionPresenter;
import net.sf.saxon.tree.iter.SingletonIterator;
import net.sf.saxon.type.ItemType;
import org.jspecify.annotations.Nullable;

/** A leading {@code /}: the context document if the request names one, and otherwise every document in name order. */
final class Documents extends Expression {
    private final Forest forest;
    private final @Nullable StoredTree only;

    Documents(Forest forest, @Nullable StoredTree only) {
        this.forest = forest;
        this.only = only;
    }

    @Override
    public SequenceIterator iterate(XPathContext context) {
        if (only != null) {
            return SingletonIterator.makeIterator(only.getRootNode());
        }
        Iterator<DocumentEntry> entries = forest.entries();
        return () -> entries.hasNext() ? forest.open(entries.next()).getRootNode() : null;
    }

    @Override
    public int getImplementationMethod() {
        return ITERATE_METHOD;
    }

    @Override
    public ItemType getItemType() {
        return NodeKindTest.DOCUMENT;
    }

    @Override
    protected int computeCardinality() {
        return only != null ? StaticProperty.EXACTLY_ONE : StaticProperty.ALLOWS_ZERO_OR_MORE;
    }

    @Override
    protected int computeSpecialProperties() {
        return StaticProperty.ORDERED_NODESET | StaticProperty.PEER_NODESET | StaticProperty.NO_NODES_NEWLY_CREATED;
    }

    @Override
    public int getIntrinsicDependencies() {
        return StaticProperty.DEPENDS_ON_RUNTIME_ENVIRONMENT;
    }

    @Override
    public Expression copy(RebindingMap rebindings) {
        return Expressions.placed(new Documents(forest, only), this);
    }

    @Override
    public void export(ExpressionPresenter out) {
        out.startElement("documents", this);
        out.endElement();
    }

    @Override
    public String toString() {
        return "(/)";
    }

    @Override
    public String toShortString() {
        return toString();
    }
}
