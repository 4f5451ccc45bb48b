package io.sapwood.engine.validate;

import java.util.function.Consumer;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.trans.XPathException;
import org.xml.sax.ContentHandler;

/** A compiled schema. Safe for any thread. */
public interface Schema {
    /** Takes the events of one document, and reports each fault as early as the schema's language allows. */
    ContentHandler checker(Consumer<Fault> faults);

    /** Checks a document node, or an element as if it were a document's. */
    default void check(NodeInfo node, Consumer<Fault> faults) throws XPathException {
        SaxEvents events = new SaxEvents(node);
        events.send(checker(fault -> faults.accept(new Fault(fault.message(), events.path(), 0, 0))));
    }
}
