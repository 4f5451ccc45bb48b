package io.sapwood.ingest.xml;

import io.sapwood.ingest.limit.Limit;
import io.sapwood.ingest.limit.Limits;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import org.xml.sax.helpers.LocatorImpl;

/** Takes the nodes that stand for JSON or CSV, under the limits that XML has. */
final class DataNodes {
    private static final long BYTES_PER_LEVEL = 128;

    private final NodeSink sink;
    private final Limits limits;
    private final Meter meter;
    private final Utf8Value value = new Utf8Value();
    private final LocatorImpl place = new LocatorImpl();
    private int depth;

    DataNodes(NodeSink sink, Limits limits, Meter meter) {
        this.sink = sink;
        this.limits = limits;
        this.meter = meter;
        meter.watch(() -> value.heapBytes() + BYTES_PER_LEVEL * depth);
        if (sink instanceof PlacedSink placed) {
            placed.readFrom(place);
        }
    }

    /** Says where in the input the next nodes are. */
    void at(int line, int column) {
        place.setLineNumber(line);
        place.setColumnNumber(column);
    }

    /** The number of open elements. */
    int depth() {
        return depth;
    }

    void start(Name name) {
        limits.check(Limit.DEPTH, ++depth);
        sink.startElement(name);
    }

    void leaf(NodeKind kind, Name name, String text) {
        value.append(text);
        limits.check(Limit.TEXT_BYTES, value.length());
        value.emit(sink, kind, name);
    }

    void text(String text) {
        if (!text.isEmpty()) {
            leaf(NodeKind.TEXT, Name.NONE, text);
        }
    }

    void end() {
        depth--;
        sink.endElement();
        meter.event();
    }
}
