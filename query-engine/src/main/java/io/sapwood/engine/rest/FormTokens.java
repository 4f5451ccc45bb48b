package io.sapwood.engine.rest;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import net.sf.saxon.event.ProxyReceiver;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NoNamespaceName;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.SchemaType;

/** Adds a hidden field to each form that posts to its own application, by which the server knows where a post comes from. */
public final class FormTokens extends ProxyReceiver {
    public static final String FIELD = "sapwood-form-token";

    private final String token;
    private final URI page;
    private final String application;

    public FormTokens(Receiver out, String token, RestRequest request) {
        super(out);
        this.token = token;
        page = URI.create(request.uri());
        application = request.baseUri() + "/";
    }

    @Override
    public void startElement(
            NodeName name,
            SchemaType type,
            AttributeMap attributes,
            NamespaceMap namespaces,
            Location location,
            int properties)
            throws XPathException {
        super.startElement(name, type, attributes, namespaces, location, properties);
        if (name.getLocalPart().equalsIgnoreCase("form")
                && "post".equalsIgnoreCase(attributes.getValue(NamespaceUri.NULL, "method"))
                && isOwn(Objects.requireNonNullElse(attributes.getValue(NamespaceUri.NULL, "action"), ""))) {
            List<AttributeInfo> field = Stream.of(
                            Map.entry("type", "hidden"), Map.entry("name", FIELD), Map.entry("value", token))
                    .map(each -> new AttributeInfo(
                            new NoNamespaceName(each.getKey()),
                            BuiltInAtomicType.UNTYPED_ATOMIC,
                            each.getValue(),
                            location,
                            ReceiverOption.NONE))
                    .toList();
            NodeName input = new FingerprintedQName(name.getPrefix(), name.getNamespaceUri(), "input");
            super.startElement(input, type, SequenceTool.attributeMapFromList(field), namespaces, location, properties);
            super.endElement();
        }
    }

    /** A browser reads an escaped dot as a dot, and {@link URI} does not. */
    private boolean isOwn(String action) {
        try {
            String target = page.resolve(new URI(action.strip().replace(" ", "%20")))
                    .normalize()
                    .toString();
            return (target + "/").startsWith(application)
                    && !target.replaceFirst("[?#].*", "").matches("(?i).*%2e.*");
        } catch (URISyntaxException e) {
            return false;
        }
    }
}
