package io.sapwood.engine.vector;

import net.sf.saxon.om.Item;
import org.jspecify.annotations.Nullable;

/** Items, most often all of one kind. Immutable, and its arrays are never changed. Safe for any thread. */
public interface Vector {
    /** Items as indexes into fewer, each of which is used. Two of those may still be equal. */
    @SuppressWarnings("ArrayRecordComponent") // It is only ever taken apart.
    record Coded(int[] codes, Vector values) {}

    int size();

    /** The items at these indexes. */
    Vector gather(int[] indexes);

    /** One item as Saxon has it. */
    Item item(int index);

    /** Null unless the vector knows cheaply which of its items are the same. */
    default @Nullable Coded coded() {
        return null;
    }

    /** The same items as one of the plain kinds, if this is a view of them. */
    default Vector plain() {
        return this;
    }
}
