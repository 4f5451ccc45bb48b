package io.sapwood.standalone;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.model.json.Json;
import io.sapwood.model.log.Token;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded documents, writes and reads of every kind, on collections with one shard and with several. */
final class RandomRequests {
    static final String SPREAD = "spread";
    static final List<String> COLLECTIONS = List.of(SPREAD, "one", "two");

    private static final int DOCUMENTS = 12;
    private static final List<String> WORDS =
            List.of("oak", "ash", "elm", "fir", "yew", "larch", "linden", "lime", "birch", "beech");

    private static final String MODULE = """
            module namespace m = "urn:m";
            declare %rest:path("/trees/{$kind}") function m:trees($kind as xs:string) {
              <trees count="{count(collection()//tree[@kind = $kind])}">{(collection()//tree[@kind = $kind])[position() le 3]/note}</trees>
            };""";

    /** With a word, a number and a document. */
    private static final List<String> QUERIES = List.of(
            "//tree[@kind = '%1$s'][height > %2$d]",
            "//tree/note",
            "count(//tree[contains(note, '%1$s')]), sum(//height), avg(//height), max(//height)",
            "for $t in //tree group by $k := $t/@kind return <k n='{$k}' c='{count($t)}' h='{sum($t/height)}'/>",
            "distinct-values(//tree[height > %2$d]/@kind)",
            "subsequence(for $t in //tree order by number($t/height) descending return $t/note, 1, 5)",
            "for $a in //tree[height = %2$d], $b in //tree where $a/@kind = $b/@kind and $b/height > 35 return $b/@id/string()",
            "doc('%3$s')//tree[last()], uri-collection()",
            "sapwood:search('%1$s')[position() le 5], count(//note[sapwood:contains(., '%1$s')])",
            "//tree[height = %2$d] ! sapwood:score(note, '%1$s')",
            "count(collection('sapwood://one/')//tree[@kind = '%1$s']), count(collection('sapwood://spread/')//height)",
            "//tree[height = %2$d]/xs:integer(note)");

    private final Random random;
    private final Api writer;
    private final Map<String, List<String>> tokens = new HashMap<>();
    private Token all = Token.START;

    /** A read, which can be sent to any server. */
    record Read(String method, String path, String body, String accept) {
        /** All of the reply that must be the same. */
        String sendTo(Api api) {
            Api.Reply reply = api.sendTo(method, path, HttpRequest.BodyPublishers.ofString(body), "Accept", accept);
            return String.join(
                    " ", "" + reply.status(), reply.header("Content-Type"), reply.header("ETag"), reply.text());
        }
    }

    /** Creates the collections. */
    RandomRequests(Api writer, long seed) {
        this.writer = writer;
        random = new Random(seed);
        for (String collection : COLLECTIONS) {
            writer.send(
                            "PUT",
                            "/" + collection,
                            "{\"blockSize\": 32, \"history\": \"1d\", \"relationalMirror\": true, \"shards\": %d}"
                                    .formatted(collection.equals(SPREAD) ? 4 : 1))
                    .ok();
            IntStream.range(0, DOCUMENTS)
                    .forEach(number -> written(collection, writer.store(collection, "d" + number, document())));
            all = all.and(tokenOf(writer.send("PUT", "/" + collection + "/resources/trees.xqm", MODULE)));
        }
    }

    /** That of all writes so far. */
    String token() {
        return all.toString();
    }

    void write(Api api, String collection) {
        String name = name();
        written(
                collection,
                switch (random.nextInt(4)) {
                    case 0 -> api.store(collection, name, document());
                    case 1 ->
                        api.update(
                                collection,
                                name,
                                "{`op`: `insert`, `target`: `/wood`, `position`: `first`, `xml`: `" + tree() + "`}");
                    case 2 ->
                        api.update(
                                collection,
                                name,
                                "{`op`: `set`, `target`: `/wood/tree[1]/note`, `value`: `" + word() + " new"
                                        + random.nextInt() + "`}");
                    default ->
                        api.updateByQuery(
                                collection,
                                "for $h in doc('" + name
                                        + "')//tree[position() le 2]/height return replace value of node $h with ($h + 1) mod 40",
                                "");
                });
    }

