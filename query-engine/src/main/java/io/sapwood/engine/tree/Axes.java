package io.sapwood.engine.tree;

import io.sapwood.engine.guard.Guard;
import io.sapwood.model.block.Block;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.tree.Position;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.NodeInfo;
import net.sf.saxon.tree.iter.AxisIterator;
import net.sf.saxon.tree.iter.EmptyIterator;
import net.sf.saxon.tree.iter.PrependAxisIterator;
import net.sf.saxon.tree.iter.SingleNodeIterator;
import net.sf.saxon.type.Type;
import org.jspecify.annotations.Nullable;

/** The axes of a stored node, by plain navigation over the rows of its blocks. */
final class Axes {
    private Axes() {}

    static AxisIterator iterate(StoredNode node, int axis, RowTest test) {
        Guard.check();
        StoredTree tree = node.tree();
        long at = node.position();
        int kind = node.getNodeKind();
        boolean hasSiblings = kind != Type.DOCUMENT && kind != Type.ATTRIBUTE;
        return switch (axis) {
            case AxisInfo.SELF -> only(node, test);
            case AxisInfo.PARENT -> only(node.getParent(), test);
            case AxisInfo.ANCESTOR -> new Upward(node.getParent(), test);
            case AxisInfo.ANCESTOR_OR_SELF -> new Upward(node, test);
            case AxisInfo.ATTRIBUTE -> kind == Type.ELEMENT ? new Attributes(tree, at, test) : EmptyIterator.ofNodes();
            case AxisInfo.CHILD -> new Forward(tree, at + 1, tree.subtreeEnd(at), test, true);
            case AxisInfo.DESCENDANT -> new Forward(tree, at + 1, tree.subtreeEnd(at), test, false);
            case AxisInfo.DESCENDANT_OR_SELF -> {
                AxisIterator below = new Forward(tree, at + 1, tree.subtreeEnd(at), test, false);
                yield test.passes(node) ? new PrependAxisIterator(node, below) : below;
            }
            case AxisInfo.FOLLOWING ->
                new Forward(tree, tree.subtreeEnd(at), tree.document().end(), test, false);
            case AxisInfo.FOLLOWING_SIBLING ->
                hasSiblings
                        ? new Forward(tree, tree.subtreeEnd(at), tree.subtreeEnd(tree.parent(at)), test, true)
                        : EmptyIterator.ofNodes();
            case AxisInfo.PRECEDING_SIBLING ->
                hasSiblings ? new PrecedingSiblings(tree, at, test) : EmptyIterator.ofNodes();
            case AxisInfo.PRECEDING -> new Preceding(tree, at, test, false);
            case AxisInfo.PRECEDING_OR_ANCESTOR -> new Preceding(tree, at, test, true);
            case AxisInfo.NAMESPACE -> EmptyIterator.ofNodes();
            default -> throw new IllegalArgumentException("There is no axis " + axis);
        };
    }

    private static AxisIterator only(@Nullable StoredNode node, RowTest test) {
        return node != null && test.passes(node) ? SingleNodeIterator.makeIterator(node) : EmptyIterator.ofNodes();
    }

    private static final class Upward implements AxisIterator {
        private final RowTest test;
        private @Nullable StoredNode next;

        Upward(@Nullable StoredNode first, RowTest test) {
            this.test = test;
            next = first;
        }

        @Override
        public @Nullable NodeInfo next() {
            while (next != null) {
                StoredNode node = next;
                next = node.getParent();
                if (test.passes(node)) {
                    return node;
                }
            }
            return null;
        }
    }

    private static final class Attributes implements AxisIterator {
        private final StoredTree tree;
        private final StoredBlock block;
        private final RowTest test;
        private long at;

        Attributes(StoredTree tree, long element, RowTest test) {
            this.tree = tree;
            this.test = test;
            block = tree.blockAt(element);
            at = element;
        }

        @Override
        public @Nullable NodeInfo next() {
            while (Position.row(at) + 1 < block.size()
                    && block.block().kind(Position.row(at) + 1).inStartTag()) {
                at++;
                StoredNode node =
                        block.block().is(Position.row(at), NodeKind.ATTRIBUTE) ? test.match(tree, block, at) : null;
                if (node != null) {
                    return node;
                }
            }
            return null;
        }
    }

    /** The nodes of a range, or only its outermost ones. The range may start one past the last row of a block. */
    private static final class Forward implements AxisIterator {
        private final StoredTree tree;
        private final long end;
        private final RowTest test;
        private final boolean outermost;
        private long at;

        Forward(StoredTree tree, long from, long end, RowTest test, boolean outermost) {
            this.tree = tree;
            this.end = end;
            this.test = test;
            this.outermost = outermost;
            at = from;
        }

        @Override
        public @Nullable NodeInfo next() {
            while (at < end) {
                StoredBlock stored = tree.blockAt(at);
                Block block = stored.block();
                long base = at - Position.row(at);
                long endInBlock = Math.min(end, base + block.size());
                while (at < endInBlock) {
                    long position = at;
                    int row = Position.row(position);
                    if (!outermost) {
                        at++;
                    } else if (block.end(row) < block.size()) {
                        at = base + block.end(row);
                    } else {
                        at = tree.subtreeEnd(position);
                    }
                    StoredNode node = block.kind(row).inStartTag() ? null : test.match(tree, stored, position);
                    if (node != null) {
                        return node;
                    }
                }
                if (at == base + block.size()) {
                    at = Position.of(Position.ordinal(base) + 1, 0);
                }
            }
            return null;
        }
    }

    private static final class PrecedingSiblings implements AxisIterator {
        private final StoredTree tree;
        private final RowTest test;
        private final int depth;
        private long at;

        PrecedingSiblings(StoredTree tree, long node, RowTest test) {
            this.tree = tree;
            this.test = test;
            depth = tree.document().depth(node);
            at = node;
        }

        @Override
        public @Nullable NodeInfo next() {
            while (at != Position.ROOT) {
                at = tree.document().previousAtOrAbove(at, depth);
                if (tree.document().depth(at) < depth
                        || tree.document().kind(at).inStartTag()) {
                    at = Position.ROOT;
                } else {
                    StoredNode node = test.match(tree, tree.blockAt(at), at);
                    if (node != null) {
                        return node;
                    }
                }
            }
            return null;
        }
    }

    /** Walks back row by row. A row is an ancestor if it is shallower than every row after it up to the start. */
    private static final class Preceding implements AxisIterator {
        private final StoredTree tree;
        private final RowTest test;
        private final boolean withAncestors;
        private int leastDepth;
        private long at;

        Preceding(StoredTree tree, long node, RowTest test, boolean withAncestors) {
            this.tree = tree;
            this.test = test;
            this.withAncestors = withAncestors;
            leastDepth = tree.document().depth(node);
            at = node;
        }

        @Override
        public @Nullable NodeInfo next() {
            while (at != Position.ROOT) {
                at = tree.document().previous(at);
                if (at == Position.ROOT) {
                    return withAncestors && test.passes(tree.getRootNode()) ? tree.getRootNode() : null;
                }
                StoredBlock block = tree.blockAt(at);
                int depth = block.block().depth(Position.row(at));
                boolean wanted = (withAncestors || depth >= leastDepth)
                        && !block.block().kind(Position.row(at)).inStartTag();
                leastDepth = Math.min(leastDepth, depth);
                StoredNode node = wanted ? test.match(tree, block, at) : null;
                if (node != null) {
                    return node;
                }
            }
            return null;
        }
    }
}
