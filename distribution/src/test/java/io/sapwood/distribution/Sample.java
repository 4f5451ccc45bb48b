package io.sapwood.distribution;

import static io.sapwood.distribution.Server.encode;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.model.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What a new fixture holds: a little of everything that is stored, and questions about all of it. */
final class Sample {
    /** The parameters that make the labels route describe every node. */
    static final String ALL_NODES = "?target=" + encode("//node() | //@*");

    private final Server server;
    private final List<Exchange> exchanges = new ArrayList<>();

    private Sample(Server server) {
        this.server = server;
    }

    /** Fills an empty server, and returns what it then answers. */
    static List<Exchange> fill(Server server) {
        Sample sample = new Sample(server);
        sample.everyKindOfNode();
        sample.everyKindOfUpdate();
        sample.transactions();
        sample.mirroredTables();
        sample.history();
        sample.koreanWords();
        sample.droppedCollections();
        sample.describeAll();
        return sample.exchanges;
    }

    private void everyKindOfNode() {
        create("library", "{`language`: `en`, `inlineElements`: [`em`]}");
        server.send(
                "PUT",
                "/library/resources/book.dtd",
                "<!ENTITY press 'Alder Press'><!ATTLIST book binding CDATA 'cloth'>");
        store("library", "birds/heron.xml", """
                <!DOCTYPE book PUBLIC "-//Sapwood//DTD Book//EN" "book.dtd">
                <?style plain?>
                <book year="2019"><!-- second printing -->
                  <title>The grey <em>her</em>on</title>
                  <publisher>&press;</publisher>
                  <p>Herons wade in shallow rivers, <![CDATA[where depth < 40 & fish pass]]>.</p>
                </book>""");
        store("library", "trees/낙엽송 1.xml", """
                <book xmlns="urn:books" xmlns:m="urn:measures" xml:lang="en" year="2021">
                  <title>Larch 🌲</title><m:height m:unit="m">35</m:height><p>A heron nested here by the river.</p>
                </book>""");
        store("library", "replaced.xml", "<book year='1990'><title>The first heron</title></book>");
        store("library", "replaced.xml", "<book year='1991'><title>The second draft</title></book>");
        store("library", "deleted.xml", "<book year='2030'><title>The lost heron</title></book>");
        server.send("DELETE", "/library/documents/deleted.xml", "");
        query("library", "native", "/*[@year > 2000]/*:title/string()");
        search("library", "heron");
        search("library", "wading river");
    }

    /** Tiny blocks and buckets, so that a few inserts split blocks and reach every case of bucket numbers. */
    private void everyKindOfUpdate() {
        create("orchard", """
                {`blockSize`: 4, `packSiblings`: false, `sparseLevels`: 1, `bucketSize`: 4,
                 `partitionDepth`: 1, `partitionFactor`: 4, `stripWhitespace`: true}""");
        store("orchard", "rows.xml", rows());
        change("orchard", "rows.xml");
        query("orchard", "native", "//tree[@id = 't3']/following-sibling::*/name()");
        search("orchard", "quince");
    }

    /** In one shard, and with a part in each of several. */
    private void transactions() {
        for (int shards : List.of(1, 3)) {
            String collection = "ledger-" + shards;
            create(collection, "{`shards`: " + shards + "}");
            List<String> updates = List.of(
                    "for $n in 1 to 6 return put(<account><sum>{$n}</sum></account>, $n || '.xml')",
                    "sapwood:delete('1.xml'), for $s in //sum[. > 1] return replace value of node $s with $s * 10");
            for (int i = 0; i < updates.size(); i++) {
                server.send(
                        "POST",
                        "/" + collection + "/update",
                        json("{`query`: `" + updates.get(i) + "`, `atomic`: false}"),
                        "Idempotency-Key",
                        "update-" + i);
            }
            query(collection, "native", "sum(//sum)");
        }
    }

    /** The first query waits for the tables, so that the updates change rows that are already there. */
    private void mirroredTables() {
        create("grove", "{`relationalMirror`: true, `blockSize`: 8}");
        store("grove", "rows.xml", rows());
        store(
                "grove",
                "notes.xml",
                "<?pin north?><notes xmlns:m='urn:measures'><!--a--><m:rain m:unit='mm'>4.5</m:rain></notes>");
        server.send("POST", "/grove/query", json("{`query`: `count(//tree)`, `engine`: `sql`}"));
        change("grove", "rows.xml");
        for (String engine : List.of("native", "sql")) {
            query("grove", engine, "/*");
            query("grove", engine, "for $tree in //tree where $tree/age > 1 return string($tree/@id)");
            query("grove", engine, "sapwood:search('quince')");
        }
        server.send("PUT", "/grove/views/trees", json("{`rows`: `//tree`}"));
        exchanges.add(
                Exchange.with(server, "POST", "/grove/sql", json("{`sql`: `select id, kind from trees order by id`}")));
    }

