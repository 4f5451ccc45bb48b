package io.sapwood.engine.vector;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.tree.ColumnTrees;
import io.sapwood.store.column.Column;
import io.sapwood.store.column.NodeCursor;
import java.util.Arrays;
import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;

/** The string values of stored nodes. Nothing is read until it is needed, and then each distinct value once. */
public final class Values implements Strings {
    private final Vector source;
    private final boolean untyped;
    private volatile @Nullable Texts texts;

    /** The nodes are {@link Nodes} or a {@link NodeSet}. */
    public Values(Vector nodes, boolean untyped) {
        source = nodes;
        this.untyped = untyped;
    }

    public Nodes nodes() {
        return (Nodes) source.plain();
    }

    /** The nodes, if they are known as a set. */
    public @Nullable NodeSet set() {
        return source instanceof NodeSet set ? set : null;
    }

    @Override
    public int size() {
        return source.size();
    }

    @Override
    public Vector gather(int[] indexes) {
        Texts known = texts;
        return known == null ? new Values(source.gather(indexes), untyped) : known.gather(indexes);
    }

    @Override
    public Item item(int index) {
        Texts known = texts;
        return known != null
                ? known.item(index)
                : gather(new int[] {index}).plain().item(0);
    }

    @Override
    public @Nullable Coded coded() {
        return texts().coded();
    }

    @Override
    public Texts plain() {
        return texts();
    }

    @Override
    public boolean isUntyped() {
        return untyped;
    }

    @Override
    public Strings as(boolean asUntyped) {
        Texts known = texts;
        return known == null ? new Values(source, asUntyped) : known.as(asUntyped);
    }

    @Override
    public Texts texts() {
        Texts known = texts;
        if (known == null) {
            Texts.Builder builder = new Texts.Builder(Math.min(size(), 1_024));
            int[] codes = new int[size()];
            for (Nodes.Group group : nodes().byPath()) {
                group.scatter(read(group.path(), group.indexes(), builder), codes);
            }
            known = builder.build(codes, untyped);
            texts = known;
        }
        return known;
    }

    @Override
    public double[] numbers(boolean strict) {
        Nodes nodes = nodes();
        double[] numbers = new double[size()];
        for (Nodes.Group group : nodes.byPath()) {
            Column column = nodes.trees().ownValues(group.path());
            double[] own = column != null && column.isNumbers()
                    ? column.numbers(group.indexes())
                    : new Values(new Nodes(nodes.trees(), group.path(), group.indexes()), true)
                            .texts()
                            .numbers(strict);
            if (group.members() == null) {
                return own;
            }
            for (int i = 0; i < own.length; i++) {
                numbers[group.members()[i]] = own[i];
            }
        }
        return numbers;
    }

    /** Adds the distinct values of some nodes to the builder, and gives the number there of each node's. */
    private int[] read(int path, int[] indexes, Texts.Builder builder) {
        ColumnTrees trees = nodes().trees();
        int first = builder.size();
        int valuePath = trees.valuePath(path);
        if (valuePath < 0) {
            NodeCursor cursor = new NodeCursor(trees.columns());
            for (long place : trees.columns().column(path).places(indexes)) {
                if (!ColumnTrees.appendText(cursor, place, builder.out, Declined.MAX_BYTES)) {
                    Declined.unlessWithin(Long.MAX_VALUE, Declined.MAX_BYTES);
                }
                builder.end();
            }
            return Indexes.range(first, builder.size());
        }
        Column column = trees.columns().column(valuePath);
        int empty = column.codeCount();
        IntArrayList distinct = new IntArrayList();
        int[] numbers = Indexes.renumber(
                valuePath == path || column.isOneEach() ? column.codes(indexes) : codesOfTexts(column, indexes),
                distinct);
        for (int i = 0; i < distinct.size(); i++) {
            if (distinct.get(i) != empty) {
                column.appendValue(distinct.get(i), builder.out);
            }
            builder.end();
        }
        for (int i = 0; first > 0 && i < numbers.length; i++) {
            numbers[i] += first;
        }
        return numbers;
    }

    /** The code of each element's only text, or one past the last code if it has none. */
    private static int[] codesOfTexts(Column texts, int[] elements) {
        int[] from = elements.clone();
        int[] to = Nodes.successors(elements);
        texts.narrow(from, to);
        int present = 0;
        int[] found = new int[elements.length];
        for (int i = 0; i < elements.length; i++) {
            if (from[i] < to[i]) {
                found[present++] = from[i];
            }
        }
        int[] codes = texts.codes(Arrays.copyOf(found, present));
        for (int i = 0, next = 0; i < elements.length; i++) {
            found[i] = from[i] < to[i] ? codes[next++] : texts.codeCount();
        }
        return found;
    }
}
