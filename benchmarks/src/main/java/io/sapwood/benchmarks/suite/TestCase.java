package io.sapwood.benchmarks.suite;

import io.sapwood.client.Failure;
import io.sapwood.client.Json;
import io.sapwood.client.Request;
import io.sapwood.client.SapwoodClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.w3c.dom.Element;

/** One case of the suite. Its sources are stored under its own name, and its external variables are bound to them. */
final class TestCase {
    private final Element definition;
    private final Path folder;
    private final List<Element> environment = new ArrayList<>();

    /** @param folder that of its test set */
    TestCase(Element definition, Path folder) {
        this.definition = definition;
        this.folder = folder;
        for (Element own : Dom.children(definition, "environment")) {
            Dom.children((Element) definition.getParentNode(), "environment").stream()
                    .filter(shared -> shared.getAttribute("name").equals(own.getAttribute("ref")))
                    .forEach(shared -> environment.addAll(Dom.children(shared, "*")));
            environment.addAll(Dom.children(own, "*"));
        }
    }

    String name() {
        return definition.getAttribute("name");
    }

    /** False if it needs schemas, static typing, revalidation, or that put stores what is no document. */
    boolean applies() {
        return environment.stream().noneMatch(part -> part.getLocalName().equals("schema"))
                && Stream.of(definition, (Element) definition.getParentNode())
                        .flatMap(owner -> Dom.children(owner, "dependency").stream())
                        .allMatch(dependency -> isMet(dependency.getAttribute("type"), dependency.getAttribute("value"))
                                != dependency.getAttribute("satisfied").equals("false"));
    }

    private static boolean isMet(String type, String value) {
        return switch (type) {
            case "spec" -> value.matches(".*XQ(\\d\\d\\+|31).*") && !value.startsWith("XQ40");
            case "feature" -> Set.of("XQUpdate", "higherOrderFunctions").contains(value);
            case "put" -> value.equals("document") || value.equals("element");
            case "revalidation" -> value.equals("skip");
            default -> false;
        };
    }

    /** Runs its queries in order, and gives what is wrong with the last outcome, if anything. */
    Optional<String> run(SapwoodClient server, String collection) throws IOException {
        Map<String, String> values = new LinkedHashMap<>();
        String context = null;
        for (Element part : environment) {
            if (part.getLocalName().equals("source")) {
                String document = store(part, server, collection);
                context = context == null ? document : context;
                values.put(part.getAttribute("role"), "doc('" + document + "')");
            } else if (part.getLocalName().equals("param")) {
                values.put("$" + part.getAttribute("name"), part.getAttribute("select"));
            }
        }
        Outcome outcome = new Outcome(server, collection, List.of(), null);
        try {
            for (Element test : Dom.children(definition, "test")) {
                Map<String, Object> body = new HashMap<>(Map.of("query", bound(text(test), values)));
                if (context != null) {
                    body.put("document", context);
                }
                Json reply = send(
                        server,
                        collection,
                        new Json(body),
                        test.getAttribute("update").equals("true"));
                outcome = new Outcome(server, collection, reply.list("items"), null);
            }
        } catch (Failure failure) {
            outcome = new Outcome(server, collection, List.of(), failure);
        }
        Element assertion =
                Dom.children(Dom.children(definition, "result").get(0), "*").get(0);
        return outcome.meets(assertion, folder) ? Optional.empty() : Optional.of(outcome.toString());
    }

    /** The suite does not mark every query that updates. */
    private static Json send(SapwoodClient server, String collection, Json body, boolean updates) {
        try {
            return server.call(new Request("POST", collection, updates ? "update" : "query").json(body));
        } catch (Failure failure) {
            if (updates || !failure.code().equals("XUST0001")) {
                throw failure;
            }
            return send(server, collection, body, true);
        }
    }

    private String store(Element source, SapwoodClient server, String collection) {
        Path file = folder.resolve(source.getAttribute("file"));
        String document = name() + "/" + source.getAttribute("role").replaceAll("\\W", "") + ".xml";
        server.call(new Request("PUT", collection, "documents", document)
                .body("application/xml", out -> Files.copy(file, out)));
        return document;
    }

    private String text(Element test) throws IOException {
        return test.hasAttribute("file")
                ? Files.readString(folder.resolve(test.getAttribute("file")))
                : test.getTextContent();
    }

    private static String bound(String query, Map<String, String> values) {
        String bound = query;
        for (Map.Entry<String, String> value : values.entrySet()) {
            bound = bound.replaceFirst(
                    "(declare\\s+variable\\s+" + Pattern.quote(value.getKey()) + "\\s+(as\\s[^;]*?)?)external",
                    "$1:= " + Matcher.quoteReplacement(value.getValue()));
        }
        return bound;
    }
}
