package io.sapwood.model.node;

import io.sapwood.model.wire.NodeBatch;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Feeds XML to a sink through the JDK's parser, for the tests of modules that have no parser of their own. */
public final class TestXml {
    private TestXml() {}

    public static void parse(String xml, NodeSink sink) {
        parse(new StringReader(xml), sink);
    }

    public static void parse(Reader xml, NodeSink sink) {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.IS_COALESCING, true);
        factory.setXMLResolver((publicId, systemId, base, namespace) -> InputStream.nullInputStream());
        try {
            XMLStreamReader in = factory.createXMLStreamReader(xml);
            while (in.hasNext()) {
                switch (in.next()) {
                    case XMLStreamConstants.START_ELEMENT -> start(in, sink);
                    case XMLStreamConstants.END_ELEMENT -> sink.endElement();
                    case XMLStreamConstants.CHARACTERS, XMLStreamConstants.SPACE ->
                        sink.leaf(NodeKind.TEXT, Name.NONE, in.getText());
                    case XMLStreamConstants.COMMENT -> sink.leaf(NodeKind.COMMENT, Name.NONE, in.getText());
                    case XMLStreamConstants.PROCESSING_INSTRUCTION ->
                        sink.leaf(NodeKind.INSTRUCTION, Name.of(in.getPITarget()), orEmpty(in.getPIData()));
                    default -> {}
                }
            }
        } catch (XMLStreamException e) {
            throw new IllegalArgumentException(e);
        }
    }

    /** Sibling nodes as the content of an operation. */
    public static NodeBatch fragment(String xml) {
        NodeBatchWriter writer = new NodeBatchWriter(Integer.MAX_VALUE, batch -> {});
        parse("<wrapper>" + xml + "</wrapper>", new NodeSink() {
            private int depth;

            @Override
            public void startElement(Name name) {
                if (depth++ > 0) {
                    writer.startElement(name);
                }
            }

            @Override
            public void endElement() {
                if (--depth > 0) {
                    writer.endElement();
                }
            }

            @Override
            public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
                writer.leaf(kind, name, utf8, offset, length);
            }
        });
        return writer.finish();
    }

    private static void start(XMLStreamReader in, NodeSink sink) {
        sink.startElement(new Name(orEmpty(in.getPrefix()), orEmpty(in.getNamespaceURI()), in.getLocalName()));
        for (int i = 0; i < in.getNamespaceCount(); i++) {
            sink.leaf(NodeKind.NAMESPACE, Name.of(orEmpty(in.getNamespacePrefix(i))), orEmpty(in.getNamespaceURI(i)));
        }
        for (int i = 0; i < in.getAttributeCount(); i++) {
            Name name = new Name(
                    orEmpty(in.getAttributePrefix(i)),
                    orEmpty(in.getAttributeNamespace(i)),
                    in.getAttributeLocalName(i));
            sink.leaf(NodeKind.ATTRIBUTE, name, in.getAttributeValue(i));
        }
    }

    private static String orEmpty(String text) {
        return text == null ? "" : text;
    }
}
