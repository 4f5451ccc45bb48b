package io.sapwood.engine.vector;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.tree.Subtrees;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.store.value.Numbers;
import java.util.Arrays;
import net.sf.saxon.om.Item;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.StringToDouble11;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/** Strings as UTF-8 in one array. Many items may share an entry of it. */
public final class Texts implements Strings {
    public final byte[] bytes;

    /** Where each entry starts, and then the end. */
    private final int[] offsets;

    private final int entries;

    /** The entry of each item, or null if item i is entry i. */
    private final int @Nullable [] codes;

    /** Whether each entry is known to be used. */
    private final boolean tight;

    private final boolean untyped;

    private Texts(byte[] bytes, int[] offsets, int entries, int @Nullable [] codes, boolean tight, boolean untyped) {
        this.bytes = bytes;
        this.offsets = offsets;
        this.entries = entries;
        this.codes = codes;
        this.tight = tight;
        this.untyped = untyped;
    }

    /** Collects strings, each of which may come in pieces. For one thread. */
    public static final class Builder {
        public final ByteWriter out = new ByteWriter();
        private final IntArrayList offsets;

        public Builder(int expected) {
            offsets = new IntArrayList(expected + 1);
            offsets.add(0);
        }

        /** Makes a string of what has been written since the last. */
        public Builder end() {
            offsets.add(Declined.unlessWithin(out.size(), Declined.MAX_BYTES));
            return this;
        }

        public Builder add(String text) {
            out.writeBytes(text.getBytes(UTF_8));
            return end();
        }

        public void append(Texts texts, int index) {
            Declined.unlessWithin((long) out.size() + texts.length(index), Declined.MAX_BYTES);
            out.writeBytes(texts.bytes, texts.start(index), texts.length(index));
        }

        public int size() {
            return offsets.size() - 1;
        }

        public Texts build(boolean untyped) {
            return new Texts(out.array(), offsets.buffer, size(), null, true, untyped);
        }

        /** Items that are the strings with these numbers, each of which is used. */
        public Texts build(int[] codes, boolean untyped) {
            return new Texts(out.array(), offsets.buffer, size(), codes, true, untyped);
        }
    }

    public int start(int index) {
        return offsets[codes == null ? index : codes[index]];
    }

    public int end(int index) {
        return offsets[(codes == null ? index : codes[index]) + 1];
    }

    public int length(int index) {
        return end(index) - start(index);
    }

    public String string(int index) {
        return new String(bytes, start(index), length(index), UTF_8);
    }

    public byte[] utf8(int index) {
        return Arrays.copyOfRange(bytes, start(index), end(index));
    }

    /** By code points. */
    public int compare(int index, Texts other, int otherIndex) {
        return Arrays.compareUnsigned(
                bytes, start(index), end(index), other.bytes, other.start(otherIndex), other.end(otherIndex));
    }

    @Override
    public int size() {
        return codes == null ? entries : codes.length;
    }

    @Override
    public Texts gather(int[] indexes) {
        return new Texts(
                bytes, offsets, entries, codes == null ? indexes : Indexes.gather(codes, indexes), false, untyped);
    }

    @Override
    public Item item(int index) {
        UnicodeString text = Subtrees.unicode(string(index));
        return untyped ? StringValue.makeUntypedAtomic(text) : new StringValue(text);
    }

    @Override
    public @Nullable Coded coded() {
        if (codes == null) {
            return null;
        }
        if (tight) {
            return new Coded(codes, new Texts(bytes, offsets, entries, null, true, untyped));
        }
        IntArrayList used = new IntArrayList();
        int[] numbers = Indexes.renumber(codes, used);
        return new Coded(numbers, new Texts(bytes, offsets, entries, used.toArray(), false, untyped));
    }

    @Override
    public boolean isUntyped() {
        return untyped;
    }

    @Override
    public Texts as(boolean asUntyped) {
        return asUntyped == untyped ? this : new Texts(bytes, offsets, entries, codes, tight, asUntyped);
    }

    @Override
    public Texts texts() {
        return this;
    }

    @Override
    public double[] numbers(boolean strict) {
        Coded coded = coded();
        Texts distinct = coded == null ? this : (Texts) coded.values();
        double[] numbers = new double[distinct.size()];
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = Numbers.parse(bytes, distinct.start(i), distinct.end(i));
            if (Double.isNaN(numbers[i])) {
                numbers[i] = distinct.unusualNumber(i, strict);
            }
        }
        return coded == null ? numbers : Doubles.gather(numbers, coded.codes());
    }

    /** A value that is no plain number casts only if it is very long, INF or NaN. */
    private double unusualNumber(int index, boolean strict) {
        boolean mayCast = length(index) > Numbers.MAX_BYTES;
        for (int at = start(index); at < end(index) && !mayCast; at++) {
            mayCast = bytes[at] == 'N';
        }
        if (mayCast
                && StringToDouble11.getInstance().convertString(Subtrees.unicode(string(index)))
                        instanceof DoubleValue number) {
            return number.getDoubleValue();
        }
        if (strict) {
            throw new Declined("a value is not a number");
        }
        return Double.NaN;
    }
}
