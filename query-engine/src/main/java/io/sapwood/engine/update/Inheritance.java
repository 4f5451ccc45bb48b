package io.sapwood.engine.update;

import net.sf.saxon.event.ProxyReceiver;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.SchemaType;

/** Gives each element that passes those of some bindings that it does not have itself. */
final class Inheritance extends ProxyReceiver {
    private final NamespaceMap inherited;

    private Inheritance(Receiver out, NamespaceMap inherited) {
        super(out);
        this.inherited = inherited;
    }

    static Receiver of(Receiver out, NamespaceMap inherited) {
        return inherited.isEmpty() ? out : new Inheritance(out, inherited);
    }

    @Override
    public void startElement(
            NodeName name,
            SchemaType type,
            AttributeMap attributes,
            NamespaceMap own,
            Location location,
            int properties)
            throws XPathException {
        NamespaceMap all = inherited.putAll(own);
        super.startElement(
                name, type, attributes, name.hasURI(NamespaceUri.NULL) ? all.remove("") : all, location, properties);
    }
}
