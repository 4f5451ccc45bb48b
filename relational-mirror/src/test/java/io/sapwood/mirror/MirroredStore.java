package io.sapwood.mirror;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import io.sapwood.engine.Cancellation;
import io.sapwood.engine.QueryRequest;
import io.sapwood.engine.ResultFormat;
import io.sapwood.engine.TestQueries;
import io.sapwood.labeling.edit.RandomEditor;
import io.sapwood.mirror.statement.RowFormat;
import io.sapwood.mirror.statement.SqlRequest;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.Location;
import io.sapwood.mirror.view.SqlView;
import io.sapwood.mirror.write.MirrorSource;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.catalog.Library;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Json;
import io.sapwood.model.wire.Notice;
import io.sapwood.store.LogPosition;
import io.sapwood.store.Snapshot;
import io.sapwood.store.TestStore;
import io.sapwood.store.word.WordIndexer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A store with one collection, and its mirror, which writes only when it is told to. */
final class MirroredStore implements MirrorSource, AutoCloseable {
    private static final AtomicInteger DATABASES = new AtomicInteger();

    final TestStore store;
    final TestQueries queries;
    final Location location;
    final Tables tables;
    final Mirror mirror;

    private final Random random = new Random(1);
    private final Map<String, RandomEditor> editors = new HashMap<>();
    private final Map<String, ByteString> resources = new TreeMap<>();
    private CollectionInfo collection;
    private long events;
    private long catalog = 1;

    MirroredStore(Dialect dialect, Path folder, String settings) {
        location = switch (dialect) {
            case DUCKDB -> Location.embedded(folder, 512 << 20, 2);
            case POSTGRESQL -> Location.of(Postgres.get().newDatabase(), "", "");
            case H2 -> inMemory();
        };
        tables = new Tables(location.url());
        Settings parsed = Settings.parse(settings);
        store = new TestStore(folder, parsed, new WordIndexer(parsed));
        queries = new TestQueries(store);
        setMirrored(true);
        mirror = mirrorIn(location, Duration.ZERO);
    }

    /** Another replica's. */
    Mirror mirrorIn(Location where, Duration takeover) {
        return new Mirror(this, new Mirror.Options(where, "test", 2, 2, takeover, Duration.ZERO));
    }

    void setMirrored(boolean mirrored) {
        Settings settings = store.settings().with(Json.object().put("relationalMirror", mirrored));
        collection = new CollectionInfo(
                TestStore.COLLECTION, TestStore.COLLECTION, "test", 0, settings, () -> new Library(catalog, resources));
        catalog++;
    }

    MirroredStore load(String name, String xml) {
        store.load(name, xml);
        editors.put(name, new RandomEditor(store, queries.engine(), name, xml, random));
        noted(name);
        return this;
    }

    void edit(String name, int updates) {
        editors.get(name).edit(updates);
        noted(name);
    }

    void delete(String name) {
        store.apply(List.of(new Change.OfHead(new DocumentKey(TestStore.COLLECTION, name), null)));
        noted(name);
    }

    void advance() {
        assertThat(mirror.advance()).as("The mirror has every write").isTrue();
    }

    /** What a first copy of the store as it is now would hold. */
    List<String> freshContent() {
        Location fresh = inMemory();
        try (Mirror copy = mirrorIn(fresh, Duration.ZERO)) {
            assertThat(copy.advance()).isTrue();
            return new Tables(fresh.url()).content(tables.hasBlocks());
        }
    }

    String sql(String query) {
        return sql(TestQueries.request(query), ResultFormat.TEXT);
    }

    String sql(JsonNode json, ResultFormat format) {
        QueryRequest request = QueryRequest.parse(json);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (Snapshot snapshot = snapshot()) {
            queries.engine()
                    .run(request, mirror.evaluator(collection, snapshot, request), format, out, new Cancellation());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toString(UTF_8);
    }

    /** The reply to a statement of a caller's. */
    String run(RowFormat format, Cancellation cancellation, String sql, Object... parameters) {
        SqlRequest request =
                SqlRequest.parse(Json.object().put("sql", sql).set("parameters", Json.MAPPER.valueToTree(parameters)));
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (Snapshot snapshot = snapshot()) {
            queries.engine()
                    .withinLimits(
                            out,
                            cancellation,
                            stream -> mirror.statements(collection, snapshot).run(request, format, stream));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toString(UTF_8);
    }

    /** Stores a view, whose JSON has backquotes for quotes, and gives its columns. */
    List<String> define(String name, String json) {
        SqlView given = SqlView.parse(name, Json.parse(json.replace('`', '"').getBytes(UTF_8)));
        try (Snapshot snapshot = snapshot()) {
            queries.engine()
                    .withinLimits(
                            OutputStream.nullOutputStream(),
                            new Cancellation(),
                            unused -> store(
                                    name,
                                    mirror.statements(collection, snapshot)
                                            .complete(given)
                                            .toJson()
                                            .toString()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return SqlView.read(collection, name).columns().stream()
                .map(column -> column.name() + " " + column.type() + " " + column.path())
                .toList();
    }

    /** Writes a view's resource, or deletes it if the text is empty. */
    void store(String view, String text) {
        resources.compute(
                SqlView.resourceOf(view), (name, old) -> text.isEmpty() ? null : ByteString.copyFromUtf8(text));
        catalog++;
    }

    /** The same as lines of CSV. */
    List<String> csv(String sql, Object... parameters) {
        return run(RowFormat.CSV, new Cancellation(), sql, parameters).lines().toList();
    }

    /** The reply of the SQL engine, or the code of its error. */
    String inSql(JsonNode request) {
        return outcome(() -> Json.parse(sql(request, ResultFormat.JSON).getBytes(UTF_8)));
    }

    /** Likewise of the native one. */
    String natively(JsonNode request) {
        return outcome(() -> queries.json(request));
    }

    void assertAgree(JsonNode request) {
        assertThat(inSql(request)).as(request::toString).isEqualTo(natively(request));
    }

    @Override
    public boolean isReady() {
        return true;
    }

    @Override
    public Snapshot snapshot(CollectionInfo shown) {
        return snapshot();
    }

    Snapshot snapshot() {
        return store.store().snapshot();
    }

    @Override
    public List<Integer> partitions(CollectionInfo shown) {
        return List.of(0);
    }

    @Override
    public long catalogPosition() {
        return catalog;
    }

    @Override
    public Stream<CollectionInfo> collections() {
        return Stream.of(collection);
    }

    @Override
    public boolean isMirrored(long id) {
        return id == collection.id() && collection.settings().relationalMirror();
    }

    @Override
    public void close() {
        mirror.close();
        queries.close();
        store.close();
    }

    private static Location inMemory() {
        return Location.of("jdbc:h2:mem:test" + DATABASES.incrementAndGet(), "", "");
    }

    private static String outcome(Supplier<JsonNode> reply) {
        try {
            return ((ObjectNode) reply.get()).without("tookMs").toString();
        } catch (SapwoodException e) {
            return e.code();
        }
    }

    /** Records a write as the log's checkpoint would. */
    private void noted(String name) {
        Notice notice = Notice.newBuilder()
                .setCollection(TestStore.COLLECTION)
                .setDocument(name)
                .setOffset(events++)
                .build();
        store.store().apply(List.of(new Change.OfNotice(notice)), new LogPosition(0, events, events, 0, 0), true);
        store.store().publish();
    }
}
