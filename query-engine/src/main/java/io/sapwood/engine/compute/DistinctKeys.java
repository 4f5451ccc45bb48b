package io.sapwood.engine.compute;

import com.carrotsearch.hppc.LongIntHashMap;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.vector.Declined;
import io.sapwood.engine.vector.Doubles;
import io.sapwood.engine.vector.Indexes;
import io.sapwood.engine.vector.Items;
import io.sapwood.engine.vector.Longs;
import io.sapwood.engine.vector.Strings;
import io.sapwood.engine.vector.Texts;
import io.sapwood.engine.vector.Vector;
import io.sapwood.store.column.ByteStrings;
import java.util.HashMap;
import java.util.Map;
import net.sf.saxon.Controller;
import net.sf.saxon.expr.sort.CodepointCollator;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AtomicValue;

/** Numbers distinct values in the order of their arrival. Safe for any thread once nothing more is added. */
public final class DistinctKeys {
    public static final int ABSENT = -1;

    private final Domain domain;
    private final ByteStrings strings = new ByteStrings();
    private final LongIntHashMap numbers = new LongIntHashMap();

    public DistinctKeys(Domain domain) {
        this.domain = domain;
    }

    /** The number of each item among the distinct ones, as {@code group by} and {@code distinct-values} tell them apart. */
    public static int[] classes(Vector values, Controller controller) {
        Domain domain = values instanceof Strings
                ? Domain.TEXT
                : values instanceof Longs ? Domain.LONG : values instanceof Doubles ? Domain.DOUBLE : null;
        if (domain != null) {
            return new DistinctKeys(domain).add(values);
        }
        Vector.Coded coded = values.coded();
        Vector distinct = coded == null ? values : coded.values();
        Map<Object, Integer> known = new HashMap<>();
        int timezone = controller.getImplicitTimezone();
        int[] classes = new int[Declined.unlessWithin(distinct.size(), Items.MAX_SIZE)];
        for (int i = 0; i < classes.length; i++) {
            Guard.check();
            AtomicValue value = (AtomicValue) distinct.item(i);
            try {
                Object key =
                        value.isNaN() ? Double.NaN : value.getXPathMatchKey(CodepointCollator.getInstance(), timezone);
                classes[i] = known.computeIfAbsent(key, unused -> known.size());
            } catch (XPathException e) {
                throw new Declined(e);
            }
        }
        return coded == null ? classes : Indexes.gather(classes, coded.codes());
    }

    public int size() {
        return domain == Domain.TEXT ? strings.size() : numbers.size();
    }

    public int[] add(Vector values) {
        return lookUp(values, true);
    }

    /** The number of each value, or {@link #ABSENT}. NaN is never found. */
    public int[] find(Vector values) {
        return lookUp(values, false);
    }

    /** For texts: the numbers in the order of the values. */
    int[] sorted() {
        return strings.sorted();
    }

    private int[] lookUp(Vector values, boolean adds) {
        if (domain == Domain.TEXT) {
            Vector.Coded coded = values.coded();
            Texts texts = ((Strings) (coded == null ? values : coded.values())).texts();
            int[] found = new int[texts.size()];
            for (int i = 0; i < found.length; i++) {
                found[i] = adds
                        ? strings.add(texts.bytes, texts.start(i), texts.end(i))
                        : strings.find(texts.bytes, texts.start(i), texts.end(i));
            }
            return coded == null ? found : Indexes.gather(found, coded.codes());
        }
        double[] doubles = domain == Domain.DOUBLE ? Domain.doubles(values) : null;
        int[] found = new int[values.size()];
        for (int i = 0; i < found.length; i++) {
            long bits = doubles == null ? ((Longs) values).values[i] : Double.doubleToLongBits(doubles[i] + 0.0);
            found[i] =
                    !adds && doubles != null && Double.isNaN(doubles[i]) ? ABSENT : numbers.getOrDefault(bits, ABSENT);
            if (adds && found[i] == ABSENT) {
                found[i] = numbers.size();
                numbers.put(bits, found[i]);
            }
        }
        return found;
    }
}
