package io.sapwood.engine;

import static io.sapwood.engine.TestQueries.request;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.locale.UcaCollation;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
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

/**
 * Checks that queries give the same answers with indexes, without them, and on Saxon's own trees of the same XML. Each query
 * is run inside an expression that tells which nodes it gave, and also bare, so that its items are written straight out.
 */
public final class Agreement {
    private static final String FAILED = "failed with ";
    private static final String MORE = "and more";
    private static final int MAX_OFFSET = 8;

    /** Of a longer result, only pages are written out. */
    private static final int MAX_WRITTEN_ITEMS = 500;

    /** Names each node by its document and its place, and so does not depend on the kind of tree. */
    private static final String DESCRIBED = """
            let $items := (%s)
            return (count($items), for $item in $items[position() le 60] return
              if ($item instance of node()) then replace(base-uri(root($item)[self::document-node()]), '.*/', '') || path($item)
              else string($item))
            """;

    private final Processor saxon = new Processor(false);
    private final SortedMap<String, XdmNode> trees = new TreeMap<>();
    private final Map<XdmNode, String> names = new HashMap<>();
    private final TestQueries queries;
    private final Set<String> operatorsUsed = new TreeSet<>();
    private final List<String> declined = new ArrayList<>();
    private int answered;

    /** @param documents by name, the XML of every document that the queries' store holds */
    public Agreement(TestQueries queries, SortedMap<String, String> documents) {
        this.queries = queries;
        // Saxon-HE would only come near these collations, with the JDK's rules.
        saxon.getUnderlyingConfiguration().setCollationURIResolver((uri, configuration) -> UcaCollation.of(uri));
        documents.forEach((name, xml) -> {
            try {
                trees.put(
                        name,
                        saxon.newDocumentBuilder().build(new StreamSource(new StringReader(xml), "test:/" + name)));
            } catch (SaxonApiException e) {
                throw new IllegalArgumentException(name, e);
            }
        });
        trees.forEach((name, tree) -> names.put(tree, name));
    }

    /** Checks random queries, some over the whole collection and some over one document. */
    public void check(long seed, int count) {
        Random random = new Random(seed);
        List<String> documents = List.copyOf(trees.keySet());
        for (int i = 0; i < count; i++) {
            String document = random.nextBoolean() ? null : documents.get(random.nextInt(documents.size()));
            RandomQueries.Query query = new RandomQueries(random, scope(document)).next();
            check(query, document, random, "seed " + seed + ", query " + i);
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
                    "",
                    places.formatted(path),
                    document.name(),
                    items -> items.stream().map(XdmItem::getStringValue).toList());
            long[] selected = queries.engine()
                    .select(document, Settings.DEFAULTS, path.replace(RandomQueries.ROOT, ""), Map.of());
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
        check(
                new RandomQueries.Query(query.substring(0, prolog), query.substring(prolog), false),
                null,
                new Random(0),
                "given");
    }

    /** The operators that have given rows in the plans so far. */
    public Set<String> operatorsUsed() {
        return operatorsUsed;
    }

    /** The queries so far that had an answer which no plan could give. Saxon's navigation agrees with itself too easily. */
    public List<String> declined() {
        return declined;
    }

    /** How many queries so far had an answer that was not empty. */
    public int answered() {
        return answered;
    }

