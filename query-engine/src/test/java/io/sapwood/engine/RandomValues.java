package io.sapwood.engine;

import io.sapwood.engine.RandomPaths.Walk;
import java.util.Locale;
import net.sf.saxon.s9api.XdmNode;

/** Strings, numbers and tests that are computed from one node, or from none. Their constants come from a sample's value. */
final class RandomValues {
    static final String CASE_BLIND = "'http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive'";

    private static final String STRINGS = """
            string(%1)
            %1/string()
            data(%1)
            lower-case(%1)
            upper-case(%1)
            normalize-space(%1)
            substring(%1, 1, 1)
            substring(%1, 2)
            substring(%1, 0, 2.5)
            substring-before(%1, %2)
            substring-after(%1, %2)
            translate(%1, 'eo1 ', 'EO')
            replace(%1, '[0-9]+', 'n')
            concat(%1, '-', name(%1))
            (%1 || '')
            tokenize(%1)[1]
            tokenize(%1, '[ .]')[last()]
            name(%1)
            local-name(%1)
            xs:string(%1)
            (%1, 'none')[1]
            (if (%1) then string(%1) else 'none')
            """;
    private static final String NUMBERS = """
            number(%1)
            %1/number()
            number(%1) * 2 + 1
            (-number(%1) - 0.25)
            floor(number(%1) div 10)
            abs(round(number(%1)))
            string-length(%1)
            string-length(normalize-space(%1)) mod 3
            string-length(%1) idiv 2
            string-length(%1) * 1.5
            count(tokenize(%1))
            count(%1)
            %1[. castable as xs:integer]/xs:integer(.)
            (if (%1 castable as xs:decimal) then xs:decimal(%1) else 0)
            (if (%1 castable as xs:double) then %1 + 1 else ())
            (try { xs:integer(%1) } catch * { -1 })
            (try { xs:double(%1) } catch err:FORG0001 { () })
            """;
    private static final String CASTS = """
            xs:integer(%1)
            xs:decimal(%1)
            xs:double(%1)
            xs:float(%1)
            (%1 cast as xs:integer?)
            (%1 + 1)
            (%1 * 2)
            (%1 mod 2)
            (100 idiv string-length(%1))
            """;

    /** Of a value, a part of it, the whole of it, the part in lower case, and a collation. */
    private static final String TESTS = """
            contains(%1, %2)
            contains(lower-case(%1), %4)
            contains(%1, %4, %5)
            contains(%3, %1)
            starts-with(%1, substring(%3, 1, 1))
            starts-with(%1, %2)
            ends-with(%1, %2)
            matches(%1, %2, 'q')
            matches(%1, %4, 'iq')
            matches(%1, '^[0-9]+$')
            matches(%1, '^\\s*$')
            matches(%1, '^[a-m]|\\d\\.5', 'i')
            lower-case(%1) = lower-case(%3)
            normalize-space(%1) eq normalize-space(%3)
            normalize-space(%1)
            substring(%1, 1, 2) = substring(%3, 1, 2)
            tokenize(%1) = tokenize(%3)
            contains-token(%1, %2)
            compare(%1, %3) = -1
            compare(%1, upper-case(%3), %5) eq 0
            %1 castable as xs:integer
            %1 castable as xs:double?
            %1 castable as xs:date
            not(%1 castable as xs:decimal)
            number(%1) != number(%1)
            boolean(number(%1))
            %1 = ''
            %1 ne %3
            %1 >= %3
            """;

    private final Draft draft;

    RandomValues(Draft draft) {
        this.draft = draft;
    }

    static String literal(XdmNode node) {
        return literal(value(node));
    }

    String numberNear(XdmNode node) {
        String value = node.getStringValue().strip();
        return value.matches("-?\\d{1,9}(\\.\\d+)?(e\\d)?") ? value : draft.oneOf("2", "3.5", "1e2", "-4");
    }

    String operator() {
        return draft.oneOf("=", "=", "=", "!=", "<", "<=", ">", ">=");
    }

    String collation() {
        return draft.oneOf(
                CASE_BLIND,
                "'http://www.w3.org/2013/collation/UCA?lang=en;strength=primary'",
                "'http://www.w3.org/2005/xpath-functions/collation/codepoint'");
    }

    String string(Walk one) {
        return draft.phrase(STRINGS, one, literal(part(one.sample())));
    }

    /** Cannot fail, but may be empty, infinite or NaN. */
    String number(Walk one) {
        return draft.phrase(NUMBERS, one);
    }

    /** Fails on a value that does not suit it. */
    String cast(Walk one) {
        return draft.phrase(CASTS, one);
    }

    /** One atomic value at most, whose values can all be compared with one another. */
    String key(Walk one) {
        return switch (draft.below(5)) {
            case 0 -> one.text();
            case 1, 2 -> string(one);
            default -> number(one);
        };
    }

    String test(Walk one) {
        XdmNode sample = one.sample();
        String part = part(sample);
        return switch (draft.below(12)) {
            case 0 -> string(one) + draft.oneOf(" != ", " >= ", " lt ") + literal(sample);
            case 1, 2 -> number(one) + " " + operator() + " " + numberNear(sample);
            case 3 ->
                number(one) + draft.oneOf(" ge 2", " = (1, 2, 3)", " lt xs:double('INF')", " ne xs:double('NaN')");
            case 4 -> draft.fallible(cast(one) + " " + operator() + " " + numberNear(sample));
            default ->
                draft.phrase(
                        TESTS, one, literal(part), literal(sample), literal(part.toLowerCase(Locale.ROOT)), CASE_BLIND);
        };
    }

    private String part(XdmNode node) {
        int[] characters = value(node).codePoints().toArray();
        int start = characters.length == 0 ? 0 : draft.below(characters.length);
        return new String(characters, start, Math.min(characters.length - start, 1 + draft.below(3)));
    }

    private static String value(XdmNode node) {
        String value = node.getStringValue();
        return value.length() > 200 ? "long" : value;
    }

    private static String literal(String value) {
        return "'"
                + value.replace("&", "&amp;")
                        .replace("'", "''")
                        .replace("\r", "&#13;")
                        .replace(RandomQueries.ROOT, "&#167;")
                + "'";
    }
}
