package io.sapwood.engine.compute;

import com.carrotsearch.hppc.IntLongHashMap;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.tree.Subtrees;
import io.sapwood.engine.vector.Booleans;
import io.sapwood.engine.vector.Texts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import net.sf.saxon.Configuration;
import net.sf.saxon.regex.RegularExpression;
import net.sf.saxon.str.StringView;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/**
 * {@code fn:matches} in one pass over UTF-8, by a Glushkov automaton whose states are the bits of a long. Only the structure
 * of the pattern is read here. Which characters a class, an escape or a letter stands for is asked of Saxon, once for each
 * character that comes. For one thread.
 */
public final class RegexMatcher {
    private static final int MAX_POSITIONS = Long.SIZE - 1;

    /** The state before the first position, which a match may enter at any character. */
    private static final long START = 1L << MAX_POSITIONS;

    private static final int ASCII = 128;
    private static final long UNKNOWN = -1;
    private static final Pattern PLAIN = Pattern.compile("[\\w ,:;=/-]|\\[[\\w ,:;=/.-]++]");

    /** The positions with which a part of the pattern can begin and end, and whether it can match nothing. */
    private record Part(long first, long last, boolean optional) {
        static final Part EMPTY = new Part(0, 0, true);
    }

    /** The pattern has a back-reference, is too long, or repeats a group or an anchor. */
    private static final class Unsupported extends Exception {
        private static final long serialVersionUID = 1;
    }

    private final String pattern;
    private final long[] follows = new long[Long.SIZE];
    private final Map<String, Long> atoms = new HashMap<>();
    private final IdentityHashMap<RegularExpression, Long> tests = new IdentityHashMap<>();
    private final long[] ascii = new long[ASCII];
    private final IntLongHashMap others = new IntLongHashMap();
    private int at;
    private int positions;
    private long atStart;
    private long atEnd;
    private long accepting;

    /** Whether the atoms only list characters of ASCII, so that Saxon need not be asked about others. */
    private boolean isAscii;

    private RegexMatcher(String pattern) {
        this.pattern = pattern;
        Arrays.fill(ascii, UNKNOWN);
    }

    /** Null if Saxon has to match it, or to say what is wrong with it. */
    public static @Nullable RegexMatcher of(String pattern, String flags, Configuration configuration) {
        if (pattern.length() > 16 * MAX_POSITIONS || !flags.chars().allMatch(flag -> flag == 'i' || flag == 's')) {
            return null;
        }
        RegexMatcher matcher = new RegexMatcher(pattern);
        try {
            compile(pattern, flags, configuration);
            Part whole = matcher.choice();
            matcher.follows[MAX_POSITIONS] = whole.first();
            matcher.accepting = whole.last() | (whole.optional() ? START : 0);
            for (Map.Entry<String, Long> atom : matcher.atoms.entrySet()) {
                matcher.tests.put(compile(atom.getKey(), flags, configuration), atom.getValue());
            }
            matcher.isAscii =
                    !flags.contains("i") && matcher.atoms.keySet().stream().allMatch(PLAIN.asMatchPredicate());
            return matcher;
        } catch (XPathException | Unsupported e) {
            return null;
        }
    }

    private static RegularExpression compile(String pattern, String flags, Configuration configuration)
            throws XPathException {
        return configuration.compileRegularExpression(StringView.tidy(pattern), flags, "XP31", new ArrayList<>());
    }

    public Booleans matches(Texts texts) {
        boolean[] found = new boolean[texts.size()];
        for (int i = 0; i < found.length; i++) {
            Guard.check();
            found[i] = matches(texts.bytes, texts.start(i), texts.end(i));
        }
        return new Booleans(found);
    }

    private boolean matches(byte[] utf8, int from, int to) {
        long state = pass(START, from == to ? atStart | atEnd : atStart);
        for (int next = from; next < to && (state & accepting) == 0; ) {
            int character = utf8[next++];
            if (character < 0) {
                int length = Integer.numberOfLeadingZeros(~character << 24);
                character &= 0x7F >> length;
                for (; length > 1; length--) {
                    character = character << 6 | (utf8[next++] & 0x3F);
                }
            }
            long allowed = allowed(character);
            state = allowed == 0 ? START : (follow(state) & allowed) | START;
        }
        return (state & accepting) != 0 || (pass(state, atEnd) & accepting) != 0;
    }

    /** Adds the states that lie beyond anchors which hold here. */
    private long pass(long state, long anchors) {
        long passed = state;
        for (long before = 0; passed != before; passed |= follow(passed) & anchors) {
            before = passed;
        }
        return passed;
    }

