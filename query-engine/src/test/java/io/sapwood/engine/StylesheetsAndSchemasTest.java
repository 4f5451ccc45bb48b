package io.sapwood.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.store.TestStore;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** XSLT and validation: what they give, what they cannot reach, and that they can be stopped. */
class StylesheetsAndSchemasTest {
    private static final String XSL =
            "<xsl:stylesheet version='3.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>%s</xsl:stylesheet>";
    private static final String XSD = "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>%s</xs:schema>";
    private static final String RNG = "<grammar xmlns='http://relaxng.org/ns/structure/1.0'>%s</grammar>";
    private static final String SCH =
            "<schema xmlns='http://purl.oclc.org/dsdl/schematron' queryBinding='xslt2'>%s</schema>";
    private static final String RUN = "transform(map {'stylesheet-location': 'x.xsl', 'source-node': doc('a')})?output";
    private static final String SECRET = "out of bounds";

    @TempDir
    static Path folder;

    private static final AtomicInteger REQUESTS = new AtomicInteger();
    private static TestStore store;
    private static TestQueries queries;
    private static HttpServer site;

    @BeforeAll
    static void open() throws IOException {
        store = new TestStore(folder.resolve("store"), Settings.DEFAULTS);
        store.load("a", "<r><tree id='a' height='5'>Ash</tree><tree id='b' height='tall'>Beech</tree><bush/></r>");
        store.load("b", "<r><tree id='a'>Alder</tree></r>");
        queries = new TestQueries(store);
        Files.writeString(folder.resolve("secret"), "<secret>" + SECRET + "</secret>");
        site = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        site.createContext("/", exchange -> {
            REQUESTS.incrementAndGet();
            exchange.sendResponseHeaders(404, -1);
        });
        site.start();
    }

    @AfterAll
    static void close() {
        site.stop(0);
        queries.close();
        store.close();
    }

    @Test
    void aStylesheetImportsResourcesAndReadsDocuments() {
        queries.resource(
                        "style/base.xsl",
                        XSL.formatted("<xsl:template match='tree'><li><xsl:value-of select='.'/></li></xsl:template>"))
                .resource("style/words.xml", "<w>of</w>")
                .resource("style/page.xsl", XSL.formatted("""
                    <xsl:import href='base.xsl'/><xsl:param name='title'/><xsl:strip-space elements='*'/>
                    <xsl:key name='by' match='tree[$title]' use='@id'/>
                    <xsl:template match='/'>
                      <ul title='{$title} {document("words.xml")} {key("by", "a"), key("by", "a", document("../b")), count(collection())}'>
                        <xsl:apply-templates select='//tree'/>
                      </ul>
                      <xsl:result-document href='more.xml'><more/></xsl:result-document>
                    </xsl:template>"""));
        String query = """
            let $results := transform(map {
              'stylesheet-location': 'style/page.xsl', 'source-node': doc('a'), 'stylesheet-params': map {xs:QName('title'): 'Trees'}})
            return ($results?output, $results('sapwood:/more.xml'))""";
        assertThat(queries.text(query))
                .isEqualTo("<ul title=\"Trees of Ash Alder 2\"><li>Ash</li><li>Beech</li></ul>\n<more/>");

        queries.resource(
                "style/base.xsl",
                XSL.formatted("\n<xsl:template match='tree'><xsl:value-of select='1 +'/></xsl:template>"));
        assertThatThrownBy(() -> queries.text(query))
                .hasMessageStartingWith("In the resource \"style/base.xsl\", line 2");
    }

    @Test
    void aStylesheetThatReadsDocumentsAsItIsCompiledIsNotKept() {
        queries.resource("x.xsl", XSL.formatted("""
            <xsl:param name='n' static='yes' select='string(doc("counter"))'/>
            <xsl:template match='/'><xsl:value-of select='$n'/></xsl:template>"""));
        for (String value : List.of("1", "2")) {
            store.load("counter", "<n>" + value + "</n>");
            assertThat(queries.text("string(" + RUN + ")")).isEqualTo(value);
        }
        store.apply(List.of(new Change.OfHead(new DocumentKey(TestStore.COLLECTION, "counter"), null)));
    }

