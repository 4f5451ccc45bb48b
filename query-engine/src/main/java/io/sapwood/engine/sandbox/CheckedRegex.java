package io.sapwood.engine.sandbox;

import io.sapwood.engine.guard.Guard;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import net.sf.saxon.regex.RegexIterator;
import net.sf.saxon.regex.RegularExpression;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.iter.AtomicIterator;
import net.sf.saxon.z.IntIterator;

/** A regular expression that can be stopped while it backtracks: its input checks the guard whenever it is read. */
record CheckedRegex(RegularExpression regex) implements RegularExpression {
    @Override
    public boolean matches(UnicodeString input) {
        return regex.matches(new Input(input));
    }

    @Override
    public boolean containsMatch(UnicodeString input) {
        return regex.containsMatch(new Input(input));
    }

    @Override
    public AtomicIterator tokenize(UnicodeString input) {
        return regex.tokenize(new Input(input));
    }

    @Override
    public RegexIterator analyze(UnicodeString input) {
        return regex.analyze(new Input(input));
    }

    @Override
    public UnicodeString replace(UnicodeString input, UnicodeString replacement) throws XPathException {
        return unwrap(regex.replace(new Input(input), replacement));
    }

    @Override
    public UnicodeString replaceWith(
            UnicodeString input, BiFunction<UnicodeString, UnicodeString[], UnicodeString> replacement)
            throws XPathException {
        return unwrap(regex.replaceWith(new Input(input), replacement));
    }

    @Override
    public String getFlags() {
        return regex.getFlags();
    }

    @Override
    public boolean isPlatformNative() {
        return false;
    }

    private static UnicodeString unwrap(UnicodeString result) {
        Guard.checkString(result.length());
        return result instanceof Input input ? input.text : result;
    }

    private static final class Input extends UnicodeString {
        private final UnicodeString text;

        Input(UnicodeString text) {
            this.text = text.tidy();
        }

        @Override
        public int codePointAt(long index) {
            Guard.check();
            return text.codePointAt(index);
        }

        @Override
        public long length() {
            Guard.check();
            return text.length();
        }

        @Override
        public int getWidth() {
            return text.getWidth();
        }

        @Override
        public long indexOf(int codePoint, long from) {
            return text.indexOf(codePoint, from);
        }

        @Override
        public long indexWhere(IntPredicate predicate, long from) {
            return text.indexWhere(predicate, from);
        }

        @Override
        public IntIterator codePoints() {
            return text.codePoints();
        }

        @Override
        public UnicodeString substring(long start, long end) {
            return text.substring(start, end);
        }

        @Override
        public String toString() {
            return text.toString();
        }
    }
}
