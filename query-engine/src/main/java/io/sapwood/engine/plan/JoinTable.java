package io.sapwood.engine.plan;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.sorting.IndirectSort;
import io.sapwood.engine.guard.Guard;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.expr.LastPositionFinder;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.iter.ManualIterator;
import net.sf.saxon.type.StringToDouble;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.BigDecimalValue;
import net.sf.saxon.value.DoubleValue;
import net.sf.saxon.value.Int64Value;
import net.sf.saxon.value.IntegerValue;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.StringValue;
import org.jspecify.annotations.Nullable;

/**
 * The items of a sequence by their keys: hashed as strings for equality, and sorted as numbers for any comparison. It
 * answers only where XQuery's rules make the comparison a plain one of strings or of doubles. Safe for any thread.
 */
final class JoinTable {
    /** Every integer up to this is a double. */
    private static final long EXACT_INTEGERS = 1L << 53;

    /** The keys in numeric order, each with the index of its item. NaN, which compares with nothing, is left out. */
    private static final class Numbers {
        final double[] keys;
        final int[] owners;

        Numbers(double[] keys, int[] owners) {
            this.keys = keys;
            this.owners = owners;
        }
    }

    private final List<Item> items = new ArrayList<>();
    private final List<AtomicValue> keys = new ArrayList<>();
    private final IntArrayList owners = new IntArrayList();

    /** Whether an untyped value takes the type of the other side, as it does in a general comparison. */
    private final boolean general;

    private boolean severalKeys;
    private boolean allStrings = true;
    private boolean allNumeric = true;
    private boolean anyInteger;
    private @Nullable Map<String, IntArrayList> byString;
    private @Nullable Numbers byNumber;
    private boolean sortTried;

    JoinTable(SequenceIterator sequence, PullEvaluator key, boolean general, XPathContext context)
            throws XPathException {
        this.general = general;
        ManualIterator focus = new ManualIterator();
        XPathContext inner = context.newMinorContext();
        inner.setCurrentIterator(focus);
        for (Item item = sequence.next(); item != null; item = sequence.next()) {
            Guard.check();
            focus.setContextItem(item);
            SequenceIterator values = key.iterate(inner);
            for (Item value = values.next(); value != null; value = values.next()) {
                severalKeys |= !owners.isEmpty() && owners.get(owners.size() - 1) == items.size();
                allStrings &= value instanceof StringValue;
                allNumeric &= value instanceof NumericValue;
                anyInteger |= value instanceof IntegerValue;
                keys.add((AtomicValue) value);
                owners.add(items.size());
            }
            items.add(item);
        }
    }

    int size() {
        return items.size();
    }

    /** How many items one probe is expected to match. */
    synchronized long expectedMatches() {
        return byString == null ? keys.size() / 3 : Math.round((double) keys.size() / Math.max(byString.size(), 1));
    }

    /** The items with a key that stands in the relation to one of the probes, or null if the table cannot tell. */
    @Nullable
    Matches find(int operator, List<AtomicValue> probes) {
        if (probes.size() == 1) {
            return find(operator, probes.get(0));
        }
        IntArrayList all = new IntArrayList();
        for (AtomicValue probe : probes) {
            Guard.check();
            Matches some = find(operator, probe);
            if (some == null) {
                return null;
            }
            all.add(some.indexes, some.from, some.to - some.from);
        }
        return new Matches(all.buffer, 0, all.size(), false, false);
    }

    private @Nullable Matches find(int operator, AtomicValue probe) {
        if (allStrings && probe instanceof StringValue) {
            if (operator != Token.FEQ) {
                return null;
            }
            IntArrayList found = hashed().get(probe.getStringValue());
            return found == null
                    ? new Matches(owners.buffer, 0, 0, true, true)
                    : new Matches(found.buffer, 0, found.size(), true, true);
        }
        // A decimal is compared as a double with a double, but exactly with an integer.
        boolean decimal = probe instanceof BigDecimalValue && !anyInteger;
        Double value = decimal
                ? Double.valueOf(((NumericValue) probe).getDoubleValue())
                : probe instanceof NumericValue || allNumeric ? number(probe) : null;
        Numbers sorted = value == null ? null : sorted();
        if (value == null || sorted == null) {
            return null;
        }
        double[] numbers = sorted.keys;
        int from =
                operator == Token.FLT || operator == Token.FLE ? 0 : countBelow(numbers, value, operator == Token.FGT);
        int to = operator == Token.FGT || operator == Token.FGE
                ? numbers.length
                : countBelow(numbers, value, operator != Token.FLT);
        return new Matches(sorted.owners, from, value.isNaN() ? from : to, false, !severalKeys);
    }

