package io.sapwood.engine.execute;

import io.sapwood.engine.plan.Plan.NewElement;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.engine.tree.Subtrees;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Nodes;
import io.sapwood.engine.vector.Texts;
import io.sapwood.engine.vector.Values;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import java.util.HashMap;
import java.util.Map;
import net.sf.saxon.event.Outputter;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Untyped;

/** Hands everything to Saxon, which knows all the rules for the namespaces of constructed nodes. */
public final class SaxonSink implements Sink {
    private interface Event {
        void send() throws XPathException;
    }

    private final Outputter out;
    private final Map<Name, NodeName> names = new HashMap<>();
    private int depth;

    public SaxonSink(Outputter out) {
        this.out = out;
    }

    @Override
    public void startElement(NewElement element) {
        int options = ReceiverOption.ALL_NAMESPACES | (element.inherits() ? 0 : ReceiverOption.REFUSE_NAMESPACES);
        depth++;
        send(() -> {
            out.startElement(
                    names.computeIfAbsent(element.name(), Subtrees::nodeName),
                    Untyped.getInstance(),
                    Loc.NONE,
                    options);
            for (Map.Entry<String, String> binding : element.namespaces().entrySet()) {
                out.namespace(binding.getKey(), Subtrees.uri(binding.getValue()), ReceiverOption.NONE);
            }
        });
    }

    @Override
    public void endElement() {
        depth--;
        send(out::endElement);
    }

    @Override
    public void attribute(Name name, Texts values, int index) {
        send(() -> out.attribute(
                names.computeIfAbsent(name, Subtrees::nodeName),
                BuiltInAtomicType.UNTYPED_ATOMIC,
                values.string(index),
                Loc.NONE,
                ReceiverOption.REJECT_DUPLICATES));
    }

    @Override
    public void text(Texts values, int index) {
        send(() -> out.characters(Subtrees.unicode(values.string(index)), Loc.NONE, ReceiverOption.NONE));
    }

    @Override
    public void string(Texts values, int index) {
        item(values.item(index));
    }

    @Override
    public void node(ColumnTrees trees, int path, int index) {
        if (depth > 0 && trees.paths().kind(path) == NodeKind.TEXT) {
            text(new Values(new Nodes(trees, path, new int[] {index}), true).texts(), 0);
        } else {
            item(trees.node(path, index));
        }
    }

    @Override
    public void item(Item item) {
        send(() -> out.append(item, Loc.NONE, ReceiverOption.ALL_NAMESPACES));
    }

    private static void send(Event event) {
        try {
            event.send();
        } catch (XPathException e) {
            throw new Declined(e);
        }
    }
}
