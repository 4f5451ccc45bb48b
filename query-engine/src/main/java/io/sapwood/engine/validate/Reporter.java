package io.sapwood.engine.validate;

import java.util.function.Consumer;
import org.xml.sax.ErrorHandler;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/** Hands SAX's errors on as faults. */
record Reporter(Consumer<Fault> faults) implements ErrorHandler {
    /** Stops at the first. */
    static final ErrorHandler STRICT = new DefaultHandler() {
        @Override
        public void error(SAXParseException error) throws SAXParseException {
            throw error;
        }
    };

    @Override
    public void warning(SAXParseException warning) {}

    @Override
    public void error(SAXParseException error) {
        faults.accept(new Fault(
                String.valueOf(error.getMessage()),
                "",
                Math.max(error.getLineNumber(), 0),
                Math.max(error.getColumnNumber(), 0)));
    }

    @Override
    public void fatalError(SAXParseException error) {
        error(error);
    }
}
