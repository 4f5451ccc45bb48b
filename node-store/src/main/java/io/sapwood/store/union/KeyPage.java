package io.sapwood.store.union;

import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.View;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * All that a view has in a range of keys. Immutable.
 *
 * @param until the key after the range
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record KeyPage(List<byte[]> keys, List<byte[]> values, byte[] until) {
    /** The range from a key on, up to another or to where the page has so many bytes, and at least one entry. */
    public static KeyPage read(View view, Family family, byte[] from, byte[] to, int bytes) {
        List<byte[]> keys = new ArrayList<>();
        List<byte[]> values = new ArrayList<>();
        try (View.Scan scan = view.scan(family, from, to)) {
            for (long size = 0; scan.next(); ) {
                byte[] key = scan.key();
                if (size >= bytes) {
                    return new KeyPage(keys, values, key);
                }
                byte[] value = scan.value();
                keys.add(key);
                values.add(value);
                size += key.length + value.length;
            }
        }
        return new KeyPage(keys, values, to);
    }

    /** The index of the first key at or after this one. */
    int ceiling(byte[] key) {
        int found = Collections.binarySearch(keys, key, Arrays::compareUnsigned);
        return found < 0 ? -found - 1 : found;
    }

    long bytes() {
        return Stream.concat(keys.stream(), values.stream())
                .mapToLong(each -> each.length)
                .sum();
    }
}
