package io.sapwood.standalone;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.model.json.Json;
import io.sapwood.model.node.RandomVersions;
import io.sapwood.model.node.RandomXml;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Seeded writes to a collection that keeps history, and what was true after each. */
final class HistoryModel {
    private static final List<String> NAMES = List.of("a", "b/c", "é");
    private static final List<String> QUERIES = List.of(
            "collection()/*",
            "count(//*:a[@x = 'otter']), //*[@y = '2']/name(), sum(//@*[. = ('1', '2')])",
            "for $d in collection() return (document-uri($d), count($d//text()[. = 'heron']))",
            "count(//*[sapwood:contains(., 'red fox')])");
    private static final List<String> SEARCHES =
            List.of("q=otter+heron", "q=%22red+fox%22", "q=sto*", "q=stoad&fuzzy=1");

    private record Version(String name, long number, String xml) {}

    private record State(String token, List<String> answers) {}

    private final Api api;
    private final String collection;
    private final Random random;
    private final RandomVersions changes;
    private final Map<String, String> sources = new HashMap<>();
    private final List<Version> versions = new ArrayList<>();
    private final List<State> states = new ArrayList<>();

    HistoryModel(Api api, String collection, String settings, long seed) {
        this.api = api;
        this.collection = collection;
        random = new Random(seed);
        changes = new RandomVersions(random);
        api.send("PUT", "/" + collection, "{\"history\": \"1h\", " + settings.replace('`', '"') + "}")
                .ok();
    }

    void write(int count) {
        for (int done = 0; done < count; done++) {
            String name = NAMES.get(random.nextInt(NAMES.size()));
            JsonNode reply = writeOnce(name).ok().json();
            if (!reply.has("unchanged")) {
                String xml = sources.containsKey(name)
                        ? api.get(path("documents", name)).ok().text()
                        : null;
                versions.add(new Version(name, reply.get("version").asLong(), xml));
                states.add(new State(reply.get("token").asText(), answers(null)));
            }
        }
    }

    private Api.Reply writeOnce(String name) {
        String path = path("documents", name);
        int kind = sources.containsKey(name) ? random.nextInt(10) : 0;
        if (kind == 1) {
            sources.remove(name);
            return api.send("DELETE", path, "");
        } else if (kind == 2 || kind == 3) {
            return api.send(
                    "PATCH",
                    path,
                    "{\"ops\": [{\"op\": \"insert\", \"target\": \"/*\", \"xml\": \"<a x='otter'>stoat</a>\"}]}");
        }
        // Another root makes a new generation.
        String root = "r" + versions.size();
        sources.put(
                name,
                kind == 0
                        ? new RandomXml(random).document(80).replaceAll("(</?)r>", "$1" + root + ">")
                        : changes.after(sources.get(name), 1 + random.nextInt(4)));
        Api.Reply reply = api.send("PUT", path, sources.get(name));
        assertThat(api.get(path).text()).isEqualTo(asStored(sources.get(name)));
        return reply;
    }

    void checkVersionsAndStates() {
        for (Version version : versions) {
            Api.Reply reply = api.get(path("documents", version.name()) + "?version=" + version.number());
            assertThat(version.xml() == null ? reply.problem() : reply.text())
                    .as("version %d of %s", version.number(), version.name())
                    .isEqualTo(version.xml() == null ? "404 document-not-found" : version.xml());
        }
        for (String name : NAMES) {
            assertThat(api.get(path("history", name)).json().findValues("version"))
                    .map(JsonNode::asLong)
                    .containsExactlyElementsOf(versions.stream()
                            .filter(version -> version.name().equals(name))
                            .map(Version::number)
                            .sorted(Comparator.reverseOrder())
                            .toList());
        }
        states.forEach(state ->
                assertThat(answers(state.token())).as("at " + state.token()).isEqualTo(state.answers()));
        assertThat(api.get("/" + collection + "/verify").json().get("faults")).isEmpty();
    }

    /** From each version to a random one, which may be earlier. */
    void checkDiffs() {
        List<Version> stored =
                versions.stream().filter(version -> version.xml() != null).toList();
        for (Version from : stored) {
            List<Version> others = stored.stream()
                    .filter(other -> other.name().equals(from.name()))
                    .toList();
            Version to = others.get(Math.floorMod(others.indexOf(from) + random.nextInt(5) - 1, others.size()));
            Api.Reply diff = api.get(path("diff", from.name()) + "?from=" + from.number() + "&to=" + to.number())
                    .ok();
            api.store(collection + "-copy", "replay", from.xml());
            api.send("PATCH", "/" + collection + "-copy/documents/replay", diff.text())
                    .ok();
            api.store(collection + "-copy", "wanted", to.xml());
            // A fragment may repeat a declaration that is in scope, which a query does not show.
            assertThat(api.query(collection + "-copy", "serialize(doc('replay'))"))
                    .as(diff::text)
                    .isEqualTo(api.query(collection + "-copy", "serialize(doc('wanted'))"));
        }
    }

    private List<String> answers(String at) {
        String parameter = at == null ? "" : "at=" + at;
        List<String> answers = new ArrayList<>();
        for (String query : QUERIES) {
            answers.add(post("query", Json.object().put("query", query).put("at", at)));
        }
        answers.add(post(
                "query",
                Json.object().put("query", QUERIES.get(1)).put("indexes", false).put("at", at)));
        for (String algorithm : List.of("auto", "block-merge")) {
            answers.add(post(
                    "join",
                    Json.object()
                            .put("ancestor", "//a")
                            .put("descendant", "//b")
                            .put("algorithm", algorithm)
                            .put("at", at)));
        }
        SEARCHES.forEach(
                search -> answers.add(api.get("/" + collection + "/search?limit=999&" + search + "&" + parameter)
                        .ok()
                        .text()));
        answers.add(api.get("/" + collection + "/documents?" + parameter).ok().text());
        return answers;
    }

    private String post(String route, JsonNode body) {
        return api.send("POST", "/" + collection + "/" + route, body.toString())
                .ok()
                .text();
    }

    /** As a load under a name that is not taken stores it. */
    private String asStored(String xml) {
        String name = "new" + random.nextInt();
        api.store(collection + "-copy", name, xml);
        return api.get("/" + collection + "-copy/documents/" + name).text();
    }

    private String path(String route, String name) {
        return "/" + collection + "/" + route + "/"
                + URLEncoder.encode(name, UTF_8).replace("%2F", "/");
    }
}
