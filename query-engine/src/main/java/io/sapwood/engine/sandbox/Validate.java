package io.sapwood.engine.sandbox;

import io.sapwood.engine.tree.DocumentUris;
import io.sapwood.engine.validate.Fault;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.event.Builder;
import net.sf.saxon.event.ComplexContentOutputter;
import net.sf.saxon.event.Outputter;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NoNamespaceName;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.str.StringView;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Type;
import net.sf.saxon.type.Untyped;
import net.sf.saxon.value.SequenceExtent;

/** {@code sapwood:validate}: an {@code <error path="…">} for each fault of a node. */
final class Validate extends SystemFunction {
    @Override
    public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
        NodeInfo node = (NodeInfo) arguments[0].head();
        if (node.getNodeKind() != Type.DOCUMENT && node.getNodeKind() != Type.ELEMENT) {
            throw new XPathException("Only a document node or an element can be validated.", "XPTY0004");
        }
        String name = arguments[1].head().getStringValue();
        String uri = DocumentUris.resolveOrNull(getStaticBaseUriString(), name);
        if (uri == null) {
            throw new XPathException("\"" + name + "\" cannot name a schema.", "FODC0005");
        }
        List<Fault> faults = new ArrayList<>();
        ((Sandbox) context.getConfiguration()).schemas().get(uri).check(node, faults::add);
        List<Item> errors = new ArrayList<>();
        for (Fault fault : faults) {
            Builder builder = context.getController().makeBuilder();
            Outputter out = new ComplexContentOutputter(builder);
            out.open();
            out.startElement(new NoNamespaceName("error"), Untyped.getInstance(), Loc.NONE, ReceiverOption.NONE);
            out.attribute(
                    new NoNamespaceName("path"),
                    BuiltInAtomicType.UNTYPED_ATOMIC,
                    fault.path(),
                    Loc.NONE,
                    ReceiverOption.NONE);
            out.characters(StringView.of(fault.message()), Loc.NONE, ReceiverOption.NONE);
            out.endElement();
            out.close();
            errors.add(builder.getCurrentRoot());
        }
        return SequenceExtent.makeSequenceExtent(errors);
    }
}
