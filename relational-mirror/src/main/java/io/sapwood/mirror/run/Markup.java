package io.sapwood.mirror.run;

import io.sapwood.engine.xml.XmlWriter;
import io.sapwood.mirror.table.PathTable;
import io.sapwood.model.node.Name;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import net.sf.saxon.event.Outputter;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.str.StringView;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Untyped;

/** Takes the nodes of a rebuilt subtree, in document order. */
interface Markup {
    /** A node that has no children. A namespace declaration's local name is its prefix. */
    record Leaf(PathTable.Kind kind, Name name, String value) {}

    /** The tag holds its namespace declarations and attributes. */
    void startElement(Name name, List<Leaf> tag) throws IOException, XPathException;

    void endElement() throws IOException, XPathException;

    void leaf(Leaf leaf) throws IOException, XPathException;

    /** Writes XML, as the native engine writes a stored node. */
    record Written(XmlWriter xml) implements Markup {
        @Override
        public void startElement(Name name, List<Leaf> tag) throws IOException {
            xml.startElement(name.prefix(), name.local());
            for (Leaf leaf : tag) {
                leaf(leaf);
            }
        }

        @Override
        public void endElement() throws IOException {
            xml.endElement();
        }

        @Override
        public void leaf(Leaf leaf) throws IOException {
            switch (leaf.kind()) {
                case NAMESPACE -> xml.namespace(leaf.name().local(), leaf.value());
                case ATTRIBUTE ->
                    xml.attribute(leaf.name().prefix(), leaf.name().local(), leaf.value());
                case COMMENT -> xml.comment(leaf.value());
                case PROCESSING_INSTRUCTION -> xml.instruction(leaf.name().local(), leaf.value());
                default -> xml.text(leaf.value());
            }
        }
    }

    /** Copies into a constructed element. */
    record Copied(Outputter out, Deque<NamespaceMap> scopes) implements Markup {
        Copied(Outputter out) {
            this(out, new ArrayDeque<>(List.of(NamespaceMap.emptyMap())));
        }

        @Override
        public void startElement(Name name, List<Leaf> tag) throws XPathException {
            NamespaceMap scope = scopes.getFirst();
            List<AttributeInfo> attributes = new ArrayList<>();
            for (Leaf leaf : tag) {
                if (leaf.kind() == PathTable.Kind.NAMESPACE) {
                    scope = scope.bind(leaf.name().local(), NamespaceUri.of(leaf.value()));
                } else {
                    attributes.add(new AttributeInfo(
                            nodeName(leaf.name()),
                            BuiltInAtomicType.UNTYPED_ATOMIC,
                            leaf.value(),
                            Loc.NONE,
                            ReceiverOption.NOT_A_DUPLICATE));
                }
            }
            scopes.push(scope);
            out.startElement(
                    nodeName(name),
                    Untyped.getInstance(),
                    SequenceTool.attributeMapFromList(attributes),
                    scope,
                    Loc.NONE,
                    ReceiverOption.BEQUEATH_INHERITED_NAMESPACES_ONLY | ReceiverOption.NAMESPACE_OK);
        }

        @Override
        public void endElement() throws XPathException {
            scopes.pop();
            out.endElement();
        }

        @Override
        public void leaf(Leaf leaf) throws XPathException {
            switch (leaf.kind()) {
                case ATTRIBUTE ->
                    out.attribute(
                            nodeName(leaf.name()),
                            BuiltInAtomicType.UNTYPED_ATOMIC,
                            leaf.value(),
                            Loc.NONE,
                            ReceiverOption.NONE);
                case COMMENT -> out.comment(StringView.of(leaf.value()), Loc.NONE, ReceiverOption.NONE);
                case PROCESSING_INSTRUCTION ->
                    out.processingInstruction(
                            leaf.name().local(), StringView.of(leaf.value()), Loc.NONE, ReceiverOption.NONE);
                default -> out.characters(StringView.of(leaf.value()), Loc.NONE, ReceiverOption.NONE);
            }
        }

        static NodeName nodeName(Name name) {
            return new FingerprintedQName(name.prefix(), NamespaceUri.of(name.uri()), name.local());
        }
    }
}
