package io.sapwood.engine.compute;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.vector.Booleans;
import io.sapwood.engine.vector.Doubles;
import io.sapwood.engine.vector.Longs;
import io.sapwood.engine.vector.Strings;
import io.sapwood.engine.vector.Texts;
import io.sapwood.engine.vector.Vector;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Functions of strings, on UTF-8. Each argument has a value for every call, or one for all. */
public final class StringFunctions {
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long LOW_BITS = 0x0101010101010101L;
    private static final long HIGH_BITS = 0x8080808080808080L;

    private StringFunctions() {}

    /** Null if Saxon has to compute it. */
    public static @Nullable Vector apply(Builtin function, List<Vector> arguments, int size) {
        Texts[] texts = new Texts[arguments.size()];
        for (int i = 0; i < texts.length; i++) {
            Strings strings = asStrings(arguments.get(i));
            if (strings == null) {
                return null;
            }
            texts[i] = strings.texts();
        }
        return switch (function) {
            case STRING -> texts[0].as(false);
            case NUMBER -> new Doubles(texts[0].numbers(false));
            case CONCAT -> concat(texts, size);
            case CONTAINS, STARTS_WITH, ENDS_WITH -> search(function, texts[0], texts[1], size);
            case SUBSTRING_BEFORE, SUBSTRING_AFTER ->
                cut(function == Builtin.SUBSTRING_BEFORE, texts[0], texts[1], size);
            case STRING_LENGTH -> lengths(texts[0]);
            case LOWER_CASE, UPPER_CASE -> changeCase(texts[0], function == Builtin.LOWER_CASE);
            case NORMALIZE_SPACE -> normalizeSpace(texts[0]);
            default -> null;
        };
    }

    public static boolean accepts(Vector vector) {
        return vector instanceof Strings || vector instanceof Longs || vector.size() == 0;
    }

    /** The values cast to strings, or null if Saxon has to do that. */
    public static @Nullable Strings asStrings(Vector vector) {
        if (!(vector instanceof Strings) && accepts(vector)) {
            Texts.Builder digits = new Texts.Builder(vector.size());
            for (int i = 0; i < vector.size(); i++) {
                digits.add(Long.toString(((Longs) vector).values[i]));
            }
            return digits.build(false);
        }
        return vector instanceof Strings strings ? strings : null;
    }

    private static int at(Texts argument, int call) {
        return argument.size() == 1 ? 0 : call;
    }

    private static Texts concat(Texts[] parts, int size) {
        Texts.Builder joined = new Texts.Builder(size);
        for (int i = 0; i < size; i++) {
            for (Texts part : parts) {
                joined.append(part, at(part, i));
            }
            joined.end();
        }
        return joined.build(false);
    }

    private static Booleans search(Builtin function, Texts texts, Texts parts, int size) {
        boolean[] found = new boolean[size];
        for (int i = 0; i < size; i++) {
            int text = at(texts, i);
            int part = at(parts, i);
            int from = function == Builtin.ENDS_WITH ? texts.end(text) - parts.length(part) : texts.start(text);
            found[i] = function == Builtin.CONTAINS
                    ? indexOf(texts, text, parts, part) >= 0
                    : parts.length(part) <= texts.length(text) && matches(texts.bytes, from, parts, part);
        }
        return new Booleans(found);
    }

    private static Texts cut(boolean before, Texts texts, Texts parts, int size) {
        Texts.Builder pieces = new Texts.Builder(size);
        for (int i = 0; i < size; i++) {
            int text = at(texts, i);
            int found = indexOf(texts, text, parts, at(parts, i));
            if (found >= 0) {
                int from = before ? texts.start(text) : found + parts.length(at(parts, i));
                pieces.out.writeBytes(texts.bytes, from, (before ? found : texts.end(text)) - from);
            }
            pieces.end();
        }
        return pieces.build(false);
    }

    private static boolean matches(byte[] bytes, int from, Texts parts, int part) {
        return Arrays.equals(bytes, from, from + parts.length(part), parts.bytes, parts.start(part), parts.end(part));
    }

    /** Where in the array the part first stands in the text, or -1. Looks for its first and last byte, eight places at a time. */
    private static int indexOf(Texts texts, int text, Texts parts, int part) {
        byte[] bytes = texts.bytes;
        int length = parts.length(part);
        int at = texts.start(text);
        int last = texts.end(text) - length;
        if (length == 0) {
            return at;
        }
        byte first = parts.bytes[parts.start(part)];
        long firsts = (first & 0xFF) * LOW_BITS;
        long lasts = (parts.bytes[parts.end(part) - 1] & 0xFF) * LOW_BITS;
        for (; at + Long.BYTES <= last + 1; at += Long.BYTES) {
            long differences =
                    ((long) LONGS.get(bytes, at) ^ firsts) | ((long) LONGS.get(bytes, at + length - 1) ^ lasts);
            for (long hits = (differences - LOW_BITS) & ~differences & HIGH_BITS; hits != 0; hits &= hits - 1) {
                Guard.check();
                int candidate = at + Long.numberOfTrailingZeros(hits) / Byte.SIZE;
                if (matches(bytes, candidate, parts, part)) {
                    return candidate;
                }
            }
        }
        for (; at <= last; at++) {
            if (bytes[at] == first && matches(bytes, at, parts, part)) {
                return at;
            }
        }
        return -1;
    }

    private static Longs lengths(Texts texts) {
        long[] lengths = new long[texts.size()];
        for (int i = 0; i < lengths.length; i++) {
            int starts = 0;
            for (int at = texts.start(i), end = texts.end(i); at < end; at++) {
                starts += texts.bytes[at] >= (byte) 0xC0 ? 1 : 0;
            }
            lengths[i] = starts;
        }
        return new Longs(lengths);
    }

    private static Texts changeCase(Texts texts, boolean lower) {
        Texts.Builder changed = new Texts.Builder(texts.size());
        int first = lower ? 'A' : 'a';
        for (int i = 0; i < texts.size(); i++) {
            int all = 0;
            for (int at = texts.start(i), end = texts.end(i); at < end; at++) {
                all |= texts.bytes[at];
            }
            if (all < 0) {
                changed.add(
                        lower
                                ? texts.string(i).toLowerCase(Locale.ROOT)
                                : texts.string(i).toUpperCase(Locale.ROOT));
                continue;
            }
            int from = changed.out.size();
            changed.append(texts, i);
            byte[] bytes = changed.out.array();
            for (int at = from, end = changed.out.size(); at < end; at++) {
                int letter = bytes[at] - first;
                bytes[at] = (byte) (bytes[at] ^ ((~letter & (letter - 26)) >>> 31 << 5));
            }
            changed.end();
        }
        return changed.build(false);
    }

    private static Texts normalizeSpace(Texts texts) {
        Texts.Builder normal = new Texts.Builder(texts.size());
        for (int i = 0; i < texts.size(); i++) {
            int empty = normal.out.size();
            for (int at = texts.start(i), end = texts.end(i); at < end; at++) {
                int word = at;
                while (at < end && !isSpace(texts.bytes[at])) {
                    at++;
                }
                if (at > word) {
                    if (normal.out.size() > empty) {
                        normal.out.writeByte(' ');
                    }
                    normal.out.writeBytes(texts.bytes, word, at - word);
                }
            }
            normal.end();
        }
        return normal.build(false);
    }

    private static boolean isSpace(byte character) {
        return character == ' ' || character == '\n' || character == '\t' || character == '\r';
    }
}
