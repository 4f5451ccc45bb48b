package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;

/** XML as people have it, and uploads that go wrong. */
class InputIT {
    private final Server server = Server.shared();

    @Test
    void aDocumentComesBackWhole() {
        String xml =
                "<?style x?><!--before--><p:r xmlns:p=\"urn:p\" a=\"1&#xA;2\">\n <f>Ada</f> <l>King</l>&#xD;🌲</p:r>";
        server.store("whole", "d", "\n\n<?xml version='1.0'?><!DOCTYPE p:r PUBLIC '-//R' 'absent.dtd'>" + xml);
        String back = server.get("/whole/documents/d").text();
        assertThat(back).contains("<!DOCTYPE p:r PUBLIC \"-//R\" \"absent.dtd\">");
        server.store("whole", "again", back);
        assertThat(server.query("whole", "doc('again')/node()")).isEqualTo(server.query("whole", "doc('d')/node()"));
        assertThat(server.query("whole", "doc('again')/(count(node()), string(*/@a), string())"))
                .isEqualTo("3\n1\n2\n\n Ada King\r🌲");
    }

    @Test
    void legacyEncodingsAreReadByDeclarationOrCharset() {
        put("/legacy/documents/a", latin1("<?xml version='1.0' encoding='windows-1252'?><r>\u0080é</r>"))
                .ok();
        put("/legacy/documents/b", latin1("<?xml version='1.0' encoding='EUC-KR'?><r>ÇÑ±Û</r>"))
                .ok();
        Api.Reply undeclared = put("/legacy/documents/c", latin1("<r>é</r>"));
        assertThat(undeclared.problem()).isEqualTo("400 bad-encoding");
        assertThat(undeclared.text()).contains("offset 3", "--encoding");
        put("/legacy/documents/c", latin1("<r>é</r>"), "Content-Type", "text/xml; Charset=\"latin1\"")
                .ok();
        assertThat(server.query("legacy", "/r/string()")).isEqualTo("€é\n한글\né");
    }

    @Test
    void entitiesComeFromResources() {
        String xml = "<!DOCTYPE d SYSTEM 'd.dtd'><d>J&ouml;rg</d>";
        assertThat(server.send("PUT", "/dtd/documents/d", xml).text()).contains("missing-resource", "ouml", "d.dtd");
        assertThat(server.send("PUT", "/dtd/resources/d.dtd", "<!ENTITY ouml '&#246;'>")
                        .status())
                .isEqualTo(201);
        server.store("dtd", "d", xml);
        assertThat(server.query("dtd", "count(/d/text()), string(/d)")).isEqualTo("1\nJörg");

        server.send("DELETE", "/dtd/resources/d.dtd", "").ok();
        assertThat(server.send("DELETE", "/dtd/resources/d.dtd", "").problem()).isEqualTo("404 resource-not-found");
        assertThat(server.send("PUT", "/dtd/documents/d", xml).problem()).isEqualTo("422 missing-resource");
    }

    @Test
    void settingsAreGivenOnceAndOnlyStrippingChanges() {
        assertThat(server.send("PUT", "/tuned", "{\"blockSize\": 8}").status()).isEqualTo(201);
        server.store("tuned", "a", "<r> <a/> </r>");
        Api.Reply changed = server.send("PUT", "/tuned", "{\"stripWhitespace\": true}");
        assertThat(changed.status()).isEqualTo(200);
        assertThat(changed.json().at("/settings/blockSize").asInt()).isEqualTo(8);
        server.store("tuned", "b", "<r> <a/> </r>");
        assertThat(server.query("tuned", "/r/count(text())")).isEqualTo("2\n0");
        assertThat(server.send("PUT", "/tuned", "").status()).isEqualTo(200);
        assertThat(server.send("PUT", "/tuned", "{\"blockSize\": 9}").problem()).isEqualTo("409 settings-conflict");
    }