    @Test
    void eachLanguageGivesAnErrorForEachFault() {
        queries.resource("types/height.xsd", XSD.formatted("<xs:attribute name='height' type='xs:integer'/>"))
                .resource("r.xsd", XSD.formatted("""
                    <xs:import namespace='http://www.w3.org/XML/1998/namespace' schemaLocation='http://www.w3.org/2001/xml.xsd'/>
                    <xs:include schemaLocation='types/height.xsd'/>
                    <xs:element name='r'><xs:complexType><xs:sequence><xs:element ref='tree' maxOccurs='unbounded'/></xs:sequence>
                    </xs:complexType></xs:element>
                    <xs:element name='tree'><xs:complexType mixed='true'>
                      <xs:attribute name='id'/><xs:attribute ref='height'/><xs:attribute ref='xml:lang'/></xs:complexType></xs:element>"""))
                .resource(
                        "types/tree.rnc",
                        "element tree { attribute id { xsd:NCName { pattern = '[a-z]' } }, attribute height { xsd:integer }?, text }")
                .resource("r.rnc", "element r { external 'types/tree.rnc'+ }")
                .resource("r.rng", RNG.formatted("""
                    <start><element name='r'><oneOrMore><element name='tree'><attribute name='id'/><optional>
                      <attribute name='height'><data type='integer' datatypeLibrary='http://www.w3.org/2001/XMLSchema-datatypes'/></attribute>
                    </optional><text/></element></oneOrMore></element></start>"""))
                .resource(
                        "rules.sch",
                        "<pattern xmlns='http://purl.oclc.org/dsdl/schematron'><rule context='bush'>"
                                + "<report test='true()'>No <name/>.</report></rule></pattern>")
                .resource("r.sch", SCH.formatted("""
                    <pattern><rule context='tree[@height]'><assert test='@height castable as xs:integer'>Not a number.</assert></rule></pattern>
                    <include href='rules.sch'/>"""))
                .resource("old.sch", SCH.replace(" queryBinding='xslt2'", "").formatted("""
                    <pattern><rule context='tree[@height]'><assert test='@height &gt; 0'/></rule></pattern><include href='rules.sch'/>"""));
        for (String schema : List.of("r.xsd", "r.rnc", "r.rng", "r.sch", "old.sch")) {
            assertThat(queries.text("distinct-values(sapwood:validate(doc('a'), '" + schema
                            + "')/@path ! replace(., '\\[1\\]', ''))"))
                    .as(schema)
                    .isEqualTo("/r/tree[2]\n/r/bush");
            assertThat(queries.text("count((doc('b'), doc('b')/r, <r><tree id='c'/></r>) ! sapwood:validate(., '"
                            + schema + "'))"))
                    .as(schema)
                    .isEqualTo("0");
        }
        assertThat(queries.text("sapwood:validate(doc('a'), 'r.sch')/string()")).isEqualTo("Not a number.\nNo bush.");

        queries.resource("r.rnc", "element r {\n oops");
        assertThatThrownBy(() -> queries.text("sapwood:validate(doc('a'), 'r.rnc')"))
                .hasMessageStartingWith("In the resource \"r.rnc\", line 2");
    }

