package io.sapwood.engine;

import io.sapwood.model.catalog.Settings;
import io.sapwood.store.TestStore;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** A store with the default settings and queries on it, for the tests of one class. That loads its documents before them all. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class QueryFixture {
    TestStore store;
    TestQueries queries;

    @BeforeAll
    void open(@TempDir Path folder) {
        store = new TestStore(folder, Settings.DEFAULTS);
        queries = new TestQueries(store);
    }

    @AfterAll
    void close() {
        queries.close();
        store.close();
    }
}
