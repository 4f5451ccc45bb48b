package io.sapwood.engine.validate;

import com.thaiopensource.resolver.Identifier;
import com.thaiopensource.resolver.Input;
import com.thaiopensource.resolver.Resolver;
import com.thaiopensource.util.PropertyMapBuilder;
import com.thaiopensource.validate.IncorrectSchemaException;
import com.thaiopensource.validate.ValidateProperty;
import com.thaiopensource.validate.rng.CompactSchemaReader;
import com.thaiopensource.validate.rng.SAXSchemaReader;
import java.io.IOException;
import java.util.Objects;
import java.util.function.Consumer;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.xml.sax.ContentHandler;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.XMLReader;

/** RELAX NG in both syntaxes, by Jing. */
final class RelaxNg implements Schema {
    private final com.thaiopensource.validate.Schema compiled;

    RelaxNg(String uri, boolean compact, SchemaFiles files) throws SAXException {
        PropertyMapBuilder properties = new PropertyMapBuilder();
        properties.put(ValidateProperty.ERROR_HANDLER, Reporter.STRICT);
        properties.put(ValidateProperty.XML_READER_CREATOR, RelaxNg::reader);
        // Jing would fetch whatever is left unopened.
        properties.put(ValidateProperty.RESOLVER, new Resolver() {
            @Override
            public void resolve(Identifier identifier, Input input) {
                input.setUri(SchemaFiles.absolute(identifier.getUriReference(), identifier.getBase()));
                open(input);
            }

            @Override
            public void open(Input input) {
                if (!input.isOpen()) {
                    input.setByteStream(files.open(input.getUri()));
                }
            }
        });
        InputSource source = new InputSource(files.open(uri));
        source.setSystemId(uri);
        try {
            compiled = (compact ? CompactSchemaReader.getInstance() : SAXSchemaReader.getInstance())
                    .createSchema(source, properties.toPropertyMap());
        } catch (IOException | IncorrectSchemaException e) {
            throw new SAXException(Objects.requireNonNullElse(e.getMessage(), "It is not a correct schema."), e);
        }
    }

    @Override
    public ContentHandler checker(Consumer<Fault> faults) {
        PropertyMapBuilder properties = new PropertyMapBuilder();
        properties.put(ValidateProperty.ERROR_HANDLER, new Reporter(faults));
        return compiled.createValidator(properties.toPropertyMap()).getContentHandler();
    }

    private static XMLReader reader() throws SAXException {
        try {
            XMLReader reader =
                    SAXParserFactory.newDefaultNSInstance().newSAXParser().getXMLReader();
            reader.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
            return reader;
        } catch (ParserConfigurationException e) {
            throw new SAXException(e);
        }
    }
}