    @Test
    void aRefusedFirstWriteCreatesNoCollection() {
        assertThat(server.send("PUT", "/never/documents/d", items(100_000) + "<")
                        .problem())
                .isEqualTo("400 malformed-xml");
        assertThat(server.send("PUT", "/never/documents/d", "<r/>", "If-Match", "1")
                        .problem())
                .isEqualTo("412 version-mismatch");
        assertThat(server.send("PUT", "/never/documents/a/../d", "<r/>").problem())
                .isEqualTo("400 bad-name");
        assertThat(server.send("PUT", "/never/documents/d", "<r/>", "Content-Encoding", "br")
                        .status())
                .isEqualTo(415);
        assertThat(server.send("PUT", "/never", "{\"blockSize\": 0}").problem()).isEqualTo("400 bad-setting");
        assertThat(server.send("POST", "/never/documents", "<r/>").problem()).isEqualTo("400 bad-request");
        assertThat(server.update("never", "d", "{`op`: `delete`, `node`: 1}").problem())
                .isEqualTo("404 collection-not-found");
        assertThat(server.send("DELETE", "/never", "").problem()).isEqualTo("404 collection-not-found");
    }

    @Test
    void gzipIsUnpackedAndChecked() throws IOException {
        byte[] gzip = gzip(items(1_000));
        put("/packed/documents/d", gzip, "Content-Encoding", "gzip").ok();
        for (byte[] broken : List.of(Arrays.copyOf(gzip, gzip.length - 1), latin1("<r/>"))) {
            assertThat(put("/packed/documents/d", broken, "Content-Encoding", "gzip")
                            .problem())
                    .isEqualTo("400 bad-request");
        }
        byte[] update = gzip("{\"ops\": [{\"op\": \"delete\", \"target\": \"/r/i[1]\"}]}");
        Api.Reply reply = server.send(
                "PATCH", "/packed/documents/d", BodyPublishers.ofByteArray(update), "Content-Encoding", "gzip");
        assertThat(reply.ok().header("ETag")).isEqualTo("\"2\"");
        assertThat(server.query("packed", "count(//i)")).isEqualTo("999");
    }

    @Test
    void aBatchStoresTheGoodFilesAndNamesTheBad() throws IOException {
        Map<String, String> files = new LinkedHashMap<>();
        IntStream.range(0, 300).forEach(i -> files.put("폴더/" + i + " .xml", i == 7 ? "<o>" : "<o>" + i + "</o>"));
        JsonNode reply = server.send("POST", "/batch/documents", BodyPublishers.ofByteArray(zip(files)))
                .ok()
                .json();
        assertThat(reply.findValuesAsText("name")).containsExactlyElementsOf(files.keySet());
        assertThat(reply.at("/documents/7/error/code").asText()).isEqualTo("malformed-xml");
        assertThat(reply.findValues("version")).hasSize(299);
        assertThat(server.query("batch", "count(/o), doc('폴더/8 .xml')/string()"))
                .isEqualTo("299\n8");
    }

    @Test
    void aBatchOfThousandsIsSearchableWhateverTheSizesOfItsFiles() throws IOException {
        Map<String, String> files = new LinkedHashMap<>();
        IntStream.range(0, 3_000)
                .forEach(i -> files.put(
                        i + ".xml", "<o n='" + i + "'>" + "<p>plum</p>".repeat(i % 50 == 0 ? 400 : 1) + "</o>"));
        // Loaded, then loaded anew under another root, and then stored as a difference.
        List<String> endings = List.of("</first>", "</o>", "<last/></o>");
        for (int version = 1; version <= endings.size(); version++) {
            String ending = endings.get(version - 1);
            String root = version == 1 ? "<first " : "<o ";
            Map<String, String> sent = new LinkedHashMap<>(files);
            sent.replaceAll((name, xml) -> xml.replace("<o ", root).replace("</o>", ending));
            JsonNode reply = server.send("POST", "/thousands/documents", BodyPublishers.ofByteArray(zip(sent)))
                    .ok()
                    .json();
            assertThat(reply.findValuesAsText("version")).hasSize(3_000).containsOnly("" + version);
            assertThat(server.query("thousands", "count(/*), count(/*[@n = '2345']/p)"))
                    .isEqualTo("3000\n1");
            assertThat(server.get("/thousands/search?q=plum")
                            .json()
                            .get("total")
                            .asInt())
                    .isEqualTo(2_940 + 60 * 400);
        }
    }

