package io.sapwood.engine;

import io.sapwood.engine.xml.Utf8Buffer;
import java.io.IOException;
import net.sf.saxon.event.ComplexContentOutputter;
import net.sf.saxon.event.Outputter;
import net.sf.saxon.event.PipelineConfiguration;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** Where an {@link Evaluator} puts the items of its result. Once the page is full, a method ends the evaluation. */
public final class Output {
    private final Result result;
    private final Outputter events;

    /** Writes the value of an item. */
    public interface Value {
        void writeTo(Utf8Buffer out) throws IOException, XPathException;
    }

    Output(PipelineConfiguration pipe, Result result) throws XPathException {
        this.result = result;
        events = new ComplexContentOutputter(new ResultWriter(pipe, result));
        events.open();
    }

    /** Takes atomic values, and constructed nodes with all that is copied into them. */
    public Outputter events() {
        return events;
    }

    /**
     * Adds a stored node as an item. Its value is asked for only if it is on the page.
     *
     * @param name that of an attribute
     */
    public void stored(String type, @Nullable String name, String document, long node, Value value)
            throws IOException, XPathException {
        if (result.startItem(type)) {
            value.writeTo(result.value());
            result.endItem(name, document, node);
        }
    }
}
