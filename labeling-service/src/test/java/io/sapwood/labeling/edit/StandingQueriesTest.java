package io.sapwood.labeling.edit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.Agreement;
import io.sapwood.engine.QueryRequest;
import io.sapwood.engine.RandomQueries;
import io.sapwood.engine.TestQueries;
import io.sapwood.engine.watch.Delta;
import io.sapwood.engine.watch.Difference;
import io.sapwood.engine.watch.ResultItem;
import io.sapwood.engine.watch.StandingQuery;
import io.sapwood.model.catalog.Library;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.sapwood.model.node.RandomXml;
import io.sapwood.model.node.TestXml;
import io.sapwood.model.wire.Operation;
import io.sapwood.model.wire.Update;
import io.sapwood.store.word.WordIndexer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Standing queries under edits equal fresh runs, and are evaluated no more than they must be. */
class StandingQueriesTest {
    private static final String SHOP = "<shop><people>"
            + IntStream.range(0, 50)
                    .mapToObj(n -> "<p id='p%d'><name>N%d</name></p>".formatted(n, n))
                    .collect(Collectors.joining())
            + "</people><notes><note>otter</note><note>heron</note></notes></shop>";

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(ints = {3, 16, 256})
    void randomQueriesFollowRandomEdits(int blockSize) {
        Random random = new Random(blockSize);
        RandomXml documents = new RandomXml(random);
        String xml = documents.document(300);
        NaiveNode naive = NaiveNode.of(sink -> TestXml.parse(xml, sink));
        RandomEdits edits = new RandomEdits(random, naive);
        try (EditedStore store = open("{\"blockSize\": " + blockSize + "}", xml);
                TestQueries engine = new TestQueries(store.store)) {
            RandomQueries queries =
                    new Agreement(engine, new TreeMap<>(Map.of(EditedStore.NAME, xml))).randomQueries(random);
            List<Subscriber> subscribers = new ArrayList<>();
            for (int i = 0; i < 80; i++) {
                String text = (i % 2 == 0 ? queries.nextPath() : queries.next().text()).replace(RandomQueries.ROOT, "");
                subscribe(store, () -> query(store, text), text).ifPresent(subscribers::add);
            }
            List<String> vocabulary = Stream.of(
                            xml.replaceAll("<[^>]*>|&\\w+;", " ").split("\\W+"))
                    .distinct()
                    .toList();
            for (int i = 0; i < 20; i++) {
                String words = documents.pick(vocabulary)
                        + documents.pick(List.of("", "*", " ", " -", " OR "))
                        + (i % 2 == 0 ? "" : documents.pick(vocabulary));
                subscribe(store, () -> search(store, words), words).ifPresent(subscribers::add);
                String holders = "//" + documents.pick(RandomXml.NAMES) + "[sapwood:contains(., '" + words + "')]/@*";
                subscribe(store, () -> query(store, holders), holders).ifPresent(subscribers::add);
            }
            Map<String, Integer> efforts = new TreeMap<>();
            for (int step = 0; step < 30; step++) {
                String other = random.nextBoolean() ? "a" : "z";
                Runnable edit = () -> store.apply(List.of(store.<Update>read(stored -> {
                    QueriesAfterEditsTest.copyIds(stored, naive);
                    return Update.newBuilder().addOperations(edits.next()).build();
                })));
                boolean replaces = step % 10 == 9;
                change(
                                store,
                                replaces ? other : EditedStore.NAME,
                                replaces ? () -> store.store.load(other, documents.document(40)) : edit,
                                subscribers)
                        .forEach(effort -> efforts.merge(effort, 1, Integer::sum));
            }
            assertThat(efforts).containsKeys("NONE", "PART", "WHOLE");
        }
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            //p[@id = 'p7'] => //p[@id = 'p7']/name => PART
            //p[@id = 'p7'] => //p[@id = 'p8']/name => NONE
            //p[@id = 'p7'] => //p[@id = 'p7']/@id => PART
            //p[name = 'gold'] => //p[@id = 'p8']/name => PART
            //p[contains(name, 'o')]/@id => //p[@id = 'p8']/name => PART
            //name/text() => //note[1] => NONE
            count(//note) => //note[1] => NONE
            count(//p[@id = 'p7']/name/text()) => //p[@id = 'p8']/name => NONE
            let $d := (/) for $p in $d//p[@id = 'p7'] return <a>{$p/name}</a> => //p[@id = 'p8']/name => NONE
            for $p in //p order by $p/name return string($p/@id) => //p[@id = 'p8']/name => WHOLE
            for $p in //p order by $p/name return string($p/@id) => //note[1] => NONE
            (//name)[8] => //p[@id = 'p7']/name => WHOLE
            //p[@id = 'p7']/../p[9] => //p[@id = 'p8']/name => WHOLE
            //p[@id = 'p7']/root()//note => //note[1] => WHOLE
            //p[@id = 'p7'] ! root#1(.) => //note[1] => WHOLE
            //p[@id = 'p7'][//note = 'gold'] => //note[1] => WHOLE
            declare function local:f($p) { $p/name }; local:f(//p[@id = 'p7']) => //p[@id = 'p7']/name => WHOLE
            //note ! string() => //note[1] => WHOLE
            //p[sapwood:contains(., 'gold')]/@id => //p[@id = 'p8']/name => PART
            //p[sapwood:contains(., 'gold')]/@id => //p[@id = 'p8']/@id => PART
            //p[sapwood:contains(., 'gold')]/@id => //note[1] => NONE
            count(//notes[sapwood:contains(., 'bold', map {'fuzzy': 1})]) => //note[1] => WHOLE
            //note ! sapwood:mark(., 'gold') => //p[@id = 'p8']/name => NONE
            //notes ! sapwood:kwic(., 'heron') => //note[1] => WHOLE
            //note ! sapwood:score(., 'otter OR gold') => //p[@id = 'p8']/name => WHOLE
            search gold => //note[1] => WHOLE
            search otter => //note[1] => WHOLE
            search otter => //note[2] => NONE
            search p7 => //p[@id = 'p7']/name => WHOLE
            search go* => //note[2] => WHOLE
            """)
    void aChangeCostsAQueryWhatItMust(String text, String target, String effort) {
        try (EditedStore store = open("{\"blockSize\": 16}", SHOP)) {
            Subscriber subscriber = subscribe(
                            store,
                            () -> text.startsWith("search ") ? search(store, text.substring(7)) : query(store, text),
                            text)
                    .orElseThrow();
            Runnable edit =
                    () -> store.apply(EditedStore.op(Operation.Kind.SET, target).setValue("gold"));
            assertThat(change(store, EditedStore.NAME, edit, new ArrayList<>(List.of(subscriber))))
                    .containsExactly(effort);
        }
    }

    @Test
    void aStandingSearchForAPrefixSeesTheFormOfANewWord() {
        try (EditedStore store = open("{\"language\": \"en\"}", SHOP)) {
            Subscriber subscriber =
                    subscribe(store, () -> search(store, "organiz*"), "").orElseThrow();
            Runnable edit = () ->
                    store.apply(EditedStore.op(Operation.Kind.SET, "//note[1]").setValue("Organization"));

            change(store, EditedStore.NAME, edit, new ArrayList<>(List.of(subscriber)));

            assertThat(subscriber.items()).hasSize(1);
        }
    }

    /** It knows only its snapshot and the deltas. */
    private record Subscriber(String text, Supplier<StandingQuery> maker, StandingQuery query, List<JsonNode> items) {
        void apply(JsonNode delta) {
            List<JsonNode> removed = delta.get("removed").valueStream().toList();
            for (int i = removed.size() - 1; i >= 0; i--) {
                assertThat(items.remove(index(removed.get(i)))).isEqualTo(removed.get(i));
            }
            delta.get("added").forEach(item -> items.add(index(item), item));
            delta.get("changed").forEach(item -> items.set(index(item), item));
        }

        private static int index(JsonNode item) {
            return ((ObjectNode) item).remove("index").asInt();
        }
    }

    private EditedStore open(String settings, String xml) {
        return new EditedStore(folder, settings, xml, new WordIndexer(Settings.parse(settings)));
    }

    private static StandingQuery query(EditedStore store, String text) {
        return StandingQuery.of(
                store.engine,
                store.store.settings(),
                () -> Library.NONE,
                QueryRequest.parse(TestQueries.request(text)));
    }

    private static StandingQuery search(EditedStore store, String words) {
        return StandingQuery.ofSearch(store.engine, store.store.settings(), words, 0, null);
    }

    /** Nothing if the query fails. */
    private static Optional<Subscriber> subscribe(EditedStore store, Supplier<StandingQuery> maker, String text) {
        try {
            StandingQuery query = maker.get();
            return Optional.of(store.store.read(collection -> {
                query.evaluate(collection);
                return new Subscriber(
                        text,
                        maker,
                        query,
                        query.items().stream()
                                .map(item -> Json.parse(item.json().getBytes(UTF_8)))
                                .collect(Collectors.toCollection(ArrayList::new)));
            }));
        } catch (SapwoodException e) {
            return Optional.empty();
        }
    }

    /** Makes the change, checks every subscriber against a fresh run, and gives the effort that each took. */
    private static List<String> change(
            EditedStore store, String document, Runnable change, List<Subscriber> subscribers) {
        return store.store.read(before -> {
            change.run();
            return store.store.read(after -> {
                Difference difference = new Difference(before, after, Set.of(document));
                List<String> efforts = new ArrayList<>();
                for (Iterator<Subscriber> each = subscribers.iterator(); each.hasNext(); ) {
                    Subscriber subscriber = each.next();
                    Optional<Subscriber> fresh = subscribe(store, subscriber.maker(), "");
                    if (fresh.isEmpty()) {
                        each.remove();
                        continue;
                    }
                    List<ResultItem> old = subscriber.query().items();
                    Optional<StandingQuery.Refresh> refresh = subscriber.query().affectedBy(difference);
                    refresh.ifPresent(work -> work.work().run());
                    efforts.add(refresh.map(work -> work.effort().name()).orElse("NONE"));
                    Delta.between(old, subscriber.query().items())
                            .ifPresent(delta -> subscriber.apply(Json.parse(delta.getBytes(UTF_8))));
                    assertThat(subscriber.items())
                            .as("%s after %s", subscriber.text(), efforts.get(efforts.size() - 1))
                            .isEqualTo(fresh.get().items());
                }
                return efforts;
            });
        });
    }
}
