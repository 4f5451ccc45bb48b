package io.sapwood.ingest.xml;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.InvalidProtocolBufferException;
import io.sapwood.ingest.write.BlockInputStream;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.fuzz.Mutations;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeBatchWriter;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.wire.NodeBatch;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.parsers.SAXParserFactory;
import org.junit.jupiter.api.Test;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.XMLReader;
import org.xml.sax.ext.DefaultHandler2;

/** Random documents, through the parser and its batches, against the JDK's parser. */
class RoundTripTest {
    private static final List<String> PREFIXES = List.of("", "", "p:", "q:");
    private static final List<String> NAMES = List.of("a", "b-1", "é", "水", "xmlnsx");
    private static final List<String> PIECES = List.of(
            "word",
            " ",
            "\n",
            "\r\n",
            "\r",
            "\t",
            "é",
            "水",
            "🌲",
            "\u0085",
            "\u2028",
            "]",
            "&amp;",
            "&lt;",
            "&gt;",
            "&#13;",
            "&#10;",
            "&#x1F332;",
            "&plain;",
            "\"",
            "long ".repeat(700));

    @Test
    void agreesWithTheJdk() throws Exception {
        Parsing parsing = new Parsing();
        for (int seed = 0; seed < 250; seed++) {
            Random random = new Random(seed);
            String xml = document(random);
            Charset charset = random.nextBoolean() ? UTF_8 : Charset.forName("UTF-16");
            List<NodeBatch> batches = new ArrayList<>();
            NodeBatchWriter writer = new NodeBatchWriter(1 + random.nextInt(5_000), batches::add);
            parsing.into(writer, inPieces(xml.getBytes(charset), random));
            batches.add(writer.finish());
            assertThat(Transcript.of(batches)).as("seed %d", seed).isEqualTo(byJdk(xml));
        }
    }

    @Test
    void damagedBatchesGiveOnlyNodesOrAClearError() {
        int refused = 0;
        Parsing parsing = new Parsing();
        for (int seed = 0; seed < 5_000; seed++) {
            Random random = new Random(seed);
            NodeBatchWriter writer = new NodeBatchWriter(1 << 20, batch -> {});
            parsing.into(writer, inPieces("<r xmlns:p='u' p:a='1'>t<b/><!--c--><?d e?></r>".getBytes(UTF_8), random));
            try {
                Transcript.of(
                        List.of(NodeBatch.parseFrom(Mutations.of(writer.finish().toByteArray(), random))));
            } catch (InvalidProtocolBufferException | FormatException.Corrupt e) {
                refused++;
            }
        }
        assertThat(refused).isBetween(1_000, 4_999);
    }

    private static String document(Random random) {
        StringBuilder xml = new StringBuilder(
                "<!DOCTYPE r [<!ENTITY plain 'one &#38;amp; two'>"
                        + "<!ENTITY marked 'x<i>&plain;</i>y'><!ELEMENT a (a|b-1)*><!ATTLIST a é NMTOKENS #IMPLIED z CDATA 'set'>]>");
        xml.append("<!--before--><r xmlns:p='urn:p' xmlns:q='urn:q'>");
        content(xml, random, 0);
        return xml.append("</r>\n<?after?>").toString();
    }

    private static void content(StringBuilder xml, Random random, int depth) {
        for (int count = random.nextInt(depth < 5 ? 9 : 1); count > 0; count--) {
            switch (random.nextInt(9)) {
                case 0 -> xml.append("<!--").append(text(random)).append("-->");
                case 1 -> xml.append("<?pi d").append(text(random)).append("?>");
                case 2 -> xml.append("<![CDATA[<").append(text(random)).append("]]>");
                case 3 -> xml.append("&marked;");
                case 4, 5 -> xml.append(text(random));
                default -> element(xml, random, depth);
            }
        }
    }

    private static void element(StringBuilder xml, Random random, int depth) {
        String name = pick(PREFIXES, random) + pick(NAMES, random);
        xml.append('<').append(name);
        for (String local : NAMES) {
            if (random.nextInt(5) == 0) {
                xml.append(' ')
                        .append(pick(PREFIXES, random))
                        .append(local)
                        .append("='")
                        .append(text(random))
                        .append('\'');
            }
        }
        if (random.nextInt(3) == 0) {
            xml.append(
                    pick(List.of(" xmlns='urn:d'", " xmlns=''", " xmlns:p='urn:q'", " xmlns:q='urn:other'"), random));
        }
        content(xml.append('>'), random, depth + 1);
        xml.append("</").append(name).append('>');
    }

    private static String text(Random random) {
        return Stream.generate(() -> pick(PIECES, random))
                .limit(random.nextInt(6))
                .collect(Collectors.joining());
    }

    private static String pick(List<String> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** Gives the bytes as a network might, so that any two of them may be parted. */
    private static InputStream inPieces(byte[] bytes, Random random) {
        int most = 1 << random.nextInt(14);
        InputStream whole = new ByteArrayInputStream(bytes);
        return new BlockInputStream() {
            @Override
            public int read(byte[] target, int offset, int length) throws IOException {
                return whole.read(target, offset, Math.min(length, 1 + random.nextInt(most)));
            }
        };
    }

    private static String byJdk(String xml) throws Exception {
        XMLReader reader =
                SAXParserFactory.newDefaultNSInstance().newSAXParser().getXMLReader();
        Recorder recorder = new Recorder();
        reader.setContentHandler(recorder);
        reader.setProperty("http://xml.org/sax/properties/lexical-handler", recorder);
        reader.parse(new InputSource(new StringReader(xml)));
        return recorder.nodes.toString();
    }

    private static final class Recorder extends DefaultHandler2 {
        final Transcript nodes = new Transcript();
        private final StringBuilder text = new StringBuilder();
        private final Map<String, String> declared = new LinkedHashMap<>();

        @Override
        public void startPrefixMapping(String prefix, String uri) {
            declared.put(prefix, uri);
        }

        @Override
        public void startElement(String uri, String local, String written, Attributes attributes) {
            afterText().startElement(name(uri, local, written));
            declared.forEach((prefix, bound) -> nodes.leaf(NodeKind.NAMESPACE, Name.of(prefix), bound));
            declared.clear();
            for (int i = 0; i < attributes.getLength(); i++) {
                Name name = name(attributes.getURI(i), attributes.getLocalName(i), attributes.getQName(i));
                nodes.leaf(NodeKind.ATTRIBUTE, name, attributes.getValue(i));
            }
        }

        @Override
        public void endElement(String uri, String local, String written) {
            afterText().endElement();
        }

        @Override
        public void characters(char[] chars, int start, int length) {
            text.append(chars, start, length);
        }

        @Override
        public void ignorableWhitespace(char[] chars, int start, int length) {
            characters(chars, start, length);
        }

        @Override
        public void comment(char[] chars, int start, int length) {
            afterText().leaf(NodeKind.COMMENT, Name.NONE, new String(chars, start, length));
        }

        @Override
        public void processingInstruction(String target, String data) {
            afterText().leaf(NodeKind.INSTRUCTION, Name.of(target), data);
        }

        private Transcript afterText() {
            if (!text.isEmpty()) {
                nodes.leaf(NodeKind.TEXT, Name.NONE, text.toString());
                text.setLength(0);
            }
            return nodes;
        }

        private static Name name(String uri, String local, String written) {
            return new Name(written.substring(0, Math.max(written.indexOf(':'), 0)), uri, local);
        }
    }
}
