package io.sapwood.engine.tree;

import static java.util.Objects.requireNonNull;

import com.carrotsearch.hppc.BitMixer;
import io.sapwood.model.block.Block;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.wire.IdAttribute;
import io.sapwood.store.tree.Position;
import java.util.ArrayDeque;
import java.util.Deque;
import net.sf.saxon.event.Receiver;
import net.sf.saxon.om.AtomicSequence;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.CopyOptions;
import net.sf.saxon.om.NamespaceBinding;
import net.sf.saxon.om.NamespaceMap;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.TreeInfo;
import net.sf.saxon.pattern.NodePredicate;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.NamespaceNode;
import net.sf.saxon.tree.iter.AxisIterator;
import net.sf.saxon.tree.util.Navigator;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/** A position in a stored tree, as a node of Saxon's. Immutable. */
public final class StoredNode implements NodeInfo {
    static final long UNKNOWN_PLACE = -1;

    private final StoredTree tree;
    private final long position;
    private final int kind;

    /** Where the node is in the columns, if it has come from them. Its name and value are then read there. */
    private final long place;

    StoredNode(StoredTree tree, long position, int kind) {
        this(tree, position, kind, UNKNOWN_PLACE);
    }

    StoredNode(StoredTree tree, long position, int kind, long place) {
        this.place = place;
        this.tree = tree;
        this.position = position;
        this.kind = kind;
    }

    static int kindOf(Block block, int row) {
        return kindOf(block.kind(row));
    }

    /** The kind as Saxon numbers it. */
    public static int kindOf(NodeKind kind) {
        return switch (kind) {
            case ELEMENT -> Type.ELEMENT;
            case TEXT -> Type.TEXT;
            case ATTRIBUTE -> Type.ATTRIBUTE;
            case NAMESPACE -> Type.NAMESPACE;
            case COMMENT -> Type.COMMENT;
            case INSTRUCTION -> Type.PROCESSING_INSTRUCTION;
        };
    }

    long place() {
        return place;
    }

    public StoredTree tree() {
        return tree;
    }

    public long position() {
        return position;
    }

    @Override
    public TreeInfo getTreeInfo() {
        return tree;
    }

    @Override
    public int getNodeKind() {
        return kind;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof StoredNode node
                && position == node.position
                && tree.serial() == node.tree.serial()
                && tree.forest().equals(node.tree.forest());
    }

    @Override
    public int hashCode() {
        return BitMixer.mix(position + (tree.serial() << 16));
    }

    @Override
    public int compareOrder(NodeInfo other) {
        if (!(other instanceof StoredNode node)) {
            // A namespace node comes directly after its element.
            return compareOrder(other.getParent()) <= 0 ? -1 : 1;
        }
        if (!tree.forest().equals(node.tree.forest())) {
            return Long.compare(
                    tree.forest().documentNumber(), node.tree.forest().documentNumber());
        }
        return tree.serial() == node.tree.serial()
                ? Long.compare(position, node.position)
                : Forest.compareNames(getSystemId(), node.getSystemId());
    }

    @Override
    public void generateId(StringBuilder buffer) {
        buffer.append(tree.forest().idPrefix())
                .append('s')
                .append(tree.serial())
                .append('n')
                .append(tree.document().id(position));
    }

    /** The name of the document. */
    @Override
    public String getSystemId() {
        return tree.document().name();
    }

    @Override
    public void setSystemId(String systemId) {
        throw new UnsupportedOperationException("A stored node cannot be changed");
    }

    @Override
    public String getBaseURI() {
        Deque<String> bases = new ArrayDeque<>();
        for (NodeInfo node = this; node != null; node = node.getParent()) {
            String base = node.getAttributeValue(NamespaceUri.XML, "base");
            if (base != null && !base.isEmpty()) {
                bases.push(base);
            }
        }
        String resolved = tree.forest().absoluteUriOf(getSystemId());
        for (String base : bases) {
            resolved = DocumentUris.resolve(resolved, base);
        }
        return resolved;
    }

    @Override
    public Location saveLocation() {
        return this;
    }

    /** Names are compared as text, so that reading a document adds nothing to Saxon's pool of names. */
    @Override
    public boolean hasFingerprint() {
        return false;
    }

    @Override
    public int getFingerprint() {
        return getLocalPart().isEmpty()
                ? -1
                : getConfiguration().getNamePool().allocateFingerprint(getNamespaceUri(), getLocalPart());
    }

