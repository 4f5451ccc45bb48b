package io.sapwood.engine.validate;

import static java.util.Objects.requireNonNull;

import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import javax.xml.transform.Source;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.Configuration;
import net.sf.saxon.event.Builder;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.event.ReceivingContentHandler;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.SaxonApiException;
import net.sf.saxon.s9api.XdmDestination;
import net.sf.saxon.s9api.XdmItem;
import net.sf.saxon.s9api.XdmNode;
import net.sf.saxon.s9api.XmlProcessingError;
import net.sf.saxon.s9api.Xslt30Transformer;
import net.sf.saxon.s9api.XsltCompiler;
import net.sf.saxon.s9api.XsltExecutable;
import net.sf.saxon.s9api.streams.Steps;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.Whitespace;
import org.jspecify.annotations.Nullable;
import org.xml.sax.ContentHandler;
import org.xml.sax.SAXException;

/** ISO Schematron, which SchXslt compiles to a stylesheet. A failed assertion and a successful report are both faults. */
final class Schematron implements Schema {
    /** The URIs of SchXslt's own stylesheets start so. */
    static final String OWN = "schxslt:/";

    private static final String SVRL = "http://purl.oclc.org/dsdl/svrl";

    private final Processor processor;
    private final XsltExecutable compiled;

    Schematron(String uri, SchemaFiles files, Configuration sandbox) throws SaxonApiException {
        processor = new Processor(sandbox);
        XdmNode schema = processor.newDocumentBuilder().build(new StreamSource(files.open(uri), uri));
        String binding = schema.select(Steps.child().then(Steps.attribute("queryBinding")))
                .asOptionalString()
                .orElse("xslt");
        String folder = OWN + (binding.equalsIgnoreCase("xslt") ? "xslt/1.0/" : "xslt/2.0/");
        for (String step : List.of("include.xsl", "expand.xsl", "compile-for-svrl.xsl")) {
            schema = apply(compile(requireNonNull(Schemas.ownStylesheet(folder + step))), schema, uri);
        }
        compiled = compile(schema.asSource());
    }

    @Override
    public void check(NodeInfo node, Consumer<Fault> faults) throws XPathException {
        try {
            XdmNode document = node.getNodeKind() == Type.DOCUMENT ? new XdmNode(node) : asDocument(node);
            for (XdmNode finding :
                    apply(compiled, document, null).select(Steps.descendant()).asListOfNodes()) {
                if (isFinding(finding)) {
                    String path = Objects.requireNonNullElse(finding.attribute("location"), "");
                    String text = finding.select(Steps.child(SVRL, "text"))
                            .asOptionalString()
                            .orElse("");
                    NodeInfo at = nodeAt(path, document);
                    faults.accept(new Fault(
                            Whitespace.collapseWhitespace(
                                    text.isBlank() ? "The test " + finding.attribute("test") + " fails." : text),
                            path.replace("Q{}", ""),
                            at == null ? 0 : Math.max(at.getLineNumber(), 0),
                            at == null ? 0 : Math.max(at.getColumnNumber(), 0)));
                }
            }
        } catch (SaxonApiException e) {
            throw e.getCause() instanceof XPathException cause ? cause : new XPathException(e);
        }
    }

    /** Its tests may look anywhere, so it builds the document first. */
    @Override
    public ContentHandler checker(Consumer<Fault> faults) {
        Configuration sandbox = processor.getUnderlyingConfiguration();
        PipelineConfiguration pipe = sandbox.makePipelineConfiguration();
        Builder builder = sandbox.getParseOptions().getModel().makeBuilder(pipe);
        builder.setLineNumbering(true);
        ReceivingContentHandler handler = new ReceivingContentHandler() {
            @Override
            public void endDocument() throws SAXException {
                super.endDocument();
                try {
                    check(builder.getCurrentRoot(), faults);
                } catch (XPathException e) {
                    throw new UncheckedXPathException(e);
                }
            }
        };
        handler.setPipelineConfiguration(pipe);
        handler.setReceiver(builder);
        return handler;
    }

    private static boolean isFinding(XdmNode node) {
        return node.getNodeName() != null
                && node.getNodeName().getNamespace().equals(SVRL)
                && Set.of("failed-assert", "successful-report")
                        .contains(node.getNodeName().getLocalName());
    }

    /** Null unless the document knows its lines. */
    private @Nullable NodeInfo nodeAt(String path, XdmNode document) throws SaxonApiException {
        XdmItem found = path.isEmpty() || document.children().iterator().next().getLineNumber() < 1
                ? null
                : processor.newXPathCompiler().evaluateSingle("(" + path + ")/ancestor-or-self::*[1]", document);
        return found instanceof XdmNode node ? node.getUnderlyingNode() : null;
    }

    private XdmNode asDocument(NodeInfo element) throws SaxonApiException {
        XdmDestination document = new XdmDestination();
        processor.writeXdmValue(new XdmNode(element), document);
        return document.getXdmNode();
    }

    private XsltExecutable compile(Source stylesheet) throws SaxonApiException {
        List<XmlProcessingError> errors = new ArrayList<>();
        XsltCompiler compiler = processor.newXsltCompiler();
        compiler.setErrorList(errors);
        try {
            return compiler.compile(stylesheet);
        } catch (SaxonApiException summary) {
            throw errors.stream()
                    .filter(error -> !error.isWarning())
                    .findFirst()
                    .map(error -> new SaxonApiException(error.getMessage()))
                    .orElse(summary);
        }
    }

    private static XdmNode apply(XsltExecutable stylesheet, XdmNode source, @Nullable String base)
            throws SaxonApiException {
        XdmDestination result = new XdmDestination();
        if (base != null) {
            result.setBaseURI(URI.create(base));
        }
        Xslt30Transformer transformer = stylesheet.load30();
        transformer.setGlobalContextItem(source);
        transformer.applyTemplates(source, result);
        return result.getXdmNode();
    }
}
