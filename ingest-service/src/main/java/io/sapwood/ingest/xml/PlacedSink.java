package io.sapwood.ingest.xml;

import io.sapwood.model.node.NodeSink;
import org.xml.sax.Locator;

/** A sink that wants to know where in the input its nodes are. */
public interface PlacedSink extends NodeSink {
    /** Called before the first node. The locator gives the start of what the parser has read last. */
    void readFrom(Locator parser);
}
