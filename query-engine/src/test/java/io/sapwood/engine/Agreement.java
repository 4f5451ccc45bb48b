package io.sapwood.engine;

import static io.sapwood.engine.TestQueries.request;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.io.StringReader;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.QName;
import net.sf.saxon.s9api.SaxonApiException;
import net.sf.saxon.s9api.XQueryCompiler;
import net.sf.saxon.s9api.XQueryEvaluator;
import net.sf.saxon.s9api.XdmItem;
import net.sf.saxon.s9api.XdmNode;
import net.sf.saxon.s9api.XdmValue;
import org.jspecify.annotations.Nullable;

/** Checks that queries give the same answers with indexes, without them, and on Saxon's own trees of the same XML. */
public final class Agreement {
    private static final String FAILED = "failed with ";

    /** Names each node by its document and its place, and so does not depend on the kind of tree. */
    private static final String DESCRIBED = """
            let $items := (%s)
            return (count($items), for $item in $items[position() le 60] return
              if ($item instance of node()) then replace(base-uri(root($item)), '.*/', '') || path($item) else string($item))
            """;

    private final Processor saxon = new Processor(false);
    private final SortedMap<String, XdmNode> trees = new TreeMap<>();
    private final TestQueries queries;
    private final Set<String> operatorsUsed = new TreeSet<>();
    private int answered;

    /** @param documents by name, the XML of every document that the queries' store holds */
    public Agreement(TestQueries queries, SortedMap<String, String> documents) {
        this.queries = queries;
        documents.forEach((name, xml) -> {
            try {
                trees.put(
                        name,
                        saxon.newDocumentBuilder().build(new StreamSource(new StringReader(xml), "test:/" + name)));
            } catch (SaxonApiException e) {
                throw new IllegalArgumentException(name, e);
            }
        });
    }

    /** Checks random queries, some over the whole collection and some over one document. */
    public void check(long seed, int count) {
        Random random = new Random(seed);
        List<String> names = List.copyOf(trees.keySet());
        for (int i = 0; i < count; i++) {
            String document = random.nextBoolean() ? null : names.get(random.nextInt(names.size()));
            RandomQueries.Query query = new RandomQueries(random, scope(document)).next();
            check("", query, document, "seed " + seed + ", query " + i);
        }
    }

    /** Checks random paths as targets in a document that may have been spliced, by where its nodes come in document order. */
    public void checkTargets(StoredDocument document, long seed, int count) {
        long[] nodes = LongStream.iterate(Position.ROOT, position -> position < document.end(), document::next)
                .filter(position -> position == Position.ROOT || document.kind(position) != NodeKind.NAMESPACE)
                .toArray();
        RandomQueries paths = new RandomQueries(new Random(seed), scope(document.name()));
        for (int i = 0; i < count; i++) {
            String path = paths.nextPath();
            String places =
                    "let $places := map:merge(for $node at $i in $documents/(descendant-or-self::node() | .//@*) "
                            + "return map {generate-id($node): $i - 1}) return (%s)/. ! $places(generate-id())";
            List<String> expected = onSaxonsTrees(
                    "", places.formatted(path.replace(RandomQueries.ROOT, "$documents")), scope(document.name()));
            long[] selected = queries.engine().select(document, path.replace(RandomQueries.ROOT, ""), Map.of());
            assertThat(Arrays.stream(selected)
                            .mapToObj(position -> "" + Arrays.binarySearch(nodes, position))
                            .toList())
                    .as("seed %d: %s", seed, path)
                    .isEqualTo(expected);
        }
    }

    public RandomQueries randomQueries(Random random) {
        return new RandomQueries(random, scope(null));
    }

    /** Checks one query over the collection. {@link RandomQueries#ROOT} goes before each leading slash. */
    public void check(String query) {
        int prolog = query.indexOf(';') + 1;
        check(query.substring(0, prolog), new RandomQueries.Query(query.substring(prolog), false), null, "given");
    }

    /** The operators that have given rows in the plans so far. */
    public Set<String> operatorsUsed() {
        return operatorsUsed;
    }

    /** How many queries so far had an answer that was not empty. */
    public int answered() {
        return answered;
    }

    private void check(String prolog, RandomQueries.Query query, @Nullable String document, String origin) {
        String text = DESCRIBED.formatted(query.text());
        List<String> expected = onSaxonsTrees(prolog, text.replace(RandomQueries.ROOT, "$documents"), scope(document));
        answered += expected.size() > 1 ? 1 : 0;
        ObjectNode request =
                request(prolog + text.replace(RandomQueries.ROOT, "")).put("document", document);
        for (ObjectNode variant : List.of(
                request,
                request.deepCopy().put("explain", true),
                request.deepCopy().put("indexes", false))) {
            List<String> actual = onStore(variant);
            if (!query.errorsMayDiffer() || !(failed(expected) || failed(actual))) {
                assertThat(actual)
                        .as(
                                "%s: %s",
                                origin,
                                variant.deepCopy().put("query", query.text().replace(RandomQueries.ROOT, "")))
                        .isEqualTo(expected);
            }
        }
    }

    private List<XdmNode> scope(@Nullable String document) {
        return document == null ? List.copyOf(trees.values()) : List.of(trees.get(document));
    }

    private static boolean failed(List<String> answer) {
        return answer.get(0).startsWith(FAILED);
    }

    private List<String> onStore(JsonNode request) {
        try {
            JsonNode reply = queries.json(request);
            operators(reply.path("plan"))
                    .filter(operator -> operator.path("actualRows").longValue() > 0)
                    .forEach(operator ->
                            operatorsUsed.add(operator.get("operator").textValue()));
            return reply.get("items").findValuesAsText("value");
        } catch (SapwoodException e) {
            return List.of(FAILED + e.code());
        } catch (RuntimeException e) {
            throw new AssertionError("The engine broke on " + request, e);
        }
    }

    static Stream<JsonNode> operators(JsonNode plan) {
        return Stream.concat(
                Stream.of(plan), plan.path("children").valueStream().flatMap(Agreement::operators));
    }

    private List<String> onSaxonsTrees(String prolog, String query, List<XdmNode> documents) {
        try {
            XQueryCompiler compiler = saxon.newXQueryCompiler();
            compiler.setErrorReporter(error -> {});
            XQueryEvaluator evaluator = compiler.compile(
                            prolog + "declare variable $documents as document-node()* external; " + query)
                    .load();
            evaluator.setErrorReporter(error -> {});
            evaluator.setExternalVariable(new QName("documents"), new XdmValue(documents));
            return evaluator.evaluate().stream().map(XdmItem::getStringValue).toList();
        } catch (SaxonApiException e) {
            return List.of(FAILED + e.getErrorCode().getLocalName());
        }
    }
}
