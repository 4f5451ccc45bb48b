package io.sapwood.engine;

import static io.sapwood.engine.TestQueries.request;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.sapwood.engine.search.Hit;
import io.sapwood.engine.search.KeywordSearch;
import io.sapwood.engine.search.SearchRequest;
import io.sapwood.engine.search.Tolerance;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.sapwood.model.node.RandomXml;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.TestStore;
import io.sapwood.store.word.WordIndexer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A collection in three stores gives the replies of one in a single store. */
class ShardedQueriesTest {
    private static final Settings SETTINGS = Settings.parse("{\"blockSize\": 16, \"shards\": 3}");
    private static final int QUERIES = 400;

    /** Doubles are added in another order. */
    private static final Pattern LONG_FRACTION = Pattern.compile("\\d+\\.\\d{7,}");

    @TempDir
    Path folder;

    private final SortedMap<String, String> documents = new TreeMap<>();
    private TestStore whole;
    private TestQueries queries;
    private ShardedStore sharded;

    @BeforeEach
    void open() {
        whole = new TestStore(folder.resolve("whole"), SETTINGS, 700, new WordIndexer(SETTINGS));
        queries = new TestQueries(whole);
        sharded = new ShardedStore(folder, SETTINGS, queries.engine());
    }

    @AfterEach
    void close() {
        sharded.close();
        queries.close();
        whole.close();
    }

    static LongStream seeds() {
        return LongStream.range(0, Integer.getInteger("sapwood.test.rounds", 1));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void randomQueriesAndTheirPagesAgree(long seed) {
        Random random = new Random(seed);
        for (int i = 0; i < 4; i++) {
            load("random" + i + ".xml", new RandomXml(random).document(80));
            load("records" + i + ".xml", RandomQueriesTest.records(random, 30));
            load("shop" + i + ".xml", RandomShop.document(random, 10 + 5 * i));
        }
        RandomQueries generator = new Agreement(queries, documents).randomQueries(random);
        int pushedDown = 0;
        for (int i = 0; i < QUERIES; i++) {
            RandomQueries.Query query = generator.next();
            ObjectNode request = request(query.text().replace(RandomQueries.ROOT, ""))
                    .put("document", random.nextInt(8) == 0 ? "shop" + random.nextInt(4) + ".xml" : null)
                    .put("offset", random.nextInt(4) == 0 ? 2 : 0)
                    .put("limit", random.nextBoolean() ? 1 + random.nextInt(5) : 300);
            for (int page = 0; page < 3; page++) {
                JsonNode expected = outcome(request, queries::json);
                JsonNode actual = outcome(request, this::onShards);
                if (query.errorsMayDiffer() && (expected.isTextual() || actual.isTextual())) {
                    break;
                }
                assertThat(rounded(actual)).as("seed %d: %s", seed, request).isEqualTo(rounded(expected));
                if (!expected.has("next")) {
                    break;
                }
                request.set("cursor", expected.get("next"));
            }
            pushedDown += outcome(request.put("explain", true), this::onShards)
                            .at("/plan/detail")
                            .asText()
                            .startsWith("on the shards")
                    ? 1
                    : 0;
        }
        assertThat(pushedDown).isGreaterThan(QUERIES / 3);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "count(//a[c > 7])",
                "sum(//a/b), avg(//@x), min(//b), max(//b), exists(//a[@x = 3]), exists(//none)",
                "<r n='{count(//b) div count(//a)}'>{distinct-values(//a/(@x mod 3))}</r>",
                "count(distinct-values(//a/(@x mod 5)))",
                "for $a in //a group by $k := $a/@x mod 4 order by $k descending return <g k='{$k}' n='{count($a)}'>{sum($a/b), avg($a/@x)}</g>",
                "for $a in //a let $odd := $a/@x mod 2 = 1 group by $odd return ($odd, max($a/@x))"
            })
    void whatTheShardsSendForAnAggregateDoesNotGrowWithTheirData(String query) {
        long[] sent = new long[2];
        for (int round = 0; round < 2; round++) {
            Random random = new Random(round);
            for (int i = 0; i < 9; i++) {
                load("r" + round + i, RandomQueriesTest.records(random, round == 0 ? 20 : 200));
            }
            assertThat(rounded(onShards(request(query)))).isEqualTo(rounded(queries.json(request(query))));
            sharded.bytesSent();
            onShards(request(query));
            sent[round] = sharded.bytesSent();
        }
        assertThat(sent[1]).isLessThan(2 * sent[0]).isLessThan(2_000);
    }

    @Test
    void onlyEachShardsFirstNodesAreReadForATopTen() {
        Random random = new Random(1);
        IntStream.range(0, 9).forEach(i -> load("r" + i, RandomQueriesTest.records(random, 500)));
        ObjectNode best = request("subsequence(for $a in //a order by number($a/b) descending return $a/c, 1, 3)");
        assertThat(onShards(best)).isEqualTo(queries.json(best));
        long pushedDown = sharded.bytesSent();
        assertThat(onShards(best.put("indexes", false))).isEqualTo(queries.json(best));
        assertThat(pushedDown).isLessThan(sharded.bytesSent() / 2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"7", "1*", "none~", "7 OR 12 -3"})
    void theUnionOfThePostingsGivesTheSameHitsAndScores(String words) {
        Random random = new Random(2);
        IntStream.range(0, 40).forEach(i -> load("r" + i, RandomQueriesTest.records(random, i % 10 == 0 ? 1_500 : 20)));
        SearchRequest all = SearchRequest.of(words.replace("~", ""))
                .withTolerance(new Tolerance(words.endsWith("~") ? 1 : 0, null));
        for (SearchRequest search : List.of(all, all.inDocument("r10"), all.inDocument("r20"), all.inDocument("r33"))) {
            Function<StoredCollection, List<Hit>> hits = collection -> new KeywordSearch(collection, SETTINGS)
                    .search(search, () -> {})
                    .page(0, 200);
            assertThat(sharded.<List<Hit>>read(subject -> hits.apply(subject.documents())))
                    .isNotEmpty()
                    .isEqualTo(whole.read(hits));
        }
    }

    private void load(String name, String xml) {
        documents.put(name, xml);
        whole.load(name, xml);
        sharded.load(name, xml);
    }

    private JsonNode onShards(JsonNode request) {
        return sharded.read(subject -> {
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            try {
                queries.engine().run(QueryRequest.parse(request), subject, ResultFormat.JSON, out, new Cancellation());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            return Json.parse(out.toByteArray());
        });
    }

    /** The reply, or the code of the error. */
    private static JsonNode outcome(JsonNode request, UnaryOperator<JsonNode> engine) {
        try {
            return engine.apply(request);
        } catch (SapwoodException e) {
            return TextNode.valueOf(e.code());
        } catch (RuntimeException e) {
            throw new AssertionError("The engine broke on " + request, e);
        }
    }

    private static String rounded(JsonNode reply) {
        return LONG_FRACTION
                .matcher(reply.toString())
                .replaceAll(number -> new BigDecimal(number.group())
                        .round(new MathContext(9))
                        .stripTrailingZeros()
                        .toPlainString());
    }
}