    private long follow(long state) {
        long next = 0;
        for (long rest = state; rest != 0; rest &= rest - 1) {
            next |= follows[Long.numberOfTrailingZeros(rest)];
        }
        return next;
    }

    /** The positions that match a character. */
    private long allowed(int character) {
        if (isAscii && character >= ASCII) {
            return 0;
        }
        long known = character < ASCII ? ascii[character] : others.getOrDefault(character, UNKNOWN);
        return known != UNKNOWN ? known : learn(character);
    }

    private long learn(int character) {
        UnicodeString text = Subtrees.unicode(Character.toString(character));
        long allowed = 0;
        for (Map.Entry<RegularExpression, Long> test : tests.entrySet()) {
            allowed |= test.getKey().containsMatch(text) ? test.getValue() : 0;
        }
        if (character < ASCII) {
            ascii[character] = allowed;
        } else {
            others.put(character, allowed);
        }
        return allowed;
    }

    private Part choice() throws Unsupported {
        Part all = Part.EMPTY;
        while (at < pattern.length() && !sees('|') && !sees(')')) {
            all = then(all, piece());
        }
        if (!takes('|')) {
            return all;
        }
        Part other = choice();
        return new Part(all.first() | other.first(), all.last() | other.last(), all.optional() || other.optional());
    }

    /** A count is spelled out, by reading the atom again for each repeat.  */
    private Part piece() throws Unsupported {
        int start = at;
        long anchors = atStart | atEnd;
        Part atom = atom();
        int least = sees('?') || sees('*') ? 0 : 1;
        int most = sees('*') || sees('+') ? Integer.MAX_VALUE : 1;
        if (takes('{')) {
            least = number(0);
            most = takes(',') ? number(Integer.MAX_VALUE) : least;
        } else if (!sees('?') && !sees('*') && !sees('+')) {
            return atom;
        }
        at++;
        boolean reluctant = takes('?');
        // Saxon misses some matches of a repeated group or an optional anchor, and no answer may depend on the plan.
        if ((atStart | atEnd) != anchors || (pattern.charAt(start) == '(' && (most > 1 || reluctant))) {
            throw new Unsupported();
        }
        int end = at;
        int copies = most == Integer.MAX_VALUE ? Math.max(least, 1) : most;
        Part all = Part.EMPTY;
        for (int copy = 0; copy < copies; copy++) {
            at = start;
            Part next = copy == 0 ? atom : atom();
            if (most == Integer.MAX_VALUE && copy == copies - 1) {
                then(next, next);
            }
            all = then(all, new Part(next.first(), next.last(), next.optional() || copy >= least));
        }
        at = end;
        return all;
    }

    private Part atom() throws Unsupported {
        int start = at;
        if (takes('(')) {
            at += pattern.startsWith("?:", at) ? 2 : 0;
            Part group = choice();
            at++;
            return group;
        }
        for (int open = 0; at == start || open > 0; ) {
            int character = pattern.codePointAt(at);
            at += Character.charCount(character);
            open += character == '[' ? 1 : character == ']' ? -1 : 0;
            if (character == '\\') {
                char escaped = pattern.charAt(at++);
                at = escaped == 'p' || escaped == 'P' ? pattern.indexOf('}', at) + 1 : at;
                positions += Character.isDigit(escaped) ? MAX_POSITIONS : 0;
            }
        }
        if (positions >= MAX_POSITIONS) {
            throw new Unsupported();
        }
        long position = 1L << positions++;
        String text = pattern.substring(start, at);
        if (text.equals("^")) {
            atStart |= position;
        } else if (text.equals("$")) {
            atEnd |= position;
        } else {
            atoms.merge(text, position, (earlier, later) -> earlier | later);
        }
        return new Part(position, position, false);
    }

    private Part then(Part before, Part after) {
        for (long rest = before.last(); rest != 0; rest &= rest - 1) {
            follows[Long.numberOfTrailingZeros(rest)] |= after.first();
        }
        return new Part(
                before.first() | (before.optional() ? after.first() : 0),
                after.last() | (after.optional() ? before.last() : 0),
                before.optional() && after.optional());
    }

    /** Saxon has checked that it fits an int. */
    private int number(int absent) {
        int start = at;
        while (Character.isDigit(pattern.charAt(at))) {
            at++;
        }
        return at == start ? absent : Integer.parseInt(pattern, start, at, 10);
    }

    private boolean sees(char character) {
        return at < pattern.length() && pattern.charAt(at) == character;
    }

    private boolean takes(char character) {
        boolean seen = sees(character);
        at += seen ? 1 : 0;
        return seen;
    }
}
