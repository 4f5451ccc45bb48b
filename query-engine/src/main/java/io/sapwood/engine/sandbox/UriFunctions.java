package io.sapwood.engine.sandbox;

import io.sapwood.engine.tree.DocumentUris;
import io.sapwood.engine.tree.StoredNode;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.functions.ContextItemAccessorFunction;
import net.sf.saxon.functions.ResolveURI;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AnyURIValue;
import net.sf.saxon.value.EmptySequence;

/** The functions through which a query sees a document's name as its URI. Within Saxon, base URIs are absolute. */
final class UriFunctions {
    private UriFunctions() {}

    /** {@code base-uri#1} */
    static final class Base extends SystemFunction {
        @Override
        public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
            Item item = arguments[0].head();
            String uri = item instanceof NodeInfo node ? node.getBaseURI() : null;
            return uri == null
                    ? EmptySequence.getInstance()
                    : new AnyURIValue(item instanceof StoredNode ? DocumentUris.shortest(uri) : uri);
        }
    }

    /** {@code base-uri#0}. Saxon's would call its own {@code base-uri#1}. */
    static final class BaseOfContext extends ContextItemAccessorFunction {
        @Override
        @SuppressWarnings("overrides") // Saxon declares it both with and without varargs.
        public Expression makeFunctionCall(Expression... none) {
            return ofArgument().makeFunctionCall(new ContextItemExpression());
        }

        @Override
        public GroundedValue evaluate(Item item, XPathContext context) throws XPathException {
            return ofArgument().call(context, new Sequence[] {item}).materialize();
        }

        private SystemFunction ofArgument() {
            try {
                SystemFunction function = getDetails().functionSet.makeFunction("base-uri", 1);
                function.setRetainedStaticContext(getRetainedStaticContext());
                return function;
            } catch (XPathException e) {
                throw new UncheckedXPathException(e);
            }
        }
    }

    /** {@code resolve-uri#2}, whose base may be the name of a document. */
    static final class Resolve extends ResolveURI {
        @Override
        public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
            Item reference = arguments[0].head();
            Item base = arguments[1].head();
            if (reference == null) {
                return EmptySequence.getInstance();
            }
            String from = base.getStringValue();
            if (!DocumentUris.hasScheme(from)) {
                String absolute = DocumentUris.absolute(from.startsWith("/") ? from.substring(1) : from);
                return new AnyURIValue(
                        DocumentUris.shortest(DocumentUris.resolve(absolute, reference.getStringValue())));
            } else if (from.startsWith(Sandbox.BASE_URI)) {
                return new AnyURIValue(DocumentUris.resolve(from.replace(" ", "%20"), reference.getStringValue()));
            }
            return super.call(context, new Sequence[] {reference, base});
        }
    }
}
