package io.sapwood.engine.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.engine.guard.Allocations;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.guard.Stopped;
import io.sapwood.engine.xml.Namespaces;
import io.sapwood.model.block.Block;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.column.NodeCursor;
import io.sapwood.store.tree.Position;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.event.ReceiverOption;
import net.sf.saxon.expr.parser.Loc;
import net.sf.saxon.om.AttributeInfo;
import net.sf.saxon.om.AttributeMap;
import net.sf.saxon.om.CopyOptions;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NoNamespaceName;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.om.SequenceTool;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.str.BMPString;
import net.sf.saxon.str.StringTool;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Untyped;

/** What takes a pass over a whole subtree: its text and its copy. Neither recurses, so depth costs no stack. */
public final class Subtrees {
    /** Stored text grows no further than it is, so it may be longer than a computed string. */
    private static final long MAX_TEXT_BYTES = 3 * Allocations.PORTION_BYTES;

    private Subtrees() {}

    public static NamespaceUri uri(String uri) {
        return uri.isEmpty() ? NamespaceUri.NULL : NamespaceUri.of(uri);
    }

    /** Counting code points is free for a string that the JVM holds as Latin-1. */
    public static UnicodeString unicode(String text) {
        return text.codePointCount(0, text.length()) == text.length()
                ? BMPString.of(text)
                : StringTool.fromCharSequence(text);
    }

    static NamespaceMap namespaces(StoredTree tree, long element) {
        NamespaceMap map = NamespaceMap.emptyMap();
        for (Map.Entry<String, String> binding :
                Namespaces.inScope(tree.document(), element).entrySet()) {
            map = map.put(binding.getKey(), uri(binding.getValue()));
        }
        return map;
    }

    /** The string value of an element or the document node. */
    static String text(StoredTree tree, long node) {
        long first = Math.max(node, 0);
        long end = tree.subtreeEnd(node);
        if (end == first + 2 && tree.blockAt(first).block().is(Position.row(first) + 1, NodeKind.TEXT)) {
            return tree.blockAt(first).block().value(Position.row(first) + 1);
        }
        byte[] text = {};
        int length = 0;
        for (long from = first; from < end; from = Position.of(Position.ordinal(from) + 1, 0)) {
            Block block = tree.blockAt(from).block();
            int endRow = Position.ordinal(from) == Position.ordinal(end) ? Position.row(end) : block.size();
            int atMost = block.valueOffset(endRow) - block.valueOffset(Position.row(from));
            if ((long) length + atMost > MAX_TEXT_BYTES) {
                throw tooMuchText();
            }
            if (length + atMost > text.length) {
                text = Arrays.copyOf(text, length + Math.max(atMost, length / 2));
            }
            for (int row = Position.row(from); row < endRow; row++) {
                if (block.is(row, NodeKind.TEXT)) {
                    System.arraycopy(block.image(), block.valueOffset(row), text, length, block.valueLength(row));
                    length += block.valueLength(row);
                }
            }
        }
        return new String(text, 0, Allocations.chars(length), UTF_8);
    }

    /** The same from the columns, for a node of any kind. */
    static String text(ColumnTrees trees, long place) {
        ByteWriter text = new ByteWriter();
        if (!ColumnTrees.appendText(new NodeCursor(trees.columns()), place, text, MAX_TEXT_BYTES)) {
            throw tooMuchText();
        }
        return new String(text.array(), 0, Allocations.chars(text.size()), UTF_8);
    }

    private static Stopped tooMuchText() {
        return new Stopped(ErrorCode.QUERY_TOO_LARGE.error("The query takes the string value of a node with more than "
                + MAX_TEXT_BYTES + " bytes of text. Take its texts one by one, or give the server more memory."));
    }

    /** Sends an element, or the children of the document node. */
    static void copy(StoredTree tree, long node, Receiver out, int copyOptions, Location location)
            throws XPathException {
        boolean allNamespaces = CopyOptions.includes(copyOptions, CopyOptions.ALL_NAMESPACES);
        NamespaceMap outside =
                allNamespaces && node != Position.ROOT ? namespaces(tree, tree.parent(node)) : NamespaceMap.emptyMap();
        Deque<NamespaceMap> open = new ArrayDeque<>();
        long first = Math.max(node, 0);
        long end = tree.subtreeEnd(node);
        int top = tree.blockAt(first).block().depth(Position.row(first));
        for (long from = first; from < end; from = Position.of(Position.ordinal(from) + 1, 0)) {
            Guard.check();
            Block block = tree.blockAt(from).block();
            int endRow = Position.ordinal(from) == Position.ordinal(end) ? Position.row(end) : block.size();
            for (int row = Position.row(from); row < endRow; row++) {
                for (; open.size() > block.depth(row) - top; open.pop()) {
                    out.endElement();
                }
                switch (block.kind(row)) {
                    case ELEMENT -> {
                        NamespaceMap inherited = open.isEmpty() ? outside : open.getFirst();
                        NamespaceMap scope = allNamespaces ? declared(block, row, inherited) : used(block, row);
                        open.push(scope);

                        out.startElement(
                                nodeName(block.name(row)),
                                Untyped.getInstance(),
                                attributes(block, row),
                                scope,
                                location,
                                ReceiverOption.BEQUEATH_INHERITED_NAMESPACES_ONLY | ReceiverOption.NAMESPACE_OK);
                    }
                    case TEXT -> out.characters(unicode(block.value(row)), location, ReceiverOption.NONE);
                    case COMMENT -> out.comment(unicode(block.value(row)), location, ReceiverOption.NONE);
                    case INSTRUCTION ->
                        out.processingInstruction(
                                block.name(row).local(), unicode(block.value(row)), location, ReceiverOption.NONE);
                    case ATTRIBUTE, NAMESPACE -> {}
                }
            }
        }
        for (; !open.isEmpty(); open.pop()) {
            out.endElement();
        }
    }

    private static NamespaceMap declared(Block block, int element, NamespaceMap inherited) {
        NamespaceMap scope = inherited;
        for (int row = element + 1; row < block.size() && block.kind(row).inStartTag(); row++) {
            if (block.is(row, NodeKind.NAMESPACE)) {
                scope = scope.bind(block.name(row).local(), uri(block.value(row)));
            }
        }
        return scope;
    }

    private static NamespaceMap used(Block block, int element) {
        NamespaceMap scope = NamespaceMap.emptyMap();
        for (int row = element;
                row == element || (row < block.size() && block.kind(row).inStartTag());
                row++) {
            Name name = block.name(row);
            if (!name.uri().isEmpty() && !block.is(row, NodeKind.NAMESPACE)) {
                scope = scope.put(name.prefix(), uri(name.uri()));
            }
        }
        return scope;
    }

    private static AttributeMap attributes(Block block, int element) {
        List<AttributeInfo> attributes = new ArrayList<>();
        for (int row = element + 1; row < block.size() && block.kind(row).inStartTag(); row++) {
            if (block.is(row, NodeKind.ATTRIBUTE)) {
                attributes.add(new AttributeInfo(
                        nodeName(block.name(row)),
                        BuiltInAtomicType.UNTYPED_ATOMIC,
                        block.value(row),
                        Loc.NONE,
                        ReceiverOption.NOT_A_DUPLICATE));
            }
        }
        return SequenceTool.attributeMapFromList(attributes);
    }

    public static NodeName nodeName(Name name) {
        return name.uri().isEmpty()
                ? new NoNamespaceName(name.local())
                : new FingerprintedQName(name.prefix(), uri(name.uri()), name.local());
    }
}