    /** Versions that an update, a difference, a new generation and a deletion have replaced. They are kept for millennia. */
    private void history() {
        create("archive", "{`history`: `999999w`, `blockSize`: 8}");
        store("archive", "rows.xml", rows());
        String first =
                server.get("/archive/history/rows.xml").at("/versions/0/token").asText();
        change("archive", "rows.xml");
        store("archive", "rows.xml", rows().replace("<age>2", "<age>20"));
        store("archive", "rows.xml", "<fallow/>");
        store("archive", "gone.xml", "<note>quince</note>");
        server.send("DELETE", "/archive/documents/gone.xml", "");
        for (JsonNode version : ask("/archive/history/rows.xml").get("versions")) {
            ask("/archive/documents/rows.xml?version=" + version.get("version"));
        }
        ask("/archive/history/gone.xml");
        ask("/archive/documents/gone.xml?version=1");
        search("archive", "apple", "&at=" + first);
    }

    private void koreanWords() {
        create("korean", "{`language`: `ko`}");
        store("korean", "d.xml", "<글><문장>왜가리가 강에서 물고기를 잡는다</문장><문장>나무가 자란다</문장></글>");
        search("korean", "물고기");
    }

    private void droppedCollections() {
        for (String collection : List.of("dropped", "emptied")) {
            store(collection, "d.xml", "<gone/>");
            server.send("DELETE", "/" + collection, "");
        }
        create("emptied", "{}");
    }

    private static String rows() {
        return IntStream.rangeClosed(1, 5)
                .mapToObj(i -> "<tree id='t" + i + "'> <kind>apple</kind> <age>" + i + "</age> </tree>")
                .collect(Collectors.joining("\n", "<orchard>", "</orchard>"));
    }

    private void change(String collection, String document) {
        List<String> operations = new ArrayList<>(List.of(
                "`op`: `set`, `target`: `//tree[1]/kind`, `value`: `quince`",
                "`op`: `set-attribute`, `target`: `//tree[2]`, `name`: `grafted`, `value`: `yes`",
                "`op`: `rename`, `target`: `//tree[5]`, `name`: `stump`",
                "`op`: `replace`, `target`: `//tree[3]/age`, `xml`: `<planted>1999</planted>`",
                "`op`: `delete`, `target`: `//tree[2]/age`"));
        for (int i = 1; i <= 6; i++) {
            operations.add("`op`: `insert`, `target`: `(//tree[3] | //hive)[" + (i / 2 + 1)
                    + "]`, `position`: `after`, `xml`: `<hive n='" + i + "'/>`");
        }
        for (int i = 0; i < operations.size(); i++) {
            server.send(
                    "PATCH",
                    "/" + collection + "/documents/" + document,
                    json("{`ops`: [{" + operations.get(i) + "}]}"),
                    "Idempotency-Key",
                    "change-" + i);
        }
    }

    private void describeAll() {
        for (JsonNode collection : ask("").get("collections")) {
            String path = "/" + collection.get("name").asText();
            for (JsonNode resource : ask(path + "/resources").get("resources")) {
                ask(path + "/resources/" + encode(resource.get("name").asText()));
            }
            for (JsonNode document : ask(path + "/documents").get("documents")) {
                String name = encode(document.get("name").asText());
                ask(path + "/documents/" + name);
                ask(path + "/labels/" + name + ALL_NODES);
            }
        }
    }

    private void create(String collection, String settings) {
        server.send("PUT", "/" + collection, json(settings));
    }

    private void store(String collection, String document, String xml) {
        server.send("PUT", "/" + collection + "/documents/" + encode(document), xml);
    }

    private void query(String collection, String engine, String query) {
        String body = Json.object().put("query", query).put("engine", engine).toString();
        exchanges.add(Exchange.with(server, "POST", "/" + collection + "/query", body));
    }

    /** Keeps which elements are found. Ranking and snippets are not stored, and may improve. */
    private void search(String collection, String words, String... parameters) {
        JsonNode answer =
                ask("/" + collection + "/search?order=document&q=" + encode(words) + String.join("", parameters));
        ((ObjectNode) answer).retain("total", "hits");
        answer.get("hits").forEach(hit -> ((ObjectNode) hit).retain("document", "node", "path"));
    }

    private JsonNode ask(String path) {
        Exchange exchange = Exchange.with(server, "GET", path, "");
        exchanges.add(exchange);
        return exchange.answer();
    }

    private static String json(String withBackticks) {
        return withBackticks.replace('`', '"');
    }
}