    String collection() {
        return random.nextBoolean() ? SPREAD : pick(COLLECTIONS);
    }

    Read read() {
        String collection = collection();
        String root = "/v1/collections/" + collection;
        String at = random.nextInt(5) == 0 ? pick(tokens.get(collection)) : null;
        String when = "after=" + token() + (at == null ? "" : "&at=" + at);
        ObjectNode body = Json.object().put("after", token());
        return switch (random.nextInt(20)) {
            case 0 -> get(root + pick(List.of("", "/resources", "/verify", "/views")) + "?after=" + token());
            case 1 -> get("/v1/collections?after=" + token());
            case 2 -> get(root + "/documents?limit=5&startAfter=" + name() + "&" + when);
            case 3 -> get(root + "/documents/" + pick(List.of(name(), name(), "none")) + "?" + when);
            case 4 ->
                get(root + pick(List.of("/history/", "/diff/", "/labels/", "/nodes/")) + name() + "?after=" + token());
            case 5, 6, 7 ->
                get(root + "/search?q="
                        + pick(List.of(word(), word() + "+" + word(), "l*", word() + "+-oak", "berch&fuzzy=1"))
                        + pick(List.of(
                                "",
                                "&order=document",
                                "&offset=7",
                                "&document=" + name(),
                                "&within=//tree%5Bheight%3E20%5D"))
                        + "&" + when);
            case 8, 9 ->
                post(
                        root + "/join",
                        body.put("ancestor", "//tree")
                                .put("descendant", pick(List.of("//note", "//@kind")))
                                .put("limit", random.nextInt(70))
                                .put("at", at)
                                .put("document", random.nextInt(4) == 0 ? name() : null));
            case 10 ->
                post(
                        root + "/sql",
                        body.put(
                                "sql",
                                "select d.name, count(*) from documents d join nodes n on n.document = d.id group by 1 order by 1"));
            case 11 ->
                post(
                        root + "/query",
                        body.put("query", "//tree[@kind = '" + word() + "']/height")
                                .put("engine", "sql")
                                .put("limit", 9));
            case 12 -> get("/apps/" + collection + "/trees/" + word());
            case 13 ->
                post(
                        root + "/query",
                        body.put(
                                        "query",
                                        "<all>{" + pick(QUERIES).formatted(word(), random.nextInt(40), name())
                                                + "}</all>")
                                .put("serialize", true));
            default ->
                post(
                        root + "/query",
                        body.put("query", pick(QUERIES).formatted(word(), random.nextInt(40), name()))
                                .put("at", at)
                                .put("limit", pick(List.of(3, 20, 1_000)))
                                .put("document", random.nextInt(6) == 0 ? name() : null));
        };
    }

    private static Read get(String path) {
        return new Read("GET", path, "", "*/*");
    }

    private Read post(String path, JsonNode body) {
        return new Read(
                "POST", path, body.toString(), random.nextInt(4) == 0 ? "text/plain, text/csv" : "application/json");
    }

    private void written(String collection, Api.Reply reply) {
        all = all.and(tokenOf(reply));
        tokens.computeIfAbsent(collection, unused -> new ArrayList<>())
                .add(tokenOf(reply).toString());
    }

    private static Token tokenOf(Api.Reply reply) {
        return Token.parse(reply.ok().json().get("token").asText());
    }

    private String document() {
        return Stream.generate(this::tree)
                .limit(3 + random.nextInt(30))
                .collect(Collectors.joining("", "<wood>", "</wood>"));
    }

    private String tree() {
        String note = Stream.generate(this::word).limit(1 + random.nextInt(6)).collect(Collectors.joining(" "));
        String extra = random.nextInt(8) == 0 ? "<" + word() + "/>" : "";
        return "<tree id='%d' kind='%s'>%s<height>%d</height><note>%s</note></tree>"
                .formatted(random.nextInt(10_000), word(), extra, random.nextInt(40), note);
    }

    private String name() {
        return "d" + random.nextInt(DOCUMENTS);
    }

    private String word() {
        return pick(WORDS);
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
