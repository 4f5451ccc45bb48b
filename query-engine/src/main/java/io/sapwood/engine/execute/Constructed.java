package io.sapwood.engine.execute;

import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.NewAttribute;
import io.sapwood.engine.plan.Plan.NewElement;
import io.sapwood.engine.plan.Plan.NewText;
import io.sapwood.engine.sandbox.Sandbox;
import io.sapwood.engine.tree.Subtrees;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Items;
import io.sapwood.engine.vector.Picked;
import io.sapwood.engine.vector.Strings;
import io.sapwood.engine.vector.Vector;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.Controller;
import net.sf.saxon.event.Builder;
import net.sf.saxon.event.ComplexContentOutputter;
import net.sf.saxon.event.Outputter;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.util.Orphan;
import net.sf.saxon.type.Type;
import org.jspecify.annotations.Nullable;

/**
 * The nodes of one constructor, as the values that go into them. They are written from those values, and become trees only
 * if something looks at them.
 */
final class Constructed implements Vector {
    final Plan constructor;

    /** An element's content, or the one string of another node. */
    final List<Batch> parts;

    private final int size;
    private final Controller controller;
    private @Nullable List<NodeInfo> trees;

    private Constructed(Plan constructor, List<Batch> parts, int size, Controller controller) {
        this.constructor = constructor;
        this.parts = parts;
        this.size = size;
        this.controller = controller;
    }

    static Batch of(Plan constructor, List<Batch> values, int size, Controller controller) {
        List<Batch> parts = values.stream().map(Batch::tight).toList();
        if (constructor instanceof NewElement) {
            return Batch.singles(new Constructed(constructor, parts, size, controller));
        }
        Batch value = parts.get(0).dense();
        if (!value.hasCounts(constructor instanceof NewText ? 0 : 1, 1)
                || !(value.items() instanceof Strings || value.items().size() == 0)) {
            throw new Declined("a constructor's value is not one string");
        }
        return value.with(new Constructed(
                constructor,
                List.of(Batch.singles(value.items())),
                value.items().size(),
                controller));
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public Vector gather(int[] indexes) {
        return new Picked(this, indexes);
    }

    /** All are built at once, so that their document order is their order here. */
    @Override
    public synchronized Item item(int index) {
        if (trees == null) {
            List<NodeInfo> built = new ArrayList<>(Declined.unlessWithin(size, Items.MAX_SIZE / 8));
            for (int at = 0; at < size; at++) {
                built.add(constructor instanceof NewElement ? element(at) : leaf(at));
            }
            trees = built;
        }
        return trees.get(index);
    }

    private NodeInfo element(int index) {
        Builder builder = controller.makeBuilder();
        builder.setSystemId(Sandbox.BASE_URI);
        builder.setBaseURI(Sandbox.BASE_URI);
        builder.setTiming(false);
        Outputter out = new ComplexContentOutputter(builder);
        try {
            out.open();
            new ItemWriter(new SaxonSink(out)).write(this, index);
            out.close();
        } catch (XPathException e) {
            throw new Declined(e);
        }
        return builder.getCurrentRoot();
    }

    private NodeInfo leaf(int index) {
        Orphan node = new Orphan(controller.getConfiguration());
        node.setNodeKind(constructor instanceof NewText ? Type.TEXT : Type.ATTRIBUTE);
        node.setStringValue(parts.get(0).items().item(index).getUnicodeStringValue());
        if (constructor instanceof NewAttribute attribute) {
            node.setNodeName(Subtrees.nodeName(attribute.name()));
        }
        return node;
    }
}
