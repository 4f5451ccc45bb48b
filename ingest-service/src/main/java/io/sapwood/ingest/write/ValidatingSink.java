package io.sapwood.ingest.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.engine.Validation;
import io.sapwood.ingest.xml.PlacedSink;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.xml.sax.ContentHandler;
import org.xml.sax.Locator;
import org.xml.sax.helpers.AttributesImpl;
import org.xml.sax.helpers.LocatorImpl;

/** Passes a document's nodes on, and has them validated on the way. */
final class ValidatingSink implements PlacedSink {
    private record Open(Name name, List<String> prefixes) {}

    private final NodeSink out;
    private final Validation validation;
    private final Deque<Open> open = new ArrayDeque<>();
    private final AttributesImpl attributes = new AttributesImpl();

    /** That of the event being checked. A start tag is checked only once the parser is past it. */
    private final LocatorImpl place = new LocatorImpl();

    private Locator parser = place;
    private boolean inStartTag;

    ValidatingSink(NodeSink out, Validation validation) {
        this.out = out;
        this.validation = validation;
        validation.send(checker -> {
            checker.setDocumentLocator(place);
            checker.startDocument();
        });
    }

    @Override
    public void readFrom(Locator locator) {
        parser = locator;
    }

    @Override
    public void startElement(Name name) {
        advance();
        open.push(new Open(name, new ArrayList<>(0)));
        inStartTag = true;
        out.startElement(name);
    }

    @Override
    public void endElement() {
        advance();
        Open element = open.pop();
        validation.send(checker -> {
            checker.endElement(
                    element.name().uri(), element.name().local(), element.name().toString());
            for (String prefix : element.prefixes()) {
                checker.endPrefixMapping(prefix);
            }
        });
        out.endElement();
    }

    @Override
    public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
        String value = new String(utf8, offset, length, UTF_8);
        if (kind == NodeKind.NAMESPACE) {
            open.element().prefixes().add(name.local());
            validation.send(checker -> checker.startPrefixMapping(name.local(), value));
        } else if (kind == NodeKind.ATTRIBUTE) {
            attributes.addAttribute(name.uri(), name.local(), name.toString(), "CDATA", value);
        } else {
            advance();
            if (kind == NodeKind.TEXT) {
                validation.send(checker -> checker.characters(value.toCharArray(), 0, value.length()));
            } else if (kind == NodeKind.INSTRUCTION) {
                validation.send(checker -> checker.processingInstruction(name.local(), value));
            }
        }
        out.leaf(kind, name, utf8, offset, length);
    }

    /** Throws the faults that only the whole document shows. */
    void finish() {
        validation.send(ContentHandler::endDocument);
    }

    private void advance() {
        if (inStartTag) {
            Name name = open.element().name();
            validation.send(checker -> checker.startElement(name.uri(), name.local(), name.toString(), attributes));
            attributes.clear();
            inStartTag = false;
        }
        place.setLineNumber(parser.getLineNumber());
        place.setColumnNumber(parser.getColumnNumber());
    }
}
