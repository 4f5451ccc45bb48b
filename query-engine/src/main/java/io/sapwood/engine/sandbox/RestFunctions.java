package io.sapwood.engine.sandbox;

import java.util.List;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.functions.registry.BuiltInFunctionSet;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.value.AnyURIValue;

/** The functions of RESTXQ. Each gives the value of a variable of its own name, which the call of an endpoint supplies. */
public final class RestFunctions extends BuiltInFunctionSet {
    public static final NamespaceUri NAMESPACE = NamespaceUri.of("http://exquery.org/ns/restxq");
    public static final List<String> VARIABLES = List.of("base-uri", "uri", "resource-functions");

    static final RestFunctions INSTANCE = new RestFunctions();

    private RestFunctions() {
        for (String name : List.of("base-uri", "uri")) {
            register(name, 0, entry -> entry.populate(OfRequest::new, BuiltInAtomicType.ANY_URI, ONE, LATE));
        }
        register(
                "resource-functions",
                0,
                entry -> entry.populate(OfRequest::new, NodeKindTest.DOCUMENT, ONE, LATE | NEW));
        register(
                "build-absolute-uri",
                1,
                entry -> entry.populate(OfRequest::new, BuiltInAtomicType.ANY_URI, ONE, LATE)
                        .arg(0, BuiltInAtomicType.ANY_ATOMIC, PLUS, null));
    }

    @Override
    public NamespaceUri getNamespace() {
        return NAMESPACE;
    }

    @Override
    public String getConventionalPrefix() {
        return "rest";
    }

    private static final class OfRequest extends SystemFunction {
        @Override
        public Sequence call(XPathContext context, Sequence[] arguments) throws XPathException {
            String name = getFunctionName().getLocalPart();
            Sequence given =
                    context.getController().getParameter(NAMESPACE.qName(arguments.length > 0 ? "base-uri" : name));
            if (given == null) {
                throw new XPathException(
                        getDescription() + " works only while an endpoint is being called.", "XPDY0002");
            }
            if (name.equals("resource-functions")) {
                return SystemFunction.makeFunction("parse-xml", getRetainedStaticContext(), 1)
                        .call(context, new Sequence[] {given});
            }
            StringBuilder uri = new StringBuilder(given.head().getStringValue());
            for (Sequence segments : arguments) {
                SequenceTool.supply(
                        segments.iterate(),
                        segment ->
                                uri.append('/').append(segment.getStringValue().replaceAll("^/+|/+$", "")));
            }
            return new AnyURIValue(uri.toString());
        }
    }
}
