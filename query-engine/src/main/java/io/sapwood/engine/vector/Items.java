package io.sapwood.engine.vector;

import java.util.List;
import net.sf.saxon.om.Item;
import net.sf.saxon.value.StringValue;

/** Items of any kinds, as Saxon has them. */
public final class Items implements Vector {
    public static final Items NONE = new Items(List.of());

    /** An item is an object of about a hundred bytes, where one of another vector is a few. */
    public static final int MAX_SIZE = Declined.MAX_ITEMS / 8;

    private final List<? extends Item> items;

    public Items(List<? extends Item> items) {
        this.items = items;
        Declined.unlessWithin(items.size(), MAX_SIZE);
    }

    /** Adds an item's characters to those of the items that are held with it, within their limit. */
    public static long charged(long characters, Item item) {
        return item instanceof StringValue text
                ? Declined.unlessWithin(
                        characters + text.getUnicodeStringValue().estimatedLength(), Declined.MAX_BYTES)
                : characters;
    }

    @Override
    public int size() {
        return items.size();
    }

    @Override
    public Vector gather(int[] indexes) {
        return new Picked(this, indexes);
    }

    @Override
    public Item item(int index) {
        return items.get(index);
    }
}
