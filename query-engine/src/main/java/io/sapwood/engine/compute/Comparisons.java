package io.sapwood.engine.compute;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.vector.Batch;
import io.sapwood.engine.vector.Booleans;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Doubles;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.Longs;
import io.sapwood.engine.vector.Strings;
import io.sapwood.engine.vector.Texts;
import io.sapwood.engine.vector.Vector;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import net.sf.saxon.Controller;
import net.sf.saxon.expr.sort.AtomicComparer;
import net.sf.saxon.expr.sort.CodepointCollator;
import net.sf.saxon.expr.sort.GenericAtomicComparer;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.type.AtomicType;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Type;
import net.sf.saxon.value.AtomicValue;
import net.sf.saxon.value.NumericValue;
import net.sf.saxon.value.QualifiedNameValue;
import net.sf.saxon.value.StringValue;

/** General and value comparisons of atomic values, for one query. Safe for its threads. */
public final class Comparisons {
    /** An equality with more values than this looks them up in a hash table. */
    private static final int WORTH_HASHING = 3;

    private static final int KEPT_TABLES = 8;

    /** An iteration with more pairs than this is compared by itself. */
    private static final int MANY_PAIRS = 256;

    private record Table(Vector values, Domain domain, DistinctKeys keys) {}

    private final Controller controller;
    private final Deque<Table> tables = new ArrayDeque<>();

    public Comparisons(Controller controller) {
        this.controller = controller;
    }

    /** For each iteration, whether the operator holds for some pair of its values. */
    public boolean[] any(Comparison operator, boolean general, Batch left, Batch right) {
        if (!general && !(left.hasCounts(0, 1) && right.hasCounts(0, 1))) {
            throw new Declined("a value comparison has several values");
        }
        boolean[] result = new boolean[left.size()];
        if (left.isConstant()
                && (!right.isConstant() || left.items().size() < right.items().size())) {
            return any(operator.mirrored(), general, right, left);
        } else if (left.isConstant()) {
            Arrays.fill(
                    result, Indexes.where(against(operator, general, left.items(), right.items()), true).length > 0);
            return result;
        } else if (!right.isConstant()) {
            return left.isSingles() && right.isSingles()
                    ? pairwise(operator, general, left.items(), right.items())
                    : anyPair(operator, general, left, right);
        }
        Batch dense = left.dense();
        boolean[] each = against(operator, general, dense.items(), right.items());
        if (dense.isSingles()) {
            return each;
        }
        for (int i = 0; i < result.length; i++) {
            for (int at = dense.from(i), end = dense.to(i); at < end; at++) {
                result[i] |= each[at];
            }
        }
        return result;
    }

    /** For each value, whether the operator holds between it and one of the others. */
    public boolean[] against(Comparison operator, boolean general, Vector values, Vector others) {
        boolean[] result = new boolean[values.size()];
        if (values.size() == 0 || others.size() == 0) {
            return result;
        }
        Domain domain = Domain.of(values, others, general);
        if (domain != null && operator == Comparison.EQ && others.size() > WORTH_HASHING) {
            int[] found = table(others, domain).find(values);
            for (int i = 0; i < found.length; i++) {
                result[i] = found[i] != DistinctKeys.ABSENT;
            }
            return result;
        }
        Vector.Coded coded = domain == Domain.DOUBLE ? null : values.coded();
        Vector distinct =
                domain == Domain.DOUBLE ? new Doubles(Domain.doubles(values)) : coded == null ? values : coded.values();
        Vector rights = domain == Domain.DOUBLE ? new Doubles(Domain.doubles(others)) : others.plain();
        rights = domain == null || operator == Comparison.EQ || rights.size() <= 2 ? rights : extremes(rights);
        int[] open = null;
        for (int other = 0; other < rights.size() && (open == null || open.length > 0); other++) {
            Guard.check();
            boolean[] holds = pairwise(
                    operator, general, open == null ? distinct : distinct.gather(open), rights.gather(new int[] {other
                    }));
            for (int i = 0; open != null && i < open.length; i++) {
                result[open[i]] = holds[i];
            }
            result = open == null ? holds : result;
            if (other + 1 < rights.size()) {
                open = open == null ? Indexes.where(holds, false) : Indexes.gather(open, Indexes.where(holds, false));
            }
        }
        return coded == null ? result : Booleans.gather(result, coded.codes());
    }

    /** If an order or an inequality holds with any of the values, it holds with the least, the greatest or a NaN. */
    private static Vector extremes(Vector values) {
        int[] ranks = SortColumn.ranksOf(values);
        int[] chosen = {0, 0, 0};
        for (int i = 0; i < ranks.length; i++) {
            boolean unordered = values instanceof Doubles doubles && Double.isNaN(doubles.values[i]);
            boolean replaces = values instanceof Doubles doubles && Double.isNaN(doubles.values[chosen[1]]);
            chosen[0] = ranks[i] < ranks[chosen[0]] ? i : chosen[0];
            chosen[1] = !unordered && (replaces || ranks[i] > ranks[chosen[1]]) ? i : chosen[1];
            chosen[2] = unordered ? i : chosen[2];
        }
        return values.gather(chosen);
    }

