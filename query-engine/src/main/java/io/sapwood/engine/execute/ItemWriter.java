package io.sapwood.engine.execute;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.plan.Plan.NewAttribute;
import io.sapwood.engine.plan.Plan.NewElement;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Chain;
import io.sapwood.engine.vector.NodeSet;
import io.sapwood.engine.vector.Nodes;
import io.sapwood.engine.vector.Picked;
import io.sapwood.engine.vector.Strings;
import io.sapwood.engine.vector.Vector;

/** Writes the items of vectors to a sink, making no object for one that need have none. */
final class ItemWriter {
    private final Sink sink;

    ItemWriter(Sink sink) {
        this.sink = sink;
    }

    void write(Batch batch, int iteration) {
        Vector items = batch.items();
        for (int index = batch.from(iteration), end = batch.to(iteration); index < end; index++) {
            write(items, index);
        }
    }

    void write(Vector items, int index) {
        if (items instanceof Constructed constructed) {
            construct(constructed, index);
        } else if (items instanceof Nodes nodes) {
            sink.node(nodes.trees(), nodes.path(index), nodes.index(index));
        } else if (items instanceof Strings strings) {
            sink.string(strings.texts(), index);
        } else if (items instanceof NodeSet set) {
            write(set.plain(), index);
        } else if (items instanceof Picked picked) {
            write(picked.source(), picked.indexInSource(index));
        } else if (items instanceof Chain chain) {
            int part = chain.partOf(index);
            write(chain.part(part), index - chain.start(part));
        } else {
            sink.item(items.item(index));
        }
    }

    private void construct(Constructed nodes, int index) {
        Guard.check();
        if (nodes.constructor instanceof NewElement element) {
            sink.startElement(element);
            for (int part = 0; part < nodes.parts.size(); part++) {
                write(nodes.parts.get(part), index);
            }
            sink.endElement();
        } else if (nodes.constructor instanceof NewAttribute attribute) {
            sink.attribute(attribute.name(), ((Strings) nodes.parts.get(0).items()).texts(), index);
        } else {
            sink.text(((Strings) nodes.parts.get(0).items()).texts(), index);
        }
    }
}
