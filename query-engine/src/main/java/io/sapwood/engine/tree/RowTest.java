package io.sapwood.engine.tree;

import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.tree.Position;
import net.sf.saxon.pattern.AnyNodeTest;
import net.sf.saxon.pattern.NameTest;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.pattern.NodePredicate;
import org.jspecify.annotations.Nullable;

/** A node test of Saxon's as a test of rows, so that a node is made only for a row that is likely to pass. Immutable. */
final class RowTest {
    private static final int ANY_NAME = -2;
    private static final int ANY_KIND = -1;

    private final NodePredicate predicate;
    private final int kinds;
    private final int nameId;
    private final boolean exact;

    private RowTest(NodePredicate predicate, int kinds, int nameId, boolean exact) {
        this.predicate = predicate;
        this.kinds = kinds;
        this.nameId = nameId;
        this.exact = exact;
    }

    static RowTest of(NodePredicate predicate) {
        if (predicate instanceof NodeKindTest kind) {
            return new RowTest(predicate, 1 << kind.getNodeKind(), ANY_NAME, true);
        }
        return new RowTest(predicate, ANY_KIND, ANY_NAME, predicate instanceof AnyNodeTest);
    }

    static RowTest of(NameTest test, PathDictionary paths) {
        int nameId = paths.findName(test.getNamespaceURI().toString(), test.getLocalPart());
        return new RowTest(test, 1 << test.getNodeKind(), nameId, true);
    }

    boolean isFor(NameTest test) {
        return predicate instanceof NameTest own
                && own.getFingerprint() == test.getFingerprint()
                && own.getNodeKind() == test.getNodeKind();
    }

    /** The row's node if it passes. */
    @Nullable
    StoredNode match(StoredTree tree, StoredBlock block, long position) {
        int row = Position.row(position);
        if (nameId != ANY_NAME && block.nameId(row) != nameId) {
            return null;
        }
        int kind = StoredNode.kindOf(block.block(), row);
        if ((kinds & 1 << kind) == 0) {
            return null;
        }
        StoredNode node = new StoredNode(tree, position, kind);
        return exact || predicate.test(node) ? node : null;
    }

    boolean passes(StoredNode node) {
        return node.position() == Position.ROOT
                ? predicate.test(node)
                : match(node.tree(), node.tree().blockAt(node.position()), node.position()) != null;
    }
}