    private boolean[] anyPair(Comparison operator, boolean general, Batch left, Batch right) {
        boolean[] result = new boolean[left.size()];
        IntArrayList owners = new IntArrayList(result.length);
        IntArrayList lefts = new IntArrayList(result.length);
        IntArrayList rights = new IntArrayList(result.length);
        for (int i = 0; i < result.length; i++) {
            if ((long) left.count(i) * right.count(i) > MANY_PAIRS) {
                int[] only = {i};
                result[i] = any(
                        operator,
                        general,
                        left.pick(only).dense(),
                        right.pick(only).dense())[0];
                continue;
            }
            for (int one = left.from(i); one < left.to(i); one++) {
                for (int other = right.from(i); other < right.to(i); other++) {
                    owners.add(i);
                    lefts.add(one);
                    rights.add(other);
                }
            }
            Declined.unlessWithin(owners.size(), Declined.MAX_ITEMS);
        }
        boolean[] holds = pairwise(
                operator,
                general,
                left.items().gather(lefts.toArray()),
                right.items().gather(rights.toArray()));
        for (int pair = 0; pair < holds.length; pair++) {
            result[owners.get(pair)] |= holds[pair];
        }
        return result;
    }

    /** The right side has a value for each of the left, or one for all. */
    private boolean[] pairwise(Comparison operator, boolean general, Vector left, Vector right) {
        boolean[] result = new boolean[left.size()];
        int stride = right.size() == 1 ? 0 : 1;
        Domain domain = result.length == 0 ? null : Domain.of(left, right, general);
        if (domain == Domain.TEXT) {
            Texts lefts = ((Strings) left).texts();
            Texts rights = ((Strings) right).texts();
            for (int i = 0; i < result.length; i++) {
                result[i] = operator.holds(lefts.compare(i, rights, i * stride));
            }
        } else if (domain == Domain.LONG) {
            long[] lefts = ((Longs) left).values;
            long[] rights = ((Longs) right).values;
            for (int i = 0; i < result.length; i++) {
                result[i] = operator.holds(Long.compare(lefts[i], rights[i * stride]));
            }
        } else if (domain == Domain.DOUBLE) {
            double[] lefts = Domain.doubles(left);
            double[] rights = Domain.doubles(right);
            for (int i = 0; i < result.length; i++) {
                result[i] = operator.holds(lefts[i], rights[i * stride]);
            }
        } else if (result.length > 0) {
            AtomicComparer comparer =
                    new GenericAtomicComparer(CodepointCollator.getInstance(), controller.newXPathContext());
            for (int i = 0; i < result.length; i++) {
                Guard.check();
                result[i] = holds(
                        operator, (AtomicValue) left.item(i), (AtomicValue) right.item(i * stride), general, comparer);
            }
        }
        return result;
    }

    private boolean holds(
            Comparison operator, AtomicValue left, AtomicValue right, boolean general, AtomicComparer comparer) {
        try {
            AtomicValue one = general ? castLike(left, right) : left;
            AtomicValue other = general ? castLike(right, left) : right;
            boolean ordered = operator != Comparison.EQ && operator != Comparison.NE;
            if (!Type.isGuaranteedComparable(one.getPrimitiveType(), other.getPrimitiveType(), ordered)) {
                throw new Declined("two values cannot be compared");
            } else if (one.isNaN() || other.isNaN()) {
                return operator == Comparison.NE;
            }
            return operator.holds(
                    ordered ? comparer.compareAtomicValues(one, other) : comparer.comparesEqual(one, other) ? 0 : 1);
        } catch (XPathException | ClassCastException e) {
            throw new Declined("two values cannot be compared");
        }
    }

    /** A general comparison casts an untyped value to the type of the other. */
    private AtomicValue castLike(AtomicValue value, AtomicValue other) throws XPathException {
        if (!value.isUntypedAtomic() || other instanceof StringValue) {
            return value;
        } else if (other instanceof QualifiedNameValue) {
            throw new Declined("an untyped value is compared with a name");
        }
        AtomicType type = other instanceof NumericValue ? BuiltInAtomicType.DOUBLE : other.getPrimitiveType();
        return type.getStringConverter(controller.getConfiguration().getConversionRules())
                .convertString(value.getUnicodeStringValue())
                .asAtomic();
    }

    /** A side that does not vary comes as the same vector each time, and is hashed once. */
    @SuppressWarnings("ReferenceEquality")
    private synchronized DistinctKeys table(Vector values, Domain domain) {
        for (Table table : tables) {
            if (table.values() == values && table.domain() == domain) {
                return table.keys();
            }
        }
        DistinctKeys keys = new DistinctKeys(domain);
        keys.add(values);
        tables.addFirst(new Table(values, domain, keys));
        if (tables.size() > KEPT_TABLES) {
            tables.removeLast();
        }
        return keys;
    }
}