    private synchronized Map<String, IntArrayList> hashed() {
        if (byString == null) {
            Map<String, IntArrayList> table = new HashMap<>(2 * keys.size());
            for (int i = 0; i < keys.size(); i++) {
                IntArrayList same = table.computeIfAbsent(keys.get(i).getStringValue(), unused -> new IntArrayList(1));
                if (same.isEmpty() || same.get(same.size() - 1) != owners.get(i)) {
                    same.add(owners.get(i));
                }
            }
            byString = table;
        }
        return byString;
    }

    private synchronized @Nullable Numbers sorted() {
        if (!sortTried) {
            sortTried = true;
            DoubleArrayList values = new DoubleArrayList(keys.size());
            IntArrayList ofItems = new IntArrayList(keys.size());
            for (int i = 0; i < keys.size(); i++) {
                Double value = number(keys.get(i));
                if (value == null) {
                    return null;
                } else if (!value.isNaN()) {
                    values.add(value);
                    ofItems.add(owners.get(i));
                }
            }
            int[] order = IndirectSort.mergesort(
                    0, values.size(), (one, other) -> Double.compare(values.get(one), values.get(other)));
            byNumber = new Numbers(
                    Arrays.stream(order).mapToDouble(values::get).toArray(),
                    Arrays.stream(order).map(ofItems::get).toArray());
        }
        return byNumber;
    }

    /** The double that a value is compared as, or null if it is compared in some other way or does not cast. */
    private @Nullable Double number(AtomicValue value) {
        if (value instanceof DoubleValue number) {
            return number.getDoubleValue();
        } else if (value instanceof Int64Value number) {
            return number.longValue() > -EXACT_INTEGERS && number.longValue() < EXACT_INTEGERS
                    ? number.getDoubleValue()
                    : null;
        }
        return general
                        && value.isUntypedAtomic()
                        && StringToDouble.getInstance().convertString(value.getUnicodeStringValue())
                                instanceof DoubleValue cast
                        && !cast.isNaN()
                ? cast.getDoubleValue()
                : null;
    }

    private static int countBelow(double[] sorted, double value, boolean orEqual) {
        int low = 0;
        int high = sorted.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (sorted[middle] < value || (orEqual && sorted[middle] == value)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** Items in the order of the sequence. They are put in that order only if they are read, and not merely counted. */
    final class Matches implements SequenceIterator, LastPositionFinder {
        private int[] indexes;
        private int from;
        private int to;
        private int read;
        private boolean ordered;
        private boolean distinct;

        private Matches(int[] indexes, int from, int to, boolean ordered, boolean distinct) {
            this.indexes = indexes;
            this.from = from;
            this.to = to;
            this.ordered = ordered;
            this.distinct = distinct;
        }

        @Override
        public @Nullable Item next() {
            if (!ordered) {
                order();
            }
            return from + read < to ? items.get(indexes[from + read++]) : null;
        }

        @Override
        public boolean supportsGetLength() {
            return true;
        }

        @Override
        public int getLength() {
            if (!distinct) {
                order();
            }
            return to - from;
        }

        private void order() {
            int[] sorted = Arrays.copyOfRange(indexes, from, to);
            Arrays.sort(sorted);
            int size = 0;
            for (int index : sorted) {
                if (size == 0 || sorted[size - 1] != index) {
                    sorted[size++] = index;
                }
            }
            indexes = sorted;
            from = 0;
            to = size;
            ordered = true;
            distinct = true;
        }
    }
}
