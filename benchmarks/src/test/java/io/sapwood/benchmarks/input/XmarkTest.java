package io.sapwood.benchmarks.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

class XmarkTest {
    private static final String AUCTION = """
            <site><regions><africa>
            <item id="item0"><name>café "item0"</name></item>
            </africa><asia></asia><australia></australia><europe></europe><namerica></namerica><samerica></samerica>
            </regions><categories></categories><catgraph></catgraph><people>
            <person id="person0"/><person id='person1'/>
            </people><open_auctions></open_auctions><closed_auctions>
            <sale buyer="person1" item="item0"/>
            </closed_auctions></site>
            """;

    private static final class Arguments {
        @Mixin
        XmarkOptions xmark = new XmarkOptions();
    }

    @TempDir
    Path folder;

    @Test
    void eachCopyHasItsOwnIdsAndRefersToThem() throws IOException {
        write("auction.xml", AUCTION);

        assertThat(Files.readString(new Xmark(folder).document(1))).isEqualTo(AUCTION);
        assertThat(Files.readString(new Xmark(folder).document(2))).isEqualTo("""
                <site><regions><africa>
                <item id="item0"><name>café "item0"</name></item>
                <item id="item1"><name>café "item0"</name></item>
                </africa><asia></asia><australia></australia><europe></europe><namerica></namerica><samerica></samerica>
                </regions><categories></categories><catgraph></catgraph><people>
                <person id="person0"/><person id='person1'/>
                <person id="person2"/><person id='person3'/>
                </people><open_auctions></open_auctions><closed_auctions>
                <sale buyer="person1" item="item0"/>
                <sale buyer="person3" item="item1"/>
                </closed_auctions></site>
                """);
    }

    @Test
    void aPlainFolderHasItsQueriesInFiles() throws IOException {
        write("auction.xml", AUCTION);
        write("beside.xq", "1");
        assertThat(new Xmark(folder).queries()).containsExactly(entry("beside", "1"));

        write("queries/q01.xq", "2");
        assertThat(new Xmark(folder).queries()).containsExactly(entry("q01", "2"));
    }

    @Test
    void theSuiteHasItsQueriesInTestCases() throws IOException {
        write("app/XMark/XMarkAuction.xml", AUCTION);
        write("app/XMark/ten.xq", "10");
        write("app/XMark.xml", """
                <test-set xmlns="http://www.w3.org/2010/09/qt-fots-catalog">
                  <test-case name="XMark-Q10"><test file="XMark/ten.xq"/></test-case>
                  <test-case name="XMark-Q2"><description>Two</description><test><![CDATA[<a>{2}</a>]]></test></test-case>
                  <test-case name="XMark-All"><test file="XMark/absent.xq"/></test-case>
                </test-set>""");

        assertThat(new Xmark(folder).queries()).containsExactly(entry("q02", "<a>{2}</a>"), entry("q10", "10"));
        assertThat(Files.readString(new Xmark(folder).document(1))).isEqualTo(AUCTION);
    }

    @Test
    void whatIsNotXmarkIsRefusedWithTheReason() throws IOException {
        assertThatThrownBy(() -> new Xmark(folder)).hasMessageContaining("holds neither auction.xml");

        write("auction.xml", AUCTION.replace("people>", "folk>"));
        assertThatThrownBy(() -> new Xmark(folder).document(2)).hasMessageContaining("has no list <people>");
        assertThatThrownBy(() -> new Xmark(folder).document(0)).hasMessageContaining("1 or more");
        assertThatThrownBy(() -> new Xmark(folder).queries()).hasMessageContaining("holds no .xq file");
    }

    @Test
    void aBenchmarkTakesEitherItsDocumentOrXmark() throws IOException {
        Path auction = write("auction.xml", AUCTION);

        assertThat(options().documentOr(auction)).isEqualTo(auction);
        assertThat(options("--xmark", folder.toString()).documentOr(null)).hasFileName("auction-32x.xml");
        assertThatThrownBy(() -> options().documentOr(null)).hasMessageContaining("either");
        assertThatThrownBy(() -> options("--xmark", folder.toString()).documentOr(auction))
                .hasMessageContaining("either");
        assertThatThrownBy(() -> options("--scale", "2").documentOr(auction)).hasMessage("--scale needs --xmark.");
    }

    @Test
    void aGzippedDocumentIsUnpackedFirst() throws IOException {
        Path packed = folder.resolve("a.xml.gz");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(packed))) {
            Files.copy(write("plain", "<a/>"), out);
        }

        assertThat(options().documentOr(packed)).hasFileName("a.xml").hasContent("<a/>");
        assertThatThrownBy(() -> options().documentOr(write("b.xml.gz", "<a/>")))
                .hasMessageContaining("b.xml.gz cannot be unpacked");
    }

    private static XmarkOptions options(String... arguments) {
        return CommandLine.populateCommand(new Arguments(), arguments).xmark;
    }

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }
}
