package io.sapwood.engine.tree;

import io.sapwood.engine.guard.Guard;
import io.sapwood.model.block.Block;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import net.sf.saxon.Configuration;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.NoElementsSpaceStrippingRule;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.om.SpaceStrippingRule;
import net.sf.saxon.om.TreeInfo;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.tree.iter.AxisIterator;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.Whitespace;
import org.jspecify.annotations.Nullable;

/** A stored document as a tree of Saxon's, for one query. Safe for the threads of that query. */
public final class StoredTree implements TreeInfo {
    private static final int MAX_RECENT_BLOCKS = 128;

    /** The threads that are running a stylesheet. */
    private static final Set<Thread> NUMBERING_APART = ConcurrentHashMap.newKeySet();

    /** A span of one thread in which stored trees have different numbers. */
    public interface Numbering extends AutoCloseable {
        @Override
        void close();
    }

    private record Recent(int ordinal, StoredBlock block) {}

    private final Forest forest;
    private final StoredDocument document;

    /** Nodes hold no block, or a sorted sequence would pin its whole document. This spares them the look-up. */
    private final @Nullable Recent[] recent;

    private @Nullable Map<String, Object> userData;
    private @Nullable Map<String, Long> elementsById;

    StoredTree(Forest forest, StoredDocument document) {
        this.forest = forest;
        this.document = document;
        recent = new Recent[Integer.highestOneBit(Math.min(2 * document.blockCount() - 1, MAX_RECENT_BLOCKS))];
    }

    /** XSLT finds the index of a key by its document's number. Documents are then in the order in which they were first met. */
    public static Numbering numberApart() {
        Thread thread = Thread.currentThread();
        return NUMBERING_APART.add(thread) ? () -> NUMBERING_APART.remove(thread) : () -> {};
    }

    public StoredDocument document() {
        return document;
    }

    /** The document's name, after that of its collection if that is not the query's own. */
    public String uri() {
        return forest.uriOf(document.name());
    }

    public long serial() {
        return document.entry().serial();
    }

    public StoredNode node(long position) {
        return position == Position.ROOT
                ? new StoredNode(this, position, Type.DOCUMENT)
                : new StoredNode(
                        this, position, StoredNode.kindOf(blockAt(position).block(), Position.row(position)));
    }

    /** The block that holds a node other than the document node. */
    public StoredBlock blockAt(long position) {
        int ordinal = Position.ordinal(position);
        Recent known = recent[ordinal & (recent.length - 1)];
        return known != null && known.ordinal() == ordinal ? known.block() : fetch(ordinal);
    }

    /** The number of the node's path in the collection's dictionary. */
    public int path(long position) {
        return position == Position.ROOT
                ? PathDictionary.ROOT
                : blockAt(position).path(Position.row(position));
    }

    /** As {@link StoredDocument#subtreeEnd}, and quicker where the subtree ends in its own block. */
    public long subtreeEnd(long position) {
        if (position != Position.ROOT) {
            Block block = blockAt(position).block();
            int end = block.end(Position.row(position));
            if (end < block.size()) {
                return Position.of(Position.ordinal(position), end);
            }
        }
        return document.subtreeEnd(position);
    }

    /** As {@link StoredDocument#parent}, and quicker where the parent is in the same block. */
    public long parent(long position) {
        int row = position == Position.ROOT
                ? Block.NONE
                : blockAt(position).block().parent(Position.row(position));
        return row == Block.NONE ? document.parent(position) : Position.of(Position.ordinal(position), row);
    }

    @Override
    public StoredNode getRootNode() {
        return node(Position.ROOT);
    }

    @Override
    public Configuration getConfiguration() {
        return forest.configuration();
    }

    @Override
    public long getDocumentNumber() {
        return NUMBERING_APART.isEmpty() || !NUMBERING_APART.contains(Thread.currentThread())
                ? forest.documentNumber()
                : forest.documentNumber(serial());
    }

    @Override
    public synchronized @Nullable NodeInfo selectID(String id, boolean getParent) {
        if (elementsById == null) {
            elementsById = new HashMap<>();
            AxisIterator elements = getRootNode().iterateAxis(AxisInfo.DESCENDANT, NodeKindTest.ELEMENT);
            for (NodeInfo element = elements.next(); element != null; element = elements.next()) {
                AxisIterator attributes = element.iterateAxis(AxisInfo.ATTRIBUTE);
                for (NodeInfo attribute = attributes.next(); attribute != null; attribute = attributes.next()) {
                    if (attribute.isId()) {
                        elementsById.putIfAbsent(
                                Whitespace.trim(attribute.getStringValue()), ((StoredNode) element).position());
                    }
                }
            }
        }
        Long position = elementsById.get(id);
        return position == null ? null : node(position);
    }

    @Override
    public Iterator<String> getUnparsedEntityNames() {
        return Collections.emptyIterator();
    }

    @Override
    public String @Nullable [] getUnparsedEntity(String name) {
        return null;
    }

    @Override
    public void setSpaceStrippingRule(SpaceStrippingRule rule) {
        throw new UnsupportedOperationException("A stored tree cannot be stripped");
    }

    @Override
    public SpaceStrippingRule getSpaceStrippingRule() {
        return NoElementsSpaceStrippingRule.getInstance();
    }

    @Override
    public synchronized void setUserData(String key, Object value) {
        if (userData == null) {
            userData = new HashMap<>();
        }
        userData.put(key, value);
    }

    @Override
    public synchronized @Nullable Object getUserData(String key) {
        return userData == null ? null : userData.get(key);
    }

    public Forest forest() {
        return forest;
    }

    private StoredBlock fetch(int ordinal) {
        Guard.check();
        StoredBlock block = document.block(ordinal);
        recent[ordinal & (recent.length - 1)] = new Recent(ordinal, block);
        return block;
    }
}
