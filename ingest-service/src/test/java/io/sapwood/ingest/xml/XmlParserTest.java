package io.sapwood.ingest.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.fuzz.Mutations;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class XmlParserTest {
    private final Parsing parsing = new Parsing();

    @Test
    void keepsEveryKindOfNodeInOrder() {
        assertThat(parsing.nodes(
                        "<?go now?>\n<!--a--><r p:x='1' xmlns:p='urn:p' xmlns='urn:d' y=''><e xmlns=''/></r>\n<?end?>"))
                .isEqualTo("?go=now !a <r{urn:d} ns:p=urn:p ns:=urn:d @p:x{urn:p}=1 @y= <e ns:= > > ?end=");
    }

    @Test
    void keepsTheSpacesAroundInlineMarkup() {
        assertThat(parsing.nodes("<p><f>Ada</f> <l>King</l> was un<i>us</i>ual</p>"))
                .isEqualTo("<p <f 'Ada' > ' ' <l 'King' > ' was un' <i 'us' > 'ual' >");
    }

    @Test
    void joinsTextsAndMakesNoEmptyOne() {
        assertThat(parsing.nodes("<r>a<![CDATA[<b>]]>&amp;&#x1F332;\r\n<e><![CDATA[]]></e></r>"))
                .isEqualTo("<r 'a<b>&🌲\n' <e > >");
    }

    @Test
    void stripsOnlyBlankTextsOutsidePreservedElements() {
        String xml = "<r> <a> x </a>\n<b xml:space='preserve'> <c> </c><d xml:space='default'> </d> </b> </r>";
        String space = "@xml:space{http://www.w3.org/XML/1998/namespace}=";
        assertThat(parsing.stripping().nodes(xml))
                .isEqualTo("<r <a ' x ' > <b " + space + "preserve ' ' <c ' ' > <d " + space + "default > ' ' > >");
    }

    @Test
    void takesTheNamesOfTheFifthEdition() {
        assertThat(parsing.nodes("<ሰላም 𠮷='1'/>")).isEqualTo("<ሰላም @𠮷=1 >");
    }

    @Test
    void countsBlankLinesBeforeTheDeclaration() {
        assertThat(parsing.nodes("\r\n \n<?xml version='1.0'?><r/>")).isEqualTo("<r >");
        assertThat(parsing.refusal("\r\n \n<?xml version='1.0'?>\n<r></x>").line())
                .isEqualTo(4);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
                    <r><a></b></r>                                | expected </a>
                    <r>                                           | close tag
                    <r/><r/>                                      | multiple roots
                    <r/>x                                         | epilog
                    <!-- only -->                                 | before its root
                    <r>a & b</r>                                  | &amp;
                    <r>&nbsp;</r>                                 | "nbsp" is not declared
                    <r>]]></r>                                    | ]]>
                    <r>&#1;</r>                                   | U+0001
                    <r a='&#x1F;'/>                               | U+001F
                    <r>&#xFFFE;</r>                               | 0xfffe
                    <r><!--\uFFFF--></r>                          | U+FFFF
                    <r><!-- a -- b --></r>                        | --
                    <r a='1' a='2'/>                              | Duplicate
                    <r xmlns:p='u' xmlns:q='u' p:a='' q:a=''/>    | same attribute
                    <r><a xmlns:p='u'/><p:b/></r>                 | "p:b" is not declared
                    <r xmlns:p=''/>                               | empty namespace
                    <r xmlns:xml='u'/>                            | only to each other
                    <r xmlns:xmlns='u'/>                          | reserved
                    <a:b:c xmlns:a='u'/>                          | one colon
                    <r><?a:b?></r>                                | colon
                    """)
    void refusesIllFormedXmlWithItsCauseAndPosition(String xml, String cause) {
        SapwoodException error = parsing.refusal("\n\n" + xml);
        assertThat(error.code()).isEqualTo("malformed-xml");
        assertThat(error.getMessage()).contains(cause).doesNotContain("row,col");
        assertThat(error.line()).isEqualTo(3);
        assertThat(error.column()).isBetween(1, xml.length() + 1);
    }

    @Test
    void findsAForbiddenSequenceAtAnyEdgeOfABuffer() {
        for (int length : new int[] {0, 900, 3_900, 15_900}) {
            for (int shift = 0; shift < 160; shift++) {
                String padding = "x".repeat(length + shift);
                assertThat(parsing.refusal("<r>" + padding + "]]></r>").getMessage())
                        .contains("]]>");
                assertThat(parsing.refusal("<r>&lt;" + padding + "]]></r>").getMessage())
                        .contains("]]>");
                assertThat(parsing.nodes("<r><![CDATA[" + padding + "]]]]></r>"))
                        .isEqualTo("<r '" + padding + "]]' >");
            }
        }
    }

    @Test
    void namesAnArchiveThatCameAsXml() {
        assertThat(parsing.refusal(new byte[] {0x1F, (byte) 0x8B, 8, 0}))
                .hasMessageContaining("Content-Encoding: gzip");
        assertThat(parsing.refusal(new byte[] {'P', 'K', 3, 4})).hasMessageContaining("zip archive");
        assertThat(parsing.refusal("")).hasMessageContaining("before its root");
    }

    @Test
    void givesOnlyNodesOrAClearErrorForDamagedXml() {
        byte[] dtd = """
                <?xml encoding="UTF-8"?><!ENTITY % on "INCLUDE"><![%on;[<!ENTITY o "&#246;">]]>
                <!ELEMENT r (a|b)*><!ATTLIST b t (x|y) "x" id ID #IMPLIED><!NOTATION n SYSTEM "n">
                """.getBytes(UTF_8);
        byte[] xml = """
                <?xml version="1.0" encoding="UTF-8" standalone="no"?>
                <!DOCTYPE r PUBLIC "-//r" "r.dtd" [<!ENTITY e "<a>&o;</a>"><!ENTITY x SYSTEM "x.ent">
                <!ENTITY % p "<!ATTLIST a k NMTOKENS ' u v '>">%p;<!ELEMENT a (#PCDATA)>]>
                <r xmlns:p="urn:p"><?pi d?>&e;&x;<b p:q="&o;&#10;" xml:id="i">水<![CDATA[<]]></b><!--c--></r>
                """.getBytes(UTF_8);
        parsing.resource("x.ent", "<b/>");
        int accepted = 0;
        for (int seed = 0; seed < 10_000; seed++) {
            Random random = new Random(seed);
            boolean inDtd = seed % 4 == 0;
            byte[] document = inDtd ? xml : Mutations.of(xml, random);
            parsing.resource("r.dtd", inDtd ? Mutations.of(dtd, random) : dtd);
            try {
                parsing.nodes(document);
                accepted++;
            } catch (SapwoodException e) {
                assertThat(e.status()).as("seed %d", seed).isBetween(400, 499);
                assertThat(e.line()).as("seed %d: %s", seed, e.getMessage()).isPositive();
            } catch (RuntimeException e) {
                throw new AssertionError("seed " + seed + ": " + new String(document, UTF_8), e);
            }
        }
        assertThat(accepted).isBetween(100, 5_000);
    }
}
