package io.sapwood.model.bucket;

import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.model.error.FormatException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The number of a start or end tag: a bucket, which is a string of components, and an offset in it. Numbers order by
 * bucket, a prefix before its extensions, and then by offset. Immutable.
 *
 * <p>The encoding is the components and then one byte of offset. A component's first byte gives its length, so that
 * buckets compare as unsigned bytes:
 *
 * <pre>
 * 00xxxxxx             0 to 63
 * 01xxxxxx + 1 byte    64 to 16,447
 * 10xxxxxx + 2 bytes   16,448 to 4,210,751
 * 11xxxxxx + 3 bytes   4,210,752 to 1,061,175,359 (the first byte is below 0xFF)
 * 11111111 + 8 bytes   anything larger
 * </pre>
 */
public final class BucketNumber implements Comparable<BucketNumber> {
    /** The least component of each encoded length from 1 to 4 bytes, and then of the long form. */
    private static final long[] LEAST = {0, 64, 16_448, 4_210_752, 4_210_752 + (63L << 24)};

    private static final int LONG_FORM = 0xFF;

    /** The number of a loaded document's first tag. */
    public static final BucketNumber FIRST = new BucketNumber(new long[0], 1, 0);

    /** All components but the last. Consecutive buckets share the array. */
    private final long[] stem;

    private final long last;
    private final int offset;

    private BucketNumber(long[] stem, long last, int offset) {
        this.stem = stem;
        this.last = last;
        this.offset = offset;
    }

    /** The inverse of {@link #toString}. */
    public static BucketNumber parse(String text) {
        int dot = text.indexOf('.');
        long[] components = Arrays.stream(text.substring(0, dot).split("-"))
                .mapToLong(Long::parseLong)
                .toArray();
        return of(components, components.length, Integer.parseInt(text.substring(dot + 1)));
    }

    private static BucketNumber of(long[] components, int count, int offset) {
        return new BucketNumber(Arrays.copyOf(components, count - 1), components[count - 1], offset);
    }

    /** The largest component that takes this many bytes, from 1 to 4. */
    static long largestComponent(int bytes) {
        return LEAST[bytes] - 1;
    }

    static int encodedLength(long component) {
        for (int bytes = 1; bytes < LEAST.length; bytes++) {
            if (component < LEAST[bytes]) {
                return bytes;
            }
        }
        return 1 + Long.BYTES;
    }

    int components() {
        return stem.length + 1;
    }

    long component(int index) {
        return index < stem.length ? stem[index] : last;
    }

    int offset() {
        return offset;
    }

    /** Offset 0 of the bucket made of this one's first {@code kept} components and one more. */
    BucketNumber branch(int kept, long component) {
        long[] prefix = Arrays.copyOf(stem, kept);
        if (kept > stem.length) {
            prefix[stem.length] = last;
        }
        return new BucketNumber(prefix, component, 0);
    }

    BucketNumber atOffset(int newOffset) {
        return new BucketNumber(stem, last, newOffset);
    }

    /** The same offset, this many buckets on. */
    public BucketNumber plusBuckets(long count) {
        return new BucketNumber(stem, last + count, offset);
    }

    /** Whether this equals {@code previous.plusBuckets(1)}. */
    public boolean follows(BucketNumber previous) {
        return last == previous.last + 1 && offset == previous.offset && Arrays.equals(stem, previous.stem);
    }

    boolean inBucketOf(BucketNumber other) {
        return last == other.last && Arrays.equals(stem, other.stem);
    }

    /** How many leading components the two buckets share. */
    int sharedComponents(BucketNumber other) {
        int limit = Math.min(components(), other.components());
        int shared = 0;
        while (shared < limit && component(shared) == other.component(shared)) {
            shared++;
        }
        return shared;
    }

    public int encodedLength() {
        int bytes = encodedLength(last) + 1;
        for (long component : stem) {
            bytes += encodedLength(component);
        }
        return bytes;
    }

    public void encode(ByteWriter out) {
        for (int i = 0; i < components(); i++) {
            encode(component(i), out);
        }
        out.writeByte(offset);
    }

    /**
     * An encoding that orders as plain unsigned bytes, whatever is appended to it: a 1 before each component, and a 0
     * before the offset.
     */
    public byte[] sortKey() {
        ByteWriter out = new ByteWriter(16);
        for (int i = 0; i < components(); i++) {
            encode(component(i), out.writeByte(1));
        }
        return out.writeByte(0).writeByte(offset).toByteArray();
    }

    private static void encode(long component, ByteWriter out) {
        int bytes = encodedLength(component);
        if (bytes > Integer.BYTES) {
            out.writeByte(LONG_FORM).writeFixed(component, Long.BYTES);
        } else {
            out.writeFixed((long) (bytes - 1) << (8 * bytes - 2) | (component - LEAST[bytes - 1]), bytes);
        }
    }

    /** Reads a number of {@code length} bytes. */
    public static BucketNumber decode(ByteReader in, int length) {
        if (length < 2 || length > in.remaining()) {
            throw new FormatException.Corrupt("A bucket number cannot be " + length + " bytes long here");
        }
        int offsetAt = in.position() + length - 1;
        long[] components = new long[length - 1];
        int count = 0;
        while (in.position() < offsetAt) {
            int first = in.readByte();
            int more = first >> 6;
            long component = first == LONG_FORM
                    ? in.readFixed(Long.BYTES)
                    : LEAST[more] + ((long) (first & 0x3F) << (8 * more) | in.readFixed(more));
            if (in.position() > offsetAt || (first == LONG_FORM && component < LEAST[LEAST.length - 1])) {
                throw new FormatException.Corrupt("A bucket number has a malformed component");
            }
            components[count++] = component;
        }
        return of(components, count, in.readByte());
    }

    @Override
    public int compareTo(BucketNumber other) {
        int shared = sharedComponents(other);
        if (shared < components() && shared < other.components()) {
            return Long.compare(component(shared), other.component(shared));
        }
        return components() == other.components() ? offset - other.offset : components() - other.components();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof BucketNumber number && offset == number.offset && inBucketOf(number);
    }

    @Override
    public int hashCode() {
        return 31 * (31 * Arrays.hashCode(stem) + Long.hashCode(last)) + offset;
    }

    /** As in {@code 11-4-3.5}. */
    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        for (long component : stem) {
            text.append(component).append('-');
        }
        return text.append(last).append('.').append(offset).toString();
    }
}
