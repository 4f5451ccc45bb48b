package io.sapwood.benchmarks.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import javax.xml.transform.sax.SAXSource;
import net.sf.saxon.s9api.DocumentBuilder;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.SaxonApiException;
import net.sf.saxon.s9api.Serializer;
import net.sf.saxon.s9api.WhitespaceStrippingPolicy;
import net.sf.saxon.s9api.XQueryEvaluator;
import net.sf.saxon.s9api.XdmItem;
import net.sf.saxon.s9api.XdmNode;
import net.sf.saxon.s9api.XdmNodeKind;
import org.xml.sax.InputSource;

/** A document in Saxon's own tree, in this process: what a query costs with no storage, no index and no network. */
final class SaxonTree {
    private final Processor processor = new Processor(false);
    private final XdmNode document;

    SaxonTree(Path file, boolean readsExternalDtds) throws IOException {
        DocumentBuilder builder = processor.newDocumentBuilder();
        builder.setWhitespaceStrippingPolicy(WhitespaceStrippingPolicy.NONE);
        try {
            document = builder.build(new SAXSource(
                    Corpus.parser(readsExternalDtds),
                    new InputSource(file.toUri().toString())));
        } catch (SaxonApiException e) {
            throw new IOException("Saxon cannot read " + file + ": " + e.getMessage(), e);
        }
    }

    /** Compiles, runs and serialises, as the servers do. */
    byte[] query(String query) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Serializer serializer = processor.newSerializer(out);
        serializer.setOutputProperty(Serializer.Property.METHOD, "xml");
        serializer.setOutputProperty(Serializer.Property.OMIT_XML_DECLARATION, "yes");
        try {
            XQueryEvaluator evaluator =
                    processor.newXQueryCompiler().compile(query).load();
            evaluator.setContextItem(document);
            String separator = "";
            for (XdmItem item : evaluator.evaluate()) {
                out.write(separator.getBytes(UTF_8));
                separator = "\n";
                if (item instanceof XdmNode node
                        && node.getNodeKind() != XdmNodeKind.TEXT
                        && node.getNodeKind() != XdmNodeKind.ATTRIBUTE) {
                    serializer.serializeNode(node);
                } else {
                    out.write(item.getStringValue().getBytes(UTF_8));
                }
            }
        } catch (SaxonApiException e) {
            throw new IOException("Saxon refused a query: " + e.getMessage(), e);
        }
        return out.toByteArray();
    }
}