    /** Each is a resource's name, its content, and a query, with OUTSIDE for the address of a file or of a server. */
    static Stream<List<String>> waysOut() {
        Stream<String> inStylesheets = Stream.concat(
                Stream.of(
                                "document('OUTSIDE')",
                                "doc('OUTSIDE')",
                                "collection('OUTSIDE')",
                                "unparsed-text('OUTSIDE')",
                                "json-doc('OUTSIDE')",
                                "parse-xml('&lt;!DOCTYPE a [&lt;!ENTITY e SYSTEM &quot;OUTSIDE&quot;>]>&lt;a>&amp;e;&lt;/a>')",
                                "load-xquery-module('urn:m', map {'location-hints': 'OUTSIDE'})",
                                "transform(map {'stylesheet-location': 'OUTSIDE'})?output",
                                "transform(map {'stylesheet-location': 'x.xsl', 'source-location': 'OUTSIDE'})?output",
                                "system-property('sapwood.secret'), environment-variable('PATH'), error()")
                        .flatMap(call -> Stream.of(
                                "<xsl:template match='/'><xsl:copy-of select=\"" + call + "\"/></xsl:template>",
                                "<xsl:template match='/'><xsl:evaluate xpath=\"$x\"/></xsl:template><xsl:variable name='x'>"
                                        + call + "</xsl:variable>",
                                "<xsl:variable name='v' static='yes' select=\"" + call + "\"/>"
                                        + "<xsl:template match='/'><xsl:copy-of select='$v'/></xsl:template>")),
                Stream.of(
                        "<xsl:import href='OUTSIDE'/>",
                        "<xsl:include href='OUTSIDE'/>",
                        "<xsl:output parameter-document='OUTSIDE'/><xsl:template match='/'><xsl:copy-of select='error()'/></xsl:template>",
                        "<xsl:template match='/'><xsl:source-document href='OUTSIDE'><xsl:copy-of select='.'/></xsl:source-document></xsl:template>"));
        String doctype = "<!DOCTYPE x [<!ENTITY e SYSTEM 'OUTSIDE'>]>";
        return Stream.of(
                        inStylesheets.map(content -> List.of("x.xsl", XSL.formatted(content), RUN)),
                        Stream.of(
                                List.of(
                                        "x.xsl",
                                        doctype + XSL.formatted("<xsl:template match='/'>&e;</xsl:template>"),
                                        RUN),
                                List.of(
                                        "x.xsl",
                                        XSL.formatted(
                                                "<xsl:template match='/'><xsl:copy-of select='doc(\"OUTSIDE\")'/></xsl:template>"),
                                        """
                                    transform(map {'stylesheet-location': 'x.xsl', 'source-node': doc('a'), 'vendor-options': map {
                                      QName('http://saxon.sf.net/', 'configuration'):
                                        <configuration xmlns='http://saxon.sf.net/ns/configuration' edition='HE'/>}})?output"""),
                                List.of(
                                        "x.xqm",
                                        "module namespace x = 'urn:x'; import module namespace m = 'urn:m' at 'OUTSIDE';",
                                        "import module namespace x = 'urn:x'; 1"),
                                List.of("x.txt", "", "declare option output:parameter-document 'OUTSIDE'; 1"),
                                List.of(
                                        "x.txt",
                                        "",
                                        "serialize(1, map {'method': QName('urn:c', 'java.lang.Thread')})"),
                                List.of("x.txt", "", "sapwood:validate(doc('a'), 'OUTSIDE.xsd')")),
                        Stream.of(
                                        List.of("x.xsd", XSD.formatted("<xs:include schemaLocation='OUTSIDE'/>")),
                                        List.of(
                                                "x.xsd",
                                                XSD.formatted(
                                                        "<xs:import namespace='urn:o' schemaLocation='OUTSIDE'/>")),
                                        List.of("x.xsd", doctype + XSD.formatted("&e;")),
                                        List.of("x.rng", RNG.formatted("<include href='OUTSIDE'/>")),
                                        List.of("x.rng", doctype + RNG.formatted("&e;")),
                                        List.of("x.rnc", "external 'OUTSIDE'"),
                                        List.of("x.sch", SCH.formatted("<include href='OUTSIDE'/>")),
                                        List.of(
                                                "x.sch",
                                                SCH.formatted(
                                                        "<pattern><rule context='r'><report test='1'><value-of select='doc(\"OUTSIDE\")'/></report></rule></pattern>")))
                                .map(schema -> List.of(
                                        schema.get(0),
                                        schema.get(1),
                                        "sapwood:validate(doc('a'), '" + schema.get(0) + "')")))
                .flatMap(ways -> ways);
    }

    @ParameterizedTest
    @MethodSource("waysOut")
    void nothingReachesAFileOrTheNetwork(List<String> way) {
        for (String outside : List.of(
                folder.resolve("secret").toUri().toString(),
                "http://127.0.0.1:" + site.getAddress().getPort() + "/s")) {
            queries.resource(way.get(0), way.get(1).replace("OUTSIDE", outside));
            assertThatThrownBy(() -> queries.text(way.get(2).replace("OUTSIDE", outside)))
                    .isInstanceOf(SapwoodException.class)
                    .hasMessageNotContainingAny(SECRET, "<secret", "\"secret\"");
        }
        assertThat(REQUESTS).hasValue(0);
    }

