package io.sapwood.engine.guard;

import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.charset.Charset;
import java.text.CollationKey;
import java.text.Collator;
import java.text.Normalizer;
import java.text.RuleBasedCollator;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's builders, counted, and its searches, stoppable. The build cannot reach into the JDK, so wherever Saxon or the
 * engine calls one of its methods, it calls the method of that name here instead, with the receiver as the first argument.
 */
@SuppressWarnings("NonApiType") // A call is matched by the exact type of its receiver.
public final class JdkCalls {
    /** A list is counted each time that it has grown by so many items. */
    private static final int LIST_STEP = 1 << 16;

    /** A search that compares at most so many characters ends within a second. */
    private static final long QUICK_SEARCH = 1 << 28;

    /** Three levels of two bytes for each character, in buffers that double. */
    private static final int KEY_BYTES_PER_CHAR = 16;

    /** Unicode's longest decomposition, in characters. */
    private static final int MAX_DECOMPOSITION = 18;

    private static final int NORMALIZED_AT_ONCE = 1 << 12;

    private JdkCalls() {}

    public static StringBuilder append(StringBuilder text, char more) {
        return grown(text, 1).append(more);
    }

    public static StringBuilder append(StringBuilder text, @Nullable String more) {
        return grown(text, more == null ? 0 : more.length()).append(more);
    }

    public static StringBuilder append(StringBuilder text, @Nullable CharSequence more) {
        return grown(text, more == null ? 0 : more.length()).append(more);
    }

    public static StringBuilder append(StringBuilder text, @Nullable Object more) {
        return append(text, String.valueOf(more));
    }

    public static StringBuilder append(StringBuilder text, CharSequence more, int from, int to) {
        return grown(text, to - from).append(more, from, to);
    }

    public static StringBuilder append(StringBuilder text, char[] more, int from, int length) {
        return grown(text, length).append(more, from, length);
    }

    public static StringBuilder appendCodePoint(StringBuilder text, int more) {
        return grown(text, 2).appendCodePoint(more);
    }

    public static StringBuilder insert(StringBuilder text, int at, char more) {
        return grown(text, 1).insert(at, more);
    }

    public static StringBuilder insert(StringBuilder text, int at, String more) {
        return grown(text, more.length()).insert(at, more);
    }

    public static String toString(StringBuilder text) {
        Allocations.chars(text.length());
        return text.toString();
    }

    public static void write(Writer out, String more) throws IOException {
        if (out instanceof StringWriter writer) {
            StringBuffer text = writer.getBuffer();
            grow(text.capacity(), (long) text.length() + more.length());
        }
        out.write(more);
    }

    public static char[] toCharArray(String text) {
        Allocations.chars(text.length());
        return text.toCharArray();
    }

    public static byte[] getBytes(String text, Charset charset) {
        Allocations.chars(text.length());
        return text.getBytes(charset);
    }

    public static CollationKey getCollationKey(Collator collator, String text) {
        Allocations.piece((long) KEY_BYTES_PER_CHAR * text.length());
        return collator.getCollationKey(text);
    }

    public static CollationKey getCollationKey(RuleBasedCollator collator, String text) {
        return getCollationKey((Collator) collator, text);
    }

    /** Nothing combines with a Latin-1 character that follows it, so a long text is taken in parts that end before one. */
    public static String normalize(CharSequence text, Normalizer.Form form) {
        if (text.length() <= NORMALIZED_AT_ONCE) {
            return Normalizer.normalize(text, form);
        }
        StringBuilder normal = new StringBuilder();
        int from = 0;
        while (from < text.length()) {
            Guard.check();
            int to = Math.min(from + NORMALIZED_AT_ONCE, text.length());
            while (to < text.length() && text.charAt(to) > 0xFF) {
                to++;
            }
            Allocations.piece((long) MAX_DECOMPOSITION * Character.BYTES * (to - from));
            append(normal, Normalizer.normalize(text.subSequence(from, to), form));
            from = to;
        }
        return toString(normal);
    }

    public static boolean contains(String text, CharSequence part) {
        return indexOf(text, part.toString(), 0) >= 0;
    }

    public static int indexOf(String text, String part) {
        return indexOf(text, part, 0);
    }

    public static int indexOf(String text, String part, int from) {
        if ((long) text.length() * part.length() <= QUICK_SEARCH) {
            return text.indexOf(part, from);
        }
        String start = part.substring(0, Math.min(part.length(), Long.BYTES));
        int at = text.indexOf(start, from);
        while (at >= 0 && !text.startsWith(part, at)) {
            Guard.check();
            at = text.indexOf(start, at + 1);
        }
        return at;
    }

    public static <T> boolean add(List<T> list, T item) {
        if (list instanceof ArrayList<T> array) {
            return add(array, item);
        }
        return list.add(item);
    }

    public static <T> boolean add(ArrayList<T> list, T item) {
        if ((list.size() + 1) % LIST_STEP == 0) {
            lengthen(list.size(), 1);
        }
        return list.add(item);
    }

    public static <T> boolean addAll(List<T> list, Collection<? extends T> items) {
        lengthen(list.size(), items.size());
        return list.addAll(items);
    }

    public static <T> boolean addAll(ArrayList<T> list, Collection<? extends T> items) {
        return addAll((List<T>) list, items);
    }

    public static BigInteger multiply(BigInteger left, BigInteger right) {
        Allocations.digits(digits(left) + digits(right));
        return left.multiply(right);
    }

    public static BigDecimal multiply(BigDecimal left, BigDecimal right) {
        Allocations.digits(digits(left) + digits(right));
        return left.multiply(right);
    }

    public static BigDecimal divide(BigDecimal left, BigDecimal right, int scale, RoundingMode mode) {
        Allocations.digits(Math.max(digits(left) + digits(right), Math.abs((long) scale)));
        return left.divide(right, scale, mode);
    }

    public static BigDecimal setScale(BigDecimal number, int scale, RoundingMode mode) {
        Allocations.digits(Math.abs((long) scale));
        return number.setScale(scale, mode);
    }

    @SuppressWarnings("deprecation") // Saxon calls it.
    public static BigDecimal setScale(BigDecimal number, int scale, int mode) {
        Allocations.digits(Math.abs((long) scale));
        return number.setScale(scale, mode);
    }

    public static BigDecimal movePointLeft(BigDecimal number, int places) {
        Allocations.digits(Math.abs((long) places));
        return number.movePointLeft(places);
    }

    public static BigDecimal movePointRight(BigDecimal number, int places) {
        Allocations.digits(Math.abs((long) places));
        return number.movePointRight(places);
    }

    private static StringBuilder grown(StringBuilder text, int more) {
        grow(text.capacity(), (long) text.length() + more);
        return text;
    }

    /** A builder that is full doubles, and its characters may take two bytes each. */
    private static void grow(int capacity, long needed) {
        if (needed > capacity) {
            Allocations.piece(Character.BYTES * Math.max(needed, 2L * capacity));
        }
    }

    /** A list that is full grows by half. Whether it is full cannot be seen, so that is allowed for when its size doubles. */
    private static void lengthen(int size, int more) {
        long items = (long) size + more;
        Allocations.items(items);
        if (Long.highestOneBit(items) > size) {
            Allocations.piece(items * Integer.BYTES * 3 / 2);
        }
    }

    private static long digits(BigInteger number) {
        return number.bitLength() * 3L / 10;
    }

    private static long digits(BigDecimal number) {
        return Math.max(number.precision(), Math.abs((long) number.scale()));
    }
}