    @Test
    void aRepeatedLoadGetsItsFirstReply() {
        String[] headers = {"Idempotency-Key", "once", "If-None-Match", "*"};
        String first = server.send("PUT", "/repeat/documents/d", items(60_000), headers)
                .ok()
                .text();
        assertThat(server.send("PUT", "/repeat/documents/d", items(60_000), headers)
                        .text())
                .isEqualTo(first);
        assertThat(server.send("PUT", "/repeat/documents/d", items(60_001), headers)
                        .problem())
                .isEqualTo("422 idempotency-key-reused");
    }

    @Test
    void anUploadThatIsMalformedAtItsEndOrCutOffLeavesTheOldVersion() throws IOException {
        server.store("kept", "d", "<old/>");
        String xml = items(200_000);
        assertThat(server.send("PUT", "/kept/documents/d", xml + "<").problem()).isEqualTo("400 malformed-xml");
        // What arrives is a whole document, so only the framing tells that more was to come.
        for (String framed : List.of(
                "Content-Length: " + (xml.length() + 1) + "\r\n\r\n" + xml,
                "Transfer-Encoding: chunked\r\n\r\n" + Integer.toHexString(xml.length()) + "\r\n" + xml + "\r\n")) {
            try (Socket socket = startPut("/kept/documents/d", framed)) {
                socket.shutdownOutput();
                assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                        .doesNotStartWith("HTTP/1.1 2");
            }
        }
        assertThat(server.query("kept", "/*")).isEqualTo("<old/>");
        assertThat(server.query("kept", "count(//i)")).isEqualTo("0");
        assertThat(server.store("kept", "d", xml).header("ETag")).isEqualTo("\"2\"");
    }

    @Test
    void anEarlyFaultReachesAClientThatIsStillSending() throws IOException {
        assertThat(server.send("PUT", "/early/documents/d", "<<" + items(1_000_000))
                        .problem())
                .isEqualTo("400 malformed-xml");
        try (Socket socket = startPut("/early/documents/d", "Content-Length: 99999999\r\n\r\n<<" + items(5_000))) {
            assertThat(lines(socket).readLine()).startsWith("HTTP/1.1 400");
        }
    }

    @Test
    void aClientThatAsksIsInvitedToSendOrRefusedFirst() throws IOException {
        String asking = "Expect: 100-continue\r\nContent-Length: 4\r\n\r\n";
        try (Socket socket = startPut("/polite/documents/d", asking)) {
            BufferedReader lines = lines(socket);
            assertThat(lines.readLine()).startsWith("HTTP/1.1 100");
            socket.getOutputStream().write(latin1("<r/>"));
            assertThat(lines.lines().filter(line -> line.startsWith("HTTP")).findFirst())
                    .contains("HTTP/1.1 201 Created");
        }
        try (Socket socket = startPut("/polite/documents/d", "If-Match: what\r\n" + asking)) {
            assertThat(lines(socket).readLine()).startsWith("HTTP/1.1 400");
        }
    }

    static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream gzip = new GZIPOutputStream(bytes)) {
            gzip.write(text.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }

    static byte[] zip(Map<String, String> files) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, String> file : files.entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(file.getValue().getBytes(UTF_8));
            }
        }
        return bytes.toByteArray();
    }

    private Api.Reply put(String path, byte[] body, String... headers) {
        return server.send("PUT", path, BodyPublishers.ofByteArray(body), headers);
    }

    /** Sends the start of a request, and then the given headers and body as they are. */
    private Socket startPut(String path, String rest) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port());
        socket.setSoTimeout(120_000);
        socket.getOutputStream()
                .write(latin1("PUT /v1/collections" + path + " HTTP/1.1\r\nHost: localhost\r\n" + rest));
        return socket;
    }

    private static BufferedReader lines(Socket socket) throws IOException {
        return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
    }

    private static String items(int count) {
        return "<r>" + "<i>an item</i>".repeat(count) + "</r>";
    }

    private static byte[] latin1(String text) {
        return text.getBytes(ISO_8859_1);
    }
}
