package io.sapwood.engine.validate;

import java.io.InputStream;
import java.util.function.Consumer;
import javax.xml.XMLConstants;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.SchemaFactory;
import javax.xml.validation.ValidatorHandler;
import org.apache.xerces.dom.DOMInputImpl;
import org.apache.xerces.jaxp.validation.XMLSchemaFactory;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.ls.LSInput;
import org.xml.sax.ContentHandler;
import org.xml.sax.SAXException;

/** XML Schema 1.0, by Xerces. */
final class XmlSchema implements Schema {
    /** Many schemas import it from the W3C's site. */
    private static final String OF_XML = "/org/xmlresolver/www.w3.org/2001/xml.xsd";

    private final javax.xml.validation.Schema compiled;

    XmlSchema(String uri, SchemaFiles files) throws SAXException {
        SchemaFactory factory = new XMLSchemaFactory();
        factory.setErrorHandler(Reporter.STRICT);
        factory.setResourceResolver(
                (type, namespace, publicId, location, base) -> resolve(type, namespace, location, base, files));
        compiled = factory.newSchema(new StreamSource(files.open(uri), uri));
    }

    @Override
    public ContentHandler checker(Consumer<Fault> faults) {
        ValidatorHandler handler = compiled.newValidatorHandler();
        handler.setErrorHandler(new Reporter(faults));
        return handler;
    }

    /** Null only where there is no location, as Xerces would then fetch that itself. */
    private static @Nullable LSInput resolve(
            String type,
            @Nullable String namespace,
            @Nullable String location,
            @Nullable String base,
            SchemaFiles files) {
        String uri = location == null ? null : SchemaFiles.absolute(location, base);
        if (XMLConstants.XML_NS_URI.equals(namespace) && !files.has(uri)) {
            return new DOMInputImpl(null, OF_XML, null, XmlSchema.class.getResourceAsStream(OF_XML), null);
        } else if (uri == null) {
            return null;
        }
        boolean isSkippedDtd = type.equals(XMLConstants.XML_DTD_NS_URI) && uri.endsWith(".dtd") && !files.has(uri);
        return new DOMInputImpl(null, uri, null, isSkippedDtd ? InputStream.nullInputStream() : files.open(uri), null);
    }
}
