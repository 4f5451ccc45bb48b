package io.sapwood.ingest.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.wire.Doctype;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DtdTest {
    private static final String JOERG = "<!DOCTYPE d SYSTEM 'd.dtd'><d>J&ouml;rg</d>";

    private final Parsing parsing = new Parsing();

    @Test
    void takesEntitiesFromAResource() {
        assertThat(parsing.resource("d.dtd", "<!ENTITY ouml '&#246;'>").nodes(JOERG))
                .isEqualTo("<d 'Jörg' >");
    }

    @Test
    void saysHowToSupplyTheDtdThatAnEntityNeeds() {
        SapwoodException error = parsing.refusal(JOERG);
        assertThat(error.code()).isEqualTo("missing-resource");
        assertThat(error.getMessage()).contains("\"ouml\"", "/resources/d.dtd", "sapwood load");
    }

    @ParameterizedTest
    @ValueSource(strings = {"d.dtd", "urn:x:d", "C:\\My DTDs\\d.dtd", "http://example.invalid/a b%.dtd", ""})
    void keepsTheIdentifiersOfADtdThatItDoesNotNeed(String systemId) {
        byte[] xml = ("<!DOCTYPE d PUBLIC '-//D' '" + systemId + "'><d/>").getBytes(UTF_8);
        assertThat(parsing.into(new Transcript(), new ByteArrayInputStream(xml)))
                .contains(Doctype.newBuilder()
                        .setName("d")
                        .setPublicId("-//D")
                        .setSystemId(systemId)
                        .addWarnings(
                                "The DTD \"" + systemId
                                        + "\" is not among the collection's resources, so its default attributes and IDs do not apply.")
                        .build());
    }

    @ParameterizedTest
    @CsvSource({
        "d.dtd, beside",
        "./d.dtd, beside",
        "../dtd/d.dtd, relative",
        "../../../dtd/d.dtd, relative",
        "../../x/d.dtd, last",
        "http://example.invalid/y/d.dtd, last",
        "C:\\y\\d.dtd, last",
        "my%20d.dtd, spaced"
    })
    void findsAResourceByItsRelativePathAndThenByItsLastSegment(String systemId, String found) {
        parsing.named("main/doc.xml")
                .resource("main/d.dtd", "<!ENTITY e 'beside'>")
                .resource("dtd/d.dtd", "<!ENTITY e 'relative'>")
                .resource("d.dtd", "<!ENTITY e 'last'>")
                .resource("my d.dtd", "<!ENTITY e 'spaced'>");
        assertThat(parsing.nodes("<!DOCTYPE d SYSTEM '" + systemId + "'><d>&e;</d>"))
                .isEqualTo("<d '" + found + "' >");
    }

    @Test
    void neverReadsTheDisk(@TempDir Path folder) throws IOException {
        URI file = Files.writeString(folder.resolve("own.ent"), "<!ENTITY e 'from disk'>")
                .toUri();
        for (String doctype : List.of(
                "SYSTEM '" + file + "'",
                "[<!ENTITY e SYSTEM '" + file + "'>]",
                "[<!ENTITY % p SYSTEM '" + file + "'>%p;]")) {
            assertThat(parsing.refusal("<!DOCTYPE d " + doctype + "><d>&e;</d>").code())
                    .isEqualTo("missing-resource");
        }
    }

    @Test
    void appliesDefaultsAndNormalisationAndKeepsIgnorableWhitespace() {
        String xml = """
                <!DOCTYPE r [<!ELEMENT r (p:e)*>
                <!ATTLIST r xmlns CDATA #FIXED 'urn:d' xmlns:p CDATA 'urn:p'>
                <!ATTLIST p:e p:kind CDATA 'plain' refs NMTOKENS #IMPLIED>]>
                <r> <p:e refs=' a  b '/> </r>""";
        assertThat(parsing.nodes(xml))
                .startsWith("<r{urn:d} ns:")
                .contains("ns:=urn:d", "ns:p=urn:p")
                .endsWith("' ' <p:e{urn:p} @refs=a b @p:kind{urn:p}=plain > ' ' >");
    }

    @Test
    void readsAResourceInItsOwnEncoding() {
        parsing.resource("d.dtd", "<?xml encoding='ISO-8859-1'?><!ENTITY ouml 'ö'>".getBytes(ISO_8859_1));
        assertThat(parsing.nodes(JOERG)).isEqualTo("<d 'Jörg' >");
    }

    @Test
    void placesAFaultOfAResourceInBothFiles() {
        SapwoodException error =
                parsing.resource("d.dtd", "\n\n\n<!ENTITY oops>").refusal("\n" + JOERG);
        assertThat(error.getMessage()).startsWith("Resource \"d.dtd\", line 4");
        assertThat(error.line()).isEqualTo(2);

        parsing.resource("d.dtd", "\n\n<!ENTITY ouml 'ö'>".getBytes(ISO_8859_1));
        assertThat(parsing.refusal(JOERG)).hasMessageContainingAll("Resource \"d.dtd\"", "offset 17");
    }

    @Test
    void neverUsesAStaleDtd() {
        parsing.resource("d.dtd", "<!ENTITY % more SYSTEM 'sub/more.ent'>%more;");
        assertThat(parsing.refusal(JOERG)).hasMessageContaining("more.ent");
        assertThat(parsing.refusal(JOERG)).hasMessageContaining("more.ent");
        assertThat(parsing.resource("more.ent", "<!ENTITY ouml '1'>").nodes(JOERG))
                .isEqualTo("<d 'J1rg' >");
        assertThat(parsing.resource("more.ent", "<!ENTITY ouml '2'>").nodes(JOERG))
                .isEqualTo("<d 'J2rg' >");
        assertThat(parsing.resource("sub/more.ent", "<!ENTITY ouml '3'>").nodes(JOERG))
                .isEqualTo("<d 'J3rg' >");
        assertThat(parsing.nodes(JOERG.replace("'>", "' [<!ENTITY ouml '4'>]>")))
                .isEqualTo("<d 'J4rg' >");
        assertThat(parsing.nodes(JOERG)).isEqualTo("<d 'J3rg' >");
        assertThat(parsing.resource("d.dtd", "<!ENTITY ouml '5'>").nodes(JOERG)).isEqualTo("<d 'J5rg' >");
    }

    @Test
    void letsAnInternalSubsetAddToAnExternalOne() {
        parsing.resource(
                "d.dtd", "<!ELEMENT d ANY><!ATTLIST d a CDATA 'outer' b CDATA 'outer'><!ATTLIST e c CDATA 'outer'>");
        String subset = "<!ELEMENT d ANY><!ATTLIST d a CDATA 'inner'><!ATTLIST e f CDATA 'inner'>";
        assertThat(parsing.nodes("<!DOCTYPE d SYSTEM 'd.dtd' [" + subset + "]><d><e/></d>"))
                .contains("@a=inner", "@b=outer", "@c=outer", "@f=inner");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", textBlock = """
            <!ATTLIST tree id ID #IMPLIED to IDREFS #IMPLIED> => 0 => id [tree], to [tree]
            <!ATTLIST e@ id ID #IMPLIED> => 40 => id []
            <!ATTLIST e@ id ID #IMPLIED><!ATTLIST other id CDATA #IMPLIED> => 40 => id [e0, e1, e10
            """)
    void keepsWhatIsDeclaredAsAnId(String declaration, int copies, String expected) {
        String subset = IntStream.rangeClosed(0, copies)
                .mapToObj(copy -> declaration.replace("@", Integer.toString(copy)))
                .collect(Collectors.joining());
        byte[] xml = ("<!DOCTYPE d [" + subset + "]><d/>").getBytes(UTF_8);
        assertThat(
                        parsing
                                .into(new Transcript(), new ByteArrayInputStream(xml))
                                .orElseThrow()
                                .getIdAttributesList()
                                .stream()
                                .map(id -> id.getName() + " " + id.getElementsList())
                                .collect(Collectors.joining(", ")))
                .startsWith(expected);
    }
}
