package io.sapwood.engine.sandbox;

import io.sapwood.engine.tree.DocumentUris;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.model.error.SapwoodException;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.functions.DocumentFn;
import net.sf.saxon.functions.TransformFn;
import net.sf.saxon.ma.map.MapItem;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.BooleanValue;
import net.sf.saxon.value.QNameValue;
import net.sf.saxon.value.StringValue;

/** {@code fn:transform}, without the options that would read a file or change the configuration. */
final class ConfinedTransform extends TransformFn {
    private static final StringValue STYLESHEET = new StringValue("stylesheet-location");
    private static final StringValue SOURCE = new StringValue("source-location");
    private static final StringValue PROPERTIES = new StringValue("requested-properties");
    private static final QNameValue NO_EVALUATE =
            new QNameValue("xsl", NamespaceUri.XSLT, "supports-dynamic-evaluation");

    @Override
    public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
        MapItem options = ((MapItem) arguments[0].head()).remove(new StringValue("vendor-options"));
        if (options.get(PROPERTIES) instanceof MapItem properties) {
            options = options.addEntry(PROPERTIES, properties.remove(NO_EVALUATE));
        }
        // Saxon's cache knows a stylesheet by these alone, whatever they are relative to.
        if (options.get(STYLESHEET) != null) {
            options = options.addEntry(STYLESHEET, new StringValue(absolute(options.get(STYLESHEET))));
        } else if (options.get(new StringValue("stylesheet-base-uri")) != null) {
            options = options.addEntry(new StringValue("cache"), BooleanValue.FALSE);
        } else if (options.get(new StringValue("stylesheet-text")) != null) {
            options = options.addEntry(new StringValue("stylesheet-base-uri"), new StringValue(Sandbox.BASE_URI));
        }
        if (options.get(SOURCE) != null) {
            NodeInfo source = DocumentFn.makeDoc(
                    absolute(options.get(SOURCE)), getStaticBaseUriString(), null, null, context, Loc.NONE, false);
            options = options.remove(SOURCE).addEntry(new StringValue("source-node"), source);
        }
        StoredTree.Numbering numbering = StoredTree.numberApart();
        try (numbering) {
            return super.call(context, new Sequence[] {options});
        } catch (XPathException e) {
            // Saxon wraps the refusal to read a document, and the error of a stylesheet that is not there.
            for (Throwable cause = e; cause != null; cause = cause.getCause()) {
                if (cause instanceof SapwoodException refusal) {
                    throw refusal;
                }
            }
            throw e.getErrorCodeQName() == null && e.getCause() instanceof XPathException cause ? cause : e;
        }
    }

    private String absolute(GroundedValue location) throws XPathException {
        String uri = DocumentUris.resolveOrNull(getStaticBaseUriString(), location.getStringValue());
        if (uri == null) {
            throw new XPathException("\"" + location.getStringValue() + "\" is not a URI.", "FOXT0002");
        }
        return uri;
    }
}