    @Test
    void aStylesheetSeesNothingOfTheProcessAndWritesNoFile() {
        Path target = folder.resolve("written");
        queries.resource("x.xsl", XSL.formatted("""
            <xsl:variable name='early' static='yes' select='system-property("java.home"), environment-variable("PATH")'/>
            <xsl:template match='/'>
              <a><xsl:value-of separator='' select='$early, system-property("java.home"), environment-variable("PATH"),
                available-system-properties()[not(namespace-uri-from-QName(.))], available-environment-variables()'/></a>
              <xsl:result-document href='%s'><b/></xsl:result-document>
            </xsl:template>""".formatted(target.toUri())));
        assertThat(queries.text(RUN)).isEqualTo("<a/>");
        assertThat(target).doesNotExist();
    }

    @Test
    void whatNeverEndsOrExplodesIsStopped() {
        String backtracking = "(a|a){60}b";
        String input = "<r>{string-join((1 to 3000) ! 'a')}</r>";
        String laughs = IntStream.range(0, 40)
                .mapToObj(n ->
                        "<xs:group name='g%d'><xs:sequence><xs:group ref='g%d'/><xs:group ref='g%2$d'/></xs:sequence></xs:group>"
                                .formatted(n, n + 1))
                .collect(Collectors.joining());
        try (TestQueries impatient = new TestQueries(store, new QueryLimits(Duration.ofMillis(400)))) {
            impatient
                    .resource(
                            "x.xsl",
                            XSL.formatted(
                                    "<xsl:template match='/' name='t'><xsl:call-template name='t'/></xsl:template>"))
                    .resource("groups.xsd", XSD.formatted(laughs + """
                        <xs:group name='g40'><xs:sequence><xs:element name='e'/></xs:sequence></xs:group>
                        <xs:element name='r'><xs:complexType><xs:group ref='g0'/></xs:complexType></xs:element>"""))
                    .resource(
                            "pattern.xsd",
                            XSD.formatted("<xs:element name='r'><xs:simpleType><xs:restriction base='xs:string'>"
                                    + "<xs:pattern value='" + backtracking
                                    + "'/></xs:restriction></xs:simpleType></xs:element>"))
                    .resource("pattern.rnc", "element r { xsd:string { pattern = '" + backtracking + "' } }")
                    .resource(
                            "loop.sch",
                            SCH.formatted(
                                    "<pattern><rule context='r'><assert test='every $i in 1 to 2000000000,"
                                            + " $j in 1 to 2000000000 satisfies string($i) != name() || $j'/></rule></pattern>"));
            Stream.concat(
                            Stream.of(RUN),
                            Stream.of("groups.xsd", "pattern.xsd", "pattern.rnc", "loop.sch")
                                    .map(schema -> "sapwood:validate(" + input + ", '" + schema + "')"))
                    .forEach(query -> assertThatThrownBy(() -> impatient.text(query))
                            .as(query)
                            .isInstanceOfSatisfying(
                                    SapwoodException.class,
                                    error -> assertThat(error.code()).isIn("query-timeout", "query-too-large")));
        }
    }

    @Test
    void aResourceIsFoundWhateverItsNameAndWhatIsNoUriIsRefused() {
        queries.resource("e\u0301 [100%]/any.rnc", "include \"{r}.rnc\"")
                .resource("e\u0301 [100%]/{r}.rnc", "start = element r { empty }");

        assertThat(queries.text("count(sapwood:validate(<s/>, 'e\u0301 [100%]/any.rnc')) > 0"))
                .isEqualTo("true");
        assertThatThrownBy(() -> queries.text("sapwood:validate(<r/>, 'x:[|')"))
                .hasMessageContaining("cannot name a schema");
        assertThatThrownBy(() -> queries.text("transform(map {'stylesheet-location': 'x:[|'})"))
                .hasMessageContaining("is not a URI");
    }
}