    private void check(RandomQueries.Query query, @Nullable String document, Random random, String origin) {
        String described = DESCRIBED.formatted(query.body());
        List<String> places = onSaxonsTrees(query.prolog(), described, document, this::written);
        answered += places.size() > 1 ? 1 : 0;
        ObjectNode request = request((query.prolog() + described).replace(RandomQueries.ROOT, ""))
                .put("document", document);
        compare(query, request, places, origin + ", described");
        compare(query, request.deepCopy().put("explain", true), places, origin + ", described");
        compare(query, request.deepCopy().put("indexes", false), places, origin + ", described");

        List<String> items = onSaxonsTrees(query.prolog(), query.body(), document, this::written);
        ObjectNode bare = request(query.text().replace(RandomQueries.ROOT, "")).put("document", document);
        if (items.size() == MAX_WRITTEN_ITEMS) {
            bare.put("limit", MAX_WRITTEN_ITEMS);
        }
        compare(query, bare, items, origin);
        compare(query, bare.deepCopy().put("indexes", false), items, origin);

        // A page may end before an error.
        int offset = random.nextBoolean() ? 0 : random.nextInt(MAX_OFFSET);
        int limit = 1 + random.nextInt(MAX_OFFSET);
        if (!failed(items)) {
            List<String> page = items.stream().skip(offset).limit(limit).toList();
            ObjectNode paged = bare.deepCopy().put("offset", offset).put("limit", limit);
            List<String> expected = items.size() > offset + limit
                    ? Stream.concat(page.stream(), Stream.of(MORE)).toList()
                    : page;
            compare(query, paged, expected, origin);
            compare(query, paged.deepCopy().put("indexes", false), expected, origin);
        }
    }

    private void compare(RandomQueries.Query query, ObjectNode request, List<String> expected, String origin) {
        List<String> actual = onStore(request);
        boolean hung = failed(actual) && actual.get(0).contains("query-timeout");
        if (actual.equals(expected) || (query.errorsMayDiffer() && !hung && (failed(expected) || failed(actual)))) {
            return;
        }
        int at = Arrays.mismatch(actual.toArray(), expected.toArray());
        throw new AssertionError("%s, %s: %s%nitem %d is %s%non Saxon's trees %s"
                .formatted(
                        origin,
                        request.deepCopy().without("query"),
                        query.text().replace(RandomQueries.ROOT, ""),
                        at + 1,
                        itemAt(actual, at),
                        itemAt(expected, at)));
    }

    private static String itemAt(List<String> items, int index) {
        return index < items.size() ? items.get(index) : "missing";
    }

    private List<String> written(XdmValue items) {
        return items.stream()
                .limit(MAX_WRITTEN_ITEMS)
                .map(item -> WrittenItems.of(
                        item, item instanceof XdmNode node ? names.getOrDefault(node.getRoot(), "") : ""))
                .toList();
    }

    private List<XdmNode> scope(@Nullable String document) {
        return document == null ? List.copyOf(trees.values()) : List.of(trees.get(document));
    }

    private static boolean failed(List<String> answer) {
        return !answer.isEmpty() && answer.get(0).startsWith(FAILED);
    }

    private List<String> onStore(JsonNode request) {
        try {
            JsonNode reply = queries.json(request);
            String method = reply.path("plan").path("detail").asText();
            if (method.startsWith("by navigation, as")) {
                declined.add(method + ": " + request.get("query").textValue());
            }
            operators(reply.path("plan"))
                    .filter(operator -> operator.path("actualRows").longValue() > 0)
                    .forEach(operator ->
                            operatorsUsed.add(operator.get("operator").textValue()));
            boolean more = request.has("offset") && reply.get("more").booleanValue();
            return Stream.concat(
                            reply.get("items").valueStream().map(WrittenItems::of),
                            more ? Stream.of(MORE) : Stream.empty())
                    .toList();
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

    private List<String> onSaxonsTrees(
            String prolog, String body, @Nullable String document, Function<XdmValue, List<String>> writer) {
        String query = prolog + "declare variable $documents as document-node()* external; " + body;
        try {
            XQueryCompiler compiler = saxon.newXQueryCompiler();
            compiler.setErrorReporter(error -> {});
            XQueryEvaluator evaluator = compiler.compile(query.replace(RandomQueries.ROOT, "$documents"))
                    .load();
            evaluator.setErrorReporter(error -> {});
            evaluator.setExternalVariable(new QName("documents"), new XdmValue(scope(document)));
            return writer.apply(evaluator.evaluate());
        } catch (SaxonApiException e) {
            String code = e.getErrorCode().getLocalName();
            assertThat(code)
                    .as("%s in %s", e.getMessage(), query)
                    .isNotIn("XPST0003", "XPST0008", "XPST0017", "XPST0081");
            return List.of(FAILED + code);
        }
    }
}
