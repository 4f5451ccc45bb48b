package io.sapwood.ingest.xml;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CatalogsTest {
    private static final String TOPIC =
            "<!DOCTYPE topic PUBLIC '-//OASIS//DTD DITA Topic//EN' 'http://example.invalid/v1/t.dtd'><topic/>";
    private static final String DTD = "<!ATTLIST topic class CDATA 'found'>";
    private static final String TO_DTD = "<public publicId='-//OASIS//DTD DITA Topic//EN' uri='%s'/>";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<public publicId='-//OASIS//DTD DITA Topic//EN' uri='my%20dtds/t.dtd'/>",
                "<system systemId='http://example.invalid/v1/t.dtd' uri='../s/my dtds/t.dtd'/>",
                "<rewriteSystem systemIdStartString='http://example.invalid/v1/' rewritePrefix='my%20dtds/'/>",
                "<group xml:base='my%20dtds/'><systemSuffix systemIdSuffix='/t.dtd' uri='t.dtd'/></group>",
                "<nextCatalog catalog='absent.xml'/><nextCatalog catalog='my%20dtds/next.xml'/>",
                "<delegatePublic publicIdStartString='-//OASIS' catalog='my%20dtds/next.xml'/>"
            })
    void aCatalogLeadsToAResource(String entries) {
        Parsing parsing = new Parsing()
                .resource("s/catalog.xml", catalog(entries))
                .resource("s/my dtds/next.xml", catalog(TO_DTD.formatted("t.dtd")))
                .resource("s/my dtds/t.dtd", DTD);
        assertThat(parsing.nodes(TOPIC)).isEqualTo("<topic @class=found >");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<nextCatalog catalog='catalog.xml'/><nextCatalog catalog='./catalog.xml'/>",
                "<broken>",
                "<public/><system uri='%'/>"
            })
    void aUselessCatalogLeavesTheUsualLookup(String entries) {
        assertThat(new Parsing()
                        .resource("catalog.xml", catalog(entries))
                        .resource("t.dtd", DTD)
                        .nodes(TOPIC))
                .isEqualTo("<topic @class=found >");
    }

    @Test
    void aChangeToAnyCatalogTakesEffect() {
        Parsing parsing = new Parsing().resource("a.dtd", DTD);
        assertThat(parsing.nodes(TOPIC)).isEqualTo("<topic >");
        parsing.resource("catalog.xml", catalog("<nextCatalog catalog='next.xml'/>"))
                .resource("next.xml", catalog(TO_DTD.formatted("a.dtd")));
        assertThat(parsing.nodes(TOPIC)).isEqualTo("<topic @class=found >");
        assertThat(parsing.resource("next.xml", catalog("")).nodes(TOPIC)).isEqualTo("<topic >");
    }

    @Test
    void aCatalogReachesNoFileAndNoServer(@TempDir Path folder) throws IOException {
        AtomicInteger requests = new AtomicInteger();
        HttpServer http = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        http.createContext("/", exchange -> {
            requests.incrementAndGet();
            exchange.sendResponseHeaders(404, -1);
        });
        http.start();
        String entry = TO_DTD.formatted("sapwood:/inside.dtd");
        Files.writeString(folder.resolve("outside.dtd"), DTD);
        Files.writeString(folder.resolve("next.xml"), catalog(entry));
        Files.writeString(folder.resolve("entry.ent"), entry);
        Files.writeString(folder.resolve("catalog.dtd"), "<!ENTITY e \"" + entry + "\">");
        try {
            for (String place : List.of(
                    folder.toUri().toString(),
                    folder + "/",
                    "http://127.0.0.1:" + http.getAddress().getPort() + "/")) {
                for (String catalog : List.of(
                        catalog(TO_DTD.formatted(place + "outside.dtd")),
                        catalog("<nextCatalog catalog='" + place + "next.xml'/>"),
                        catalog("<nextCatalog xml:base='" + place + "' catalog='next.xml'/>"),
                        catalog("<delegatePublic publicIdStartString='-' catalog='" + place + "next.xml'/>"),
                        "<!DOCTYPE catalog SYSTEM '" + place + "catalog.dtd'>" + catalog("&e;"),
                        "<!DOCTYPE catalog [<!ENTITY e SYSTEM '" + place + "entry.ent'>]>" + catalog("&e;"),
                        "<!DOCTYPE catalog [<!ENTITY % p SYSTEM '" + place + "catalog.dtd'>%p;]>" + catalog("&e;"))) {
                    assertThat(new Parsing()
                                    .resource("catalog.xml", catalog)
                                    .resource("inside.dtd", DTD)
                                    .nodes(TOPIC))
                            .as(catalog)
                            .isEqualTo("<topic >");
                }
            }
        } finally {
            http.stop(0);
        }
        assertThat(requests).hasValue(0);
    }

    private static String catalog(String entries) {
        return "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>" + entries + "</catalog>";
    }
}
