package io.sapwood.engine.vector;

import net.sf.saxon.om.Item;
import net.sf.saxon.value.BooleanValue;

/** Values of type {@code xs:boolean}. */
public final class Booleans implements Vector {
    public final boolean[] values;

    public Booleans(boolean[] values) {
        this.values = values;
    }

    public static boolean[] gather(boolean[] values, int[] indexes) {
        boolean[] gathered = new boolean[indexes.length];
        for (int i = 0; i < indexes.length; i++) {
            gathered[i] = values[indexes[i]];
        }
        return gathered;
    }

    @Override
    public int size() {
        return values.length;
    }

    @Override
    public Booleans gather(int[] indexes) {
        return new Booleans(gather(values, indexes));
    }

    @Override
    public Item item(int index) {
        return BooleanValue.get(values[index]);
    }
}
