package io.sapwood.engine.compute;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.engine.sandbox.Sandbox;
import io.sapwood.engine.vector.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.sf.saxon.regex.RegularExpression;
import net.sf.saxon.str.StringView;
import net.sf.saxon.trans.XPathException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegexMatcherTest {
    private static final List<String> ATOMS = List.of(
            "a",
            "b",
            "K",
            "é",
            "水",
            "🌳",
            ".",
            "\\d",
            "\\w",
            "\\W",
            "\\s",
            "\\.",
            "\\p{Lu}",
            "[ab]",
            "[^a]",
            "[a-z-[b]]",
            "[\\]$(]");
    private static final List<String> COUNTS =
            List.of("", "", "", "", "?", "*", "+", "*?", "{2}", "{0,2}", "{1,}", "{2,3}?");
    private static final int[] CHARACTERS = "aabbkKÉé水🌳1 \n.]$".codePoints().toArray();

    private final Random random = new Random(3);
    private final Sandbox sandbox = new Sandbox();

    @Test
    void itMatchesWhatSaxonDoes() throws XPathException {
        int compared = 0;
        for (int round = 0; round < 2_400; round++) {
            String pattern = pattern(2);
            String flags = List.of("", "", "i", "s").get(random.nextInt(4));
            RegexMatcher matcher = RegexMatcher.of(pattern, flags, sandbox);
            if (matcher == null) {
                continue;
            }
            compared++;
            RegularExpression expected =
                    sandbox.compileRegularExpression(StringView.tidy(pattern), flags, "XP31", new ArrayList<>());
            Texts.Builder builder = new Texts.Builder(30);
            for (int i = 0; i < 30; i++) {
                int[] text = random.ints(random.nextInt(7), 0, CHARACTERS.length)
                        .map(index -> CHARACTERS[index])
                        .toArray();
                builder.add(new String(text, 0, text.length));
            }
            Texts texts = builder.build(false);
            boolean[] found = matcher.matches(texts).values;
            for (int i = 0; i < found.length; i++) {
                assertThat(found[i])
                        .as("matches('%s', '%s', '%s')", texts.string(i), pattern, flags)
                        .isEqualTo(expected.containsMatch(texts.item(i).getUnicodeStringValue()));
            }
        }
        assertThat(compared).isGreaterThan(1_200);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ' ',
            value = {
                "(a)\\1 i",
                "a{70} i",
                "a m",
                "[a i",
                "(){999999999} s",
                "(^b)?a s",
                "(a?b)*?.+ s",
                "(a?b?){0,2}a s"
            })
    void itLeavesTheRestToSaxon(String pattern, String flags) {
        assertThat(RegexMatcher.of(pattern, flags, sandbox)).isNull();
    }

    private String pattern(int depth) {
        StringBuilder pattern = new StringBuilder(random.nextInt(4) == 0 ? "^" : "");
        for (int pieces = 1 + random.nextInt(3); pieces > 0; pieces--) {
            boolean group = depth > 1 && random.nextInt(4) == 0;
            pattern.append(group ? "(" + pattern(depth - 1) + ")" : ATOMS.get(random.nextInt(ATOMS.size())));
            pattern.append(COUNTS.get(random.nextInt(COUNTS.size())));
        }
        return pattern + (random.nextInt(4) == 0 ? "$" : "") + (random.nextInt(6) == 0 ? "|" + pattern(depth - 1) : "");
    }
}
