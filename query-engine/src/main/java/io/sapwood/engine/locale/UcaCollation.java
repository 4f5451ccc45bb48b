package io.sapwood.engine.locale;

import com.ibm.icu.lang.UCharacter;
import com.ibm.icu.lang.UProperty;
import com.ibm.icu.text.RuleBasedCollator;
import com.ibm.icu.text.SearchIterator;
import com.ibm.icu.text.StringSearch;
import io.sapwood.engine.guard.Allocations;
import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.guard.Stopped;
import io.sapwood.model.error.ErrorCode;
import net.sf.saxon.expr.sort.AtomicMatchKey;
import net.sf.saxon.lib.SubstringMatcher;
import net.sf.saxon.str.EmptyUnicodeString;
import net.sf.saxon.str.StringView;
import net.sf.saxon.str.UnicodeString;
import net.sf.saxon.value.Base64BinaryValue;
import org.jspecify.annotations.Nullable;

/** A collation of the Unicode Collation Algorithm. Safe for any thread. */
public final class UcaCollation implements SubstringMatcher {
    private static final String URI = "http://www.w3.org/2013/collation/UCA";

    /** ICU cannot be stopped while it reorders a run of marks, which takes quadratic time. */
    private static final int MAX_MARKS = 1_000;

    /** A character has up to 18 collation elements, of which ICU keeps 8 bytes each, in buffers that double. */
    private static final int MAX_BYTES_PER_CHAR = 300;

    private static final int BYTES_PER_LETTER = 32;

    private final String uri;
    private final RuleBasedCollator collator;

    private UcaCollation(String uri, RuleBasedCollator collator) {
        this.uri = uri;
        this.collator = collator;
    }

    /** Null if the URI is not that of such a collation, or asks for what cannot be given. */
    public static @Nullable UcaCollation of(String uri) {
        RuleBasedCollator collator = uri.equals(URI) || uri.startsWith(URI + "?")
                ? UcaOptions.collator(uri.substring(Math.min(URI.length() + 1, uri.length())))
                : null;
        return collator == null ? null : new UcaCollation(uri, collator);
    }

    @Override
    public String getCollationURI() {
        return uri;
    }

    @Override
    public int compareStrings(UnicodeString first, UnicodeString second) {
        return collator.compare(admitted(first), admitted(second));
    }

    @Override
    public boolean comparesEqual(UnicodeString first, UnicodeString second) {
        return compareStrings(first, second) == 0;
    }

    @Override
    public AtomicMatchKey getCollationKey(UnicodeString text) {
        return new Base64BinaryValue(collator.getCollationKey(admitted(text)).toByteArray());
    }

    @Override
    public boolean contains(UnicodeString text, UnicodeString part) {
        return isEqualToEmpty(part) || find(text, part, false) != null;
    }

    @Override
    public boolean startsWith(UnicodeString text, UnicodeString part) {
        Match match = find(text, part, false);
        return match == null ? isEqualToEmpty(part) : isEqualToEmpty(match.before());
    }

    @Override
    public boolean endsWith(UnicodeString text, UnicodeString part) {
        Match match = find(text, part, true);
        return match == null ? isEqualToEmpty(part) : isEqualToEmpty(match.after());
    }

    @Override
    public UnicodeString substringBefore(UnicodeString text, UnicodeString part) {
        Match match = find(text, part, false);
        return match == null ? EmptyUnicodeString.getInstance() : match.before();
    }

    @Override
    public UnicodeString substringAfter(UnicodeString text, UnicodeString part) {
        Match match = find(text, part, false);
        return match != null ? match.after() : isEqualToEmpty(part) ? text : EmptyUnicodeString.getInstance();
    }

    /** Null also if the part has nothing that the collation counts. */
    private @Nullable Match find(UnicodeString text, UnicodeString part, boolean last) {
        if (text.isEmpty() || isEqualToEmpty(part)) {
            return null;
        }
        String whole = admitted(text);
        StringSearch search = new StringSearch(admitted(part), new GuardedText(whole), searching());
        search.setOverlapping(last);
        int start = search.first();
        Match match = null;
        while (start != SearchIterator.DONE) {
            match = new Match(whole, start, start + search.getMatchLength());
            start = last ? search.next() : SearchIterator.DONE;
        }
        return match;
    }

    /** Runs of digits have no units to match by. */
    private RuleBasedCollator searching() {
        if (!collator.getNumericCollation()) {
            return collator;
        }
        RuleBasedCollator plain = collator.cloneAsThawed();
        plain.setNumericCollation(false);
        return plain;
    }

    /** The text, once the query's limits allow what ICU may do with it. */
    private static String admitted(UnicodeString unicode) {
        Guard.check();
        String text = unicode.toString();
        long bytes = 0;
        int marks = 0;
        for (int at = 0; at < text.length(); ) {
            int next = text.codePointAt(at);
            at += Character.charCount(next);
            bytes += next < 0x2000 || Character.isIdeographic(next) ? BYTES_PER_LETTER : MAX_BYTES_PER_CHAR;
            marks = isMark(next) ? marks + 1 : 0;
            if (marks > MAX_MARKS) {
                throw new Stopped(ErrorCode.QUERY_TOO_LARGE.error(
                        "A collation cannot compare a run of more than " + MAX_MARKS + " combining marks."));
            }
        }
        Allocations.piece(bytes);
        return text;
    }

    private static boolean isMark(int character) {
        return character >= 0x300
                && UCharacter.getIntPropertyValue(character, UProperty.LEAD_CANONICAL_COMBINING_CLASS) != 0;
    }

    private record Match(String text, int start, int end) {
        UnicodeString before() {
            return StringView.tidy(text.substring(0, start));
        }

        UnicodeString after() {
            return StringView.tidy(text.substring(end));
        }
    }
}
