package io.sapwood.engine.vector;

import java.util.Arrays;
import java.util.List;
import net.sf.saxon.om.Item;

/** Vectors of different kinds, end to end. None is empty. */
public final class Chain implements Vector {
    private final List<Vector> parts;
    private final int[] starts;

    Chain(List<Vector> parts) {
        this.parts = parts;
        starts = new int[parts.size() + 1];
        for (int part = 0; part < parts.size(); part++) {
            starts[part + 1] = starts[part] + parts.get(part).size();
        }
    }

    /** The number of the part that has an item. */
    public int partOf(int index) {
        int found = Arrays.binarySearch(starts, index);
        return found >= 0 ? found : -found - 2;
    }

    public Vector part(int number) {
        return parts.get(number);
    }

    public int start(int number) {
        return starts[number];
    }

    @Override
    public int size() {
        return starts[parts.size()];
    }

    @Override
    public Vector gather(int[] indexes) {
        return new Picked(this, indexes);
    }

    @Override
    public Item item(int index) {
        int part = partOf(index);
        return parts.get(part).item(index - starts[part]);
    }
}
