package io.sapwood.engine.vector;

import net.sf.saxon.om.Item;
import net.sf.saxon.value.Int64Value;

/** Values of type {@code xs:integer} that fit in 64 bits. */
public final class Longs implements Vector {
    public final long[] values;

    public Longs(long[] values) {
        this.values = values;
    }

    @Override
    public int size() {
        return values.length;
    }

    @Override
    public Longs gather(int[] indexes) {
        long[] gathered = new long[indexes.length];
        for (int i = 0; i < indexes.length; i++) {
            gathered[i] = values[indexes[i]];
        }
        return new Longs(gathered);
    }

    @Override
    public Item item(int index) {
        return Int64Value.makeIntegerValue(values[index]);
    }
}
