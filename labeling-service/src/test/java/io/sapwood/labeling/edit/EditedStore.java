package io.sapwood.labeling.edit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.engine.Cancellation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryLimits;
import io.sapwood.engine.Subject;
import io.sapwood.engine.UpdateResult;
import io.sapwood.engine.xml.XmlWriter;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.change.Change;
import io.sapwood.model.json.Json;
import io.sapwood.model.node.TestXml;
import io.sapwood.model.wire.DocumentWrite;
import io.sapwood.model.wire.Operation;
import io.sapwood.model.wire.Update;
import io.sapwood.model.wire.UpdateQuery;
import io.sapwood.store.TestStore;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.tree.SplicedChanges;
import io.sapwood.store.tree.StoredDocument;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** A store with the document "d", and an editor that commits to it directly. */
final class EditedStore implements AutoCloseable {
    static final String NAME = "d";

    final TestStore store;
    final QueryEngine engine = new QueryEngine(QueryLimits.defaults());
    final Editor editor = new Editor(engine);

    EditedStore(Path folder, String settings, String xml, Indexer... indexers) {
        store = new TestStore(folder, Settings.parse(settings), indexers);
        store.load(NAME, xml);
    }

    static Operation.Builder op(Operation.Kind kind, String target) {
        return Operation.newBuilder().setKind(kind).setTarget(target);
    }

    static Operation.Builder insert(String target, Operation.Place place, String xml) {
        return op(Operation.Kind.INSERT, target).setPlace(place).addContent(TestXml.fragment(xml));
    }

    static Allowance allowance() {
        return new Allowance(200 << 20, new Cancellation());
    }

    static Update update(Operation.Builder... operations) {
        return Update.newBuilder()
                .addAllOperations(
                        Stream.of(operations).map(Operation.Builder::build).toList())
                .build();
    }

    /** One update. Its document is closed, so only the figures count. */
    Edited apply(Operation.Builder... operations) {
        return apply(List.of(update(operations)));
    }

    /** Several updates in one transaction. Gives the result of the last. */
    Edited apply(List<Update> updates) {
        return read(stored -> {
            Edited edited = new Edited(stored, List.of(), 0, Set.of(), 0);
            for (Update update : updates) {
                edited = editor.apply(edited.document(), store.settings(), update, allowance());
            }
            commit(stored, edited.document());
            return edited;
        });
    }

    /** Runs a query on the document, commits what it does to that, and gives its result. */
    UpdateResult run(String query) {
        return run(UpdateQuery.newBuilder().setText(query).build());
    }

    UpdateResult run(UpdateQuery query) {
        return store.read(collection -> {
            UpdateResult result =
                    engine.update(query, Subject.of(collection, store.settings()), NAME, new Cancellation());
            StoredDocument stored = collection.open(NAME);
            result.writes().stream()
                    .filter(DocumentWrite::hasUpdate)
                    .forEach(write -> commit(
                            stored,
                            editor.apply(stored, store.settings(), write.getUpdate(), allowance())
                                    .document()));
            return result;
        });
    }

    /** The values of a query's items. */
    List<String> values(String query) {
        return Json.parse(run(query).items().getBytes(UTF_8)).findValuesAsText("value");
    }

    void commit(StoredDocument stored, StoredDocument edited) {
        commit(store, stored, edited);
    }

    static void commit(TestStore store, StoredDocument stored, StoredDocument edited) {
        List<Change> changes = new ArrayList<>(SplicedChanges.between(stored, edited));
        changes.add(new Change.OfHead(edited.entry().key(), edited.entry().head()));
        store.apply(changes);
    }

    <T> T read(Function<StoredDocument, T> reader) {
        return store.read(collection -> reader.apply(collection.open(NAME)));
    }

    List<Long> ids(String xpath) {
        return read(document -> Arrays.stream(engine.select(document, store.settings(), xpath, Map.of()))
                .mapToObj(document::id)
                .toList());
    }

    String xml() {
        return read(EditedStore::xml);
    }

    static String xml(StoredDocument document) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try {
            XmlWriter.writeDocument(document, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toString(UTF_8);
    }

    @Override
    public void close() {
        engine.close();
        store.close();
    }
}
