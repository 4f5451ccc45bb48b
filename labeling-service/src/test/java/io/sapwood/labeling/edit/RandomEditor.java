package io.sapwood.labeling.edit;

import io.sapwood.engine.QueryEngine;
import io.sapwood.model.node.TestXml;
import io.sapwood.model.wire.Update;
import io.sapwood.store.TestStore;
import io.sapwood.store.tree.StoredDocument;
import java.util.Random;

/** Edits one stored document at random, for the tests of whatever follows a store. */
public final class RandomEditor {
    private final TestStore store;
    private final Editor editor;
    private final String name;
    private final NaiveNode naive;
    private final RandomEdits edits;

    /** The XML is the document's as it is now. */
    public RandomEditor(TestStore store, QueryEngine engine, String name, String xml, Random random) {
        this.store = store;
        this.name = name;
        editor = new Editor(engine);
        naive = NaiveNode.of(sink -> TestXml.parse(xml, sink));
        edits = new RandomEdits(random, naive);
    }

    /** Commits this many updates as one transaction. */
    public void edit(int updates) {
        store.read(collection -> {
            StoredDocument stored = collection.open(name);
            StoredDocument edited = stored;
            for (int i = 0; i < updates; i++) {
                QueriesAfterEditsTest.copyIds(edited, naive);
                Update update = Update.newBuilder().addOperations(edits.next()).build();
                edited = editor.apply(edited, store.settings(), update, EditedStore.allowance())
                        .document();
            }
            EditedStore.commit(store, stored, edited);
            return edited;
        });
    }
}
