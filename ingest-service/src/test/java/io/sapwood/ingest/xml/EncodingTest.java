package io.sapwood.ingest.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.error.SapwoodException;
import java.nio.charset.Charset;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EncodingTest {
    private final Parsing parsing = new Parsing();

    @Test
    void readsLegacyEncodingsByTheirDeclaration() {
        assertThat(parsing.nodes(declared("windows-1252", "\u0080é").getBytes(ISO_8859_1)))
                .isEqualTo("<r '€é' >");
        assertThat(parsing.nodes(declared("EUC-KR", "ÇÑ±Û").getBytes(ISO_8859_1)))
                .isEqualTo("<r '한글' >");
    }

    @Test
    void readsEveryEncodingOfTheJdkThatCanWriteXml() {
        int tried = 0;
        for (Charset charset : Charset.availableCharsets().values()) {
            String sample = "aé€ß水한Жשก🌲"
                    .codePoints()
                    .mapToObj(Character::toString)
                    .filter(letter -> survives(letter, charset))
                    .collect(Collectors.joining());
            String xml = declared(charset.name(), sample.repeat(3_000));
            if (survives(xml, charset)) {
                String expected = "<r '" + sample.repeat(3_000) + "' >";
                byte[] bytes = xml.getBytes(charset);
                assertThat(new Parsing().charset(charset.name()).nodes(bytes))
                        .as("%s", charset)
                        .isEqualTo(expected);
                // These two put even the small letters elsewhere, so no declaration in them can be found.
                if (!Set.of("IBM290", "x-IBM930").contains(charset.name())) {
                    assertThat(parsing.nodes(bytes)).as("declared %s", charset).isEqualTo(expected);
                }
                tried++;
            }
        }
        assertThat(tried).isGreaterThan(50);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
    void trustsAByteOrderMarkOverAllElse(String encoding) {
        byte[] xml = ("\uFEFF\n" + declared("ISO-8859-1", "水")).getBytes(Charset.forName(encoding));
        assertThat(parsing.charset("EUC-KR").nodes(xml)).isEqualTo("<r '水' >");
    }

    @Test
    void trustsTheRequestOverTheDeclaration() {
        assertThat(parsing.charset("ISO-8859-1").nodes(declared("UTF-8", "é").getBytes(ISO_8859_1)))
                .isEqualTo("<r 'é' >");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1_019, 1_020, 1_021, 50_000})
    void namesTheOffsetOfUndeclaredBytes(int padding) {
        SapwoodException error = parsing.refusal(("<r>\n" + "x".repeat(padding) + "é</r>").getBytes(ISO_8859_1));
        assertThat(error.code()).isEqualTo("bad-encoding");
        assertThat(error.getMessage()).contains("offset " + (4 + padding) + ", E9", "--encoding");
        assertThat(error.line()).isEqualTo(2);
        assertThat(error.column()).isBetween(padding, padding + 1);
    }

    @Test
    void refusesWhatItWouldHaveToGuess() {
        assertThat(parsing.refusal(declared("UTF-16", "a"))).hasMessageContainingAll("UTF-16", "--encoding");
        assertThat(parsing.refusal(declared("Klingon", "a"))).hasMessageContaining("no encoding \"Klingon\"");
        assertThat(parsing.refusal(declared("US-ASCII", "é"))).hasMessageContaining("C3 is not US-ASCII");
        assertThat(parsing.refusal("<r/>\u00E6".getBytes(ISO_8859_1))).hasMessageContaining("offset 4");
    }

    private static boolean survives(String text, Charset charset) {
        return charset.canEncode() && new String(text.getBytes(charset), charset).equals(text);
    }

    private static String declared(String encoding, String text) {
        return "<?xml version=\"1.0\" encoding=\"" + encoding + "\"?><r>" + text + "</r>";
    }
}
