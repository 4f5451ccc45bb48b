package io.sapwood.engine.vector;

import net.sf.saxon.om.Item;
import net.sf.saxon.value.DoubleValue;

/** Values of type {@code xs:double}. */
public final class Doubles implements Vector {
    public final double[] values;

    public Doubles(double[] values) {
        this.values = values;
    }

    public static double[] gather(double[] values, int[] indexes) {
        double[] gathered = new double[indexes.length];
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
    public Doubles gather(int[] indexes) {
        return new Doubles(gather(values, indexes));
    }

    @Override
    public Item item(int index) {
        return new DoubleValue(values[index]);
    }
}
