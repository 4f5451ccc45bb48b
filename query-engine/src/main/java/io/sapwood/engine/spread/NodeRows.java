package io.sapwood.engine.spread;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.execute.Execution;
import io.sapwood.engine.execute.Sink;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.NewElement;
import io.sapwood.engine.tree.Boundary;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredNode;
import io.sapwood.engine.tree.StoredTree;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Texts;
import io.sapwood.model.node.Name;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.Int64Value;
import org.jspecify.annotations.Nullable;

/** Nodes as they travel: for each document, a row with one cell of positions. Those are the same in every store. */
final class NodeRows implements Sink {
    /** Ends an evaluation that has given enough. */
    private static final class Enough extends Error {
        private static final long serialVersionUID = 1;

        Enough() {
            super(null, null, false, false);
        }
    }

    private final Map<String, List<AtomicValue>> byDocument = new HashMap<>();
    private final long wanted;
    private long taken;

    private NodeRows(long wanted) {
        this.wanted = wanted;
    }

    /** The first nodes of a plan from a boundary on. */
    static List<ShardRow> of(Execution execution, Plan plan, long wanted, @Nullable Boundary from) {
        NodeRows rows = new NodeRows(wanted);
        try {
            execution.write(plan, rows, wanted, from);
        } catch (Enough enough) {
            return rows.rows();
        }
        return rows.rows();
    }

    /** The first nodes of sorted rows, in document order. */
    static List<StoredNode> nodes(List<ShardRow> rows, Forest forest, long wanted) {
        List<StoredNode> nodes = new ArrayList<>();
        for (Iterator<ShardRow> each = rows.iterator(); each.hasNext() && nodes.size() < wanted; ) {
            ShardRow row = each.next();
            StoredTree tree = forest.open(
                    requireNonNull(forest.collection()).entry(row.document()).orElseThrow());
            row.cells().get(0).stream()
                    .mapToLong(position -> ((Int64Value) position).longValue())
                    .sorted()
                    .limit(wanted - nodes.size())
                    .forEach(position -> nodes.add(tree.node(position)));
        }
        return nodes;
    }

    static StoredNode stored(Item item) {
        if (item instanceof StoredNode node) {
            return node;
        }
        throw notStored();
    }

    private List<ShardRow> rows() {
        return byDocument.entrySet().stream()
                .map(each -> new ShardRow(each.getKey(), List.of(each.getValue())))
                .toList();
    }

    @Override
    public void item(Item item) {
        StoredNode node = stored(item);
        byDocument
                .computeIfAbsent(node.tree().document().name(), name -> new ArrayList<>())
                .add(Int64Value.makeIntegerValue(node.position()));
        if (Declined.unlessWithin(++taken, Pushdown.MAX_VALUES) == wanted) {
            throw new Enough();
        }
    }

    @Override
    public void node(ColumnTrees trees, int path, int index) {
        item(trees.node(path, index));
    }

    @Override
    public void startElement(NewElement element) {
        throw notStored();
    }

    @Override
    public void endElement() {
        throw notStored();
    }

    @Override
    public void attribute(Name name, Texts values, int index) {
        throw notStored();
    }

    @Override
    public void text(Texts values, int index) {
        throw notStored();
    }

    @Override
    public void string(Texts values, int index) {
        throw notStored();
    }

    private static Declined notStored() {
        return new Declined("only stored nodes can be sent");
    }
}
