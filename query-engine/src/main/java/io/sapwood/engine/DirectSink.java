package io.sapwood.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.engine.execute.Sink;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.NewAttribute;
import io.sapwood.engine.plan.Plan.NewElement;
import io.sapwood.engine.plan.Plans;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Texts;
import io.sapwood.engine.xml.SubtreeWriter;
import io.sapwood.engine.xml.XmlWriter;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.path.PathDictionary;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.ma.arrays.ArrayItem;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;

/**
 * Writes the items of a plan as bytes, straight from the columns. It knows XQuery's rules for the content of constructed
 * elements, but for those of namespaces: see {@link #suits}.
 */
final class DirectSink implements Sink {

    private final Result result;
    private final ResultWriter items;
    private final XmlWriter xml;
    private @Nullable SubtreeWriter stored;

    /** The number of open constructed elements. */
    private int depth;

    /** The attributes of the innermost, for as long as it may get more. */
    private final List<Name> attributes = new ArrayList<>();

    private boolean inStartTag;
    private boolean afterAtom;

    DirectSink(Result result, ResultWriter items) {
        this.result = result;
        this.items = items;
        xml = items.xml();
    }

    /** Whether the plan constructs nothing that a namespace has to be declared for, or undeclared. */
    static boolean suits(Plan plan, boolean storedNamespaces) {
        return !Plans.any(
                plan,
                part -> part instanceof NewElement element
                        ? storedNamespaces
                                || !element.namespaces().isEmpty()
                                || !element.name().uri().isEmpty()
                        : part instanceof NewAttribute attribute && needsDeclaration(attribute.name()));
    }

    private static boolean needsDeclaration(Name name) {
        return !name.uri().isEmpty() && !name.prefix().equals("xml");
    }

    @Override
    public void startElement(NewElement element) {
        Name name = element.name();
        content();
        depth++;
        inStartTag = true;
        attributes.clear();
        items.enter("element");
        write(() -> xml.startElement(name.prefix(), name.local()));
    }

    @Override
    public void endElement() {
        content();
        depth--;
        write(xml::endElement);
        items.leave(null);
    }

    @Override
    public void attribute(Name name, Texts values, int index) {
        if (depth > 0) {
            attribute(name, values.bytes, values.start(index), values.length(index));
        } else {
            writeItem("attribute", values, index, name.toString());
        }
    }

    @Override
    public void text(Texts values, int index) {
        if (depth > 0) {
            text(values.bytes, values.start(index), values.length(index));
        } else {
            writeItem("text", values, index, null);
        }
    }

    @Override
    public void string(Texts values, int index) {
        if (depth > 0) {
            atom(values.bytes, values.start(index), values.length(index));
        } else {
            writeItem(values.isUntyped() ? "xs:untypedAtomic" : "xs:string", values, index, null);
        }
    }

    @Override
    public void node(ColumnTrees trees, int path, int index) {
        SubtreeWriter writer = stored == null ? new SubtreeWriter(trees.columns(), xml) : stored;
        stored = writer;
        NodeKind kind = trees.paths().kind(path);
        boolean markup = kind != NodeKind.TEXT && kind != NodeKind.ATTRIBUTE;
        if (depth == 0) {
            items.enter(path == PathDictionary.ROOT ? "document" : ResultWriter.typeOf(StoredNode.kindOf(kind)));
            write(() -> {
                if (markup) {
                    writer.write(path, index);
                } else {
                    ByteWriter value = writer.value(path, index);
                    result.value().write(value.array(), 0, value.size());
                }
            });
            items.leave(result.namesOrigins() && items.isOnPage() ? trees.node(path, index) : null);
        } else if (markup) {
            content();
            write(() -> writer.write(path, index));
        } else if (kind == NodeKind.TEXT) {
            ByteWriter value = writer.value(path, index);
            text(value.array(), 0, value.size());
        } else {
            ByteWriter value = writer.value(path, index);
            attribute(writer.name(), value.array(), 0, value.size());
        }
    }

    @Override
    public void item(Item item) {
        int kind = item instanceof NodeInfo node ? node.getNodeKind() : -1;
        if (depth > 0 && (item instanceof AtomicValue || kind == Type.TEXT || kind == Type.ATTRIBUTE)) {
            byte[] value = item.getStringValue().getBytes(UTF_8);
            if (kind == Type.ATTRIBUTE) {
                NodeInfo node = (NodeInfo) item;
                attribute(new Name(node.getPrefix(), node.getURI(), node.getLocalPart()), value, 0, value.length);
            } else if (kind == Type.TEXT) {
                text(value, 0, value.length);
            } else {
                atom(value, 0, value.length);
            }
        } else if (depth > 0 && item instanceof ArrayItem array) {
            array.members().forEach(member -> member.asIterable().forEach(this::item));
        } else if (depth > 0 && (kind < 0 || kind == Type.NAMESPACE)) {
            throw new Declined("an element gets a namespace or a function");
        } else {
            content();
            try {
                items.append(item, Loc.NONE, ReceiverOption.NONE);
            } catch (XPathException e) {
                throw new Declined(e);
            }
        }
    }

    private void attribute(Name name, byte[] utf8, int offset, int length) {
        if (!inStartTag || attributes.contains(name) || needsDeclaration(name)) {
            throw new Declined("an attribute comes late, twice, or with a namespace");
        }
        afterAtom = false;
        attributes.add(name);
        write(() -> xml.attribute(name.prefix(), name.local(), utf8, offset, length));
    }

    private void atom(byte[] utf8, int offset, int length) {
        if (afterAtom) {
            text(new byte[] {' '}, 0, 1);
        }
        text(utf8, offset, length);
        afterAtom = true;
    }

    private void text(byte[] utf8, int offset, int length) {
        afterAtom = false;
        if (length > 0) {
            inStartTag = false;
            write(() -> xml.text(utf8, offset, length));
        }
    }

    private void content() {
        inStartTag = false;
        afterAtom = false;
    }

    private void writeItem(String type, Texts values, int index, @Nullable String name) {
        try {
            if (result.startItem(type)) {
                result.value().write(values.bytes, values.start(index), values.length(index));
                result.endItem(name, null, 0);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void write(ResultWriter.Writing writing) {
        items.write(writing);
    }
}
