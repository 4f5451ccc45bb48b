package io.sapwood.engine.vector;

import com.carrotsearch.hppc.IntArrayList;
import net.sf.saxon.om.Item;

/** Some items of a vector that is costly to copy, or whose items have an identity. */
public final class Picked implements Vector {
    private final Vector source;
    private final int[] indexes;

    public Picked(Vector source, int[] indexes) {
        this.source = source;
        this.indexes = indexes;
    }

    public Vector source() {
        return source;
    }

    public int indexInSource(int index) {
        return indexes[index];
    }

    @Override
    public int size() {
        return indexes.length;
    }

    @Override
    public Vector gather(int[] chosen) {
        return new Picked(source, Indexes.gather(indexes, chosen));
    }

    @Override
    public Item item(int index) {
        return source.item(indexes[index]);
    }

    @Override
    public Coded coded() {
        IntArrayList used = new IntArrayList();
        int[] codes = Indexes.renumber(indexes, used);
        return new Coded(codes, new Picked(source, used.toArray()));
    }
}
