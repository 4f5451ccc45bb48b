package io.sapwood.engine.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.wire.Doctype;
import io.sapwood.store.TestStore;
import io.sapwood.store.tree.StoredDocument;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.Function;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.SaxonApiException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class XmlWriterTest {
    private final Processor saxon = new Processor(false);

    @ParameterizedTest
    @ValueSource(ints = {1, 5, 256})
    void aDocumentParsesBackToTheSameNodes(int blockSize, @TempDir Path folder) throws SaxonApiException {
        try (TestStore store = new TestStore(folder, Settings.parse("{\"blockSize\": " + blockSize + "}"))) {
            for (int seed = 0; seed < 10; seed++) {
                String xml = new RandomXml(new Random(seed)).document(300);
                store.load("d", xml);
                assertThat(normalized(store.read(collection -> written(collection.open("d")))))
                        .isEqualTo(normalized(xml));
            }
        }
    }

    @Test
    void whatAParserWouldNormaliseIsEscaped(@TempDir Path folder) {
        String xml =
                "<a b=\"&#x9;&#xA;&#xD;&quot;&lt;&amp;'\">\t\n&#xD;\"]]&gt;&lt;&amp;é水𝄞" + "x".repeat(70_000) + "</a>";
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            store.load("d", xml);
            String written = store.read(collection -> written(collection.open("d")));
            assertThat(written).isEqualTo(xml);
        }
    }

    @Test
    void theDoctypeComesFirst(@TempDir Path folder) {
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            store.load("d", "<a/>");
            Function<Doctype.Builder, String> with = doctype -> store.read(collection -> {
                StoredDocument document = collection.open("d");
                return written(document.withHead(document.entry().head().toBuilder()
                        .setDoctype(doctype.setName("a"))
                        .build()));
            });
            assertThat(with.apply(Doctype.newBuilder())).isEqualTo("<!DOCTYPE a>\n<a/>");
            assertThat(with.apply(Doctype.newBuilder().setSystemId("\".dtd")))
                    .isEqualTo("<!DOCTYPE a SYSTEM '\".dtd'>\n<a/>");
            assertThat(with.apply(Doctype.newBuilder().setPublicId("p").setSystemId("s")))
                    .isEqualTo("<!DOCTYPE a PUBLIC \"p\" \"s\">\n<a/>");
        }
    }

    private String normalized(String xml) throws SaxonApiException {
        return saxon.newSerializer()
                .serializeNodeToString(saxon.newDocumentBuilder().build(new StreamSource(new StringReader(xml))));
    }

    private static String written(StoredDocument document) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try {
            XmlWriter.writeDocument(document, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toString(UTF_8);
    }
}