    @Override
    public String getLocalPart() {
        return name().local();
    }

    @Override
    public NamespaceUri getNamespaceUri() {
        return Subtrees.uri(name().uri());
    }

    @Override
    public String getPrefix() {
        return name().prefix();
    }

    @Override
    public String getDisplayName() {
        return name().toString();
    }

    @Override
    public String getStringValue() {
        if (place != UNKNOWN_PLACE) {
            return Subtrees.text(columns(), place);
        }
        return kind == Type.ELEMENT || kind == Type.DOCUMENT
                ? Subtrees.text(tree, position)
                : block().value(Position.row(position));
    }

    @Override
    public UnicodeString getUnicodeStringValue() {
        return Subtrees.unicode(getStringValue());
    }

    @Override
    public AtomicSequence atomize() {
        return kind == Type.COMMENT || kind == Type.PROCESSING_INSTRUCTION
                ? new StringValue(getUnicodeStringValue())
                : StringValue.makeUntypedAtomic(getUnicodeStringValue());
    }

    @Override
    public @Nullable StoredNode getParent() {
        if (kind == Type.DOCUMENT) {
            return null;
        }
        long parent = tree.parent(position);
        return new StoredNode(tree, parent, parent == Position.ROOT ? Type.DOCUMENT : Type.ELEMENT);
    }

    @Override
    public NodeInfo getRoot() {
        return tree.getRootNode();
    }

    @Override
    public boolean hasChildNodes() {
        return tree.document().contentStart(position) < tree.subtreeEnd(position);
    }

    @Override
    public AxisIterator iterateAxis(int axis, NodePredicate predicate) {
        return axis == AxisInfo.NAMESPACE && kind == Type.ELEMENT
                ? NamespaceNode.makeIterator(this, predicate)
                : Axes.iterate(this, axis, tree.forest().test(predicate));
    }

    @Override
    public @Nullable String getAttributeValue(NamespaceUri uri, String local) {
        if (kind == Type.ELEMENT) {
            Block block = block();
            for (int row = Position.row(position) + 1;
                    row < block.size() && block.kind(row).inStartTag();
                    row++) {
                Name name = block.name(row);
                if (name.local().equals(local)
                        && name.uri().equals(uri.toString())
                        && block.is(row, NodeKind.ATTRIBUTE)) {
                    return block.value(row);
                }
            }
        }
        return null;
    }

    @Override
    public boolean isId() {
        return kind == Type.ATTRIBUTE && (getDisplayName().equals("xml:id") || isDeclaredAs(false));
    }

    @Override
    public boolean isIdref() {
        return kind == Type.ATTRIBUTE && isDeclaredAs(true);
    }

    private boolean isDeclaredAs(boolean reference) {
        for (IdAttribute declared : tree.document().entry().head().getDoctype().getIdAttributesList()) {
            if (declared.getReference() == reference && declared.getName().equals(getDisplayName())) {
                return declared.getElementsCount() == 0
                        || declared.getElementsList()
                                .contains(requireNonNull(getParent()).getDisplayName());
            }
        }
        return false;
    }

    @Override
    public NamespaceBinding @Nullable [] getDeclaredNamespaces(NamespaceBinding[] buffer) {
        return kind == Type.ELEMENT
                ? Subtrees.namespaces(tree, position)
                        .getDifferences(Subtrees.namespaces(tree, tree.parent(position)), true)
                : null;
    }

    @Override
    public @Nullable NamespaceMap getAllNamespaces() {
        return kind == Type.ELEMENT ? Subtrees.namespaces(tree, position) : null;
    }

    @Override
    public void copy(Receiver out, int copyOptions, Location location) throws XPathException {
        if (kind == Type.DOCUMENT) {
            out.startDocument(CopyOptions.getStartDocumentProperties(copyOptions));
            Subtrees.copy(tree, position, out, copyOptions, location);
            out.endDocument();
        } else if (kind == Type.ELEMENT) {
            Subtrees.copy(tree, position, out, copyOptions, location);
        } else {
            Navigator.copy(this, out, copyOptions, location);
        }
    }

    private Block block() {
        return tree.blockAt(position).block();
    }

    private ColumnTrees columns() {
        return requireNonNull(tree.forest().columnTrees());
    }

    private Name name() {
        return kind == Type.DOCUMENT
                ? Name.NONE
                : place != UNKNOWN_PLACE ? columns().cursorAt(place).name() : block().name(Position.row(position));
    }
}
