package io.sapwood.benchmarks.suite;

import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Reads XML into the JDK's trees, and compares them. */
final class Dom {
    private Dom() {}

    static Element parse(InputSource source) throws IOException {
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
            factory.setCoalescing(true);
            factory.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
            DocumentBuilder builder = factory.newDocumentBuilder();
            builder.setErrorHandler(new DefaultHandler());
            return builder.parse(source).getDocumentElement();
        } catch (ParserConfigurationException | SAXException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    /** With the name {@code *}, all of them. */
    static List<Element> children(Element parent, String name) {
        List<Element> children = new ArrayList<>();
        for (Node child = parent.getFirstChild(); child != null; child = child.getNextSibling()) {
            if (child instanceof Element element && (name.equals("*") || name.equals(element.getLocalName()))) {
                children.add(element);
            }
        }
        return children;
    }

    /** Whether two fragments have the same nodes. Where namespaces are declared makes no difference. */
    static boolean areEqual(String first, String second) throws IOException {
        return fragment(first).isEqualNode(fragment(second));
    }

    private static Element fragment(String xml) throws IOException {
        String content = xml.replaceFirst("^\\s*<\\?xml\\s.*?\\?>", "").strip();
        Element wrapper = parse(new InputSource(new StringReader("<wrapper>" + content + "</wrapper>")));
        dropDeclarations(wrapper);
        return wrapper;
    }

    private static void dropDeclarations(Element element) {
        NamedNodeMap attributes = element.getAttributes();
        for (int at = attributes.getLength() - 1; at >= 0; at--) {
            if (XMLConstants.XMLNS_ATTRIBUTE_NS_URI.equals(attributes.item(at).getNamespaceURI())) {
                element.removeAttribute(attributes.item(at).getNodeName());
            }
        }
        children(element, "*").forEach(Dom::dropDeclarations);
    }
}
