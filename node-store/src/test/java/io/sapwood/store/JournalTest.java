package io.sapwood.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.catalog.Settings;
import io.sapwood.model.change.Change;
import io.sapwood.model.wire.Notice;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournalTest {
    @Test
    void onlyRecentNoticesAreKeptAndTheJournalSaysHowFarItReaches(@TempDir Path folder) {
        try (TestStore store = new TestStore(folder, Settings.DEFAULTS)) {
            long late = 2 * Journal.KEPT_EVENTS;
            for (long offset : List.of(5L, late - 10, late)) {
                Notice notice = Notice.newBuilder()
                        .setCollection(TestStore.COLLECTION)
                        .setDocument("d")
                        .setOffset(offset)
                        .build();
                store.store()
                        .apply(
                                List.of(new Change.OfNotice(notice)),
                                new LogPosition(0, offset, offset + 1, 0, 0),
                                true);
            }
            store.reopen();
            try (Snapshot snapshot = store.store().snapshot()) {
                assertThat(snapshot.journal(TestStore.COLLECTION).read(0, 0, 10))
                        .extracting(Notice::getOffset)
                        .containsExactly(late - 10, late);
                assertThat(Journal.reaches(snapshot.position(0), 5)).isFalse();
                assertThat(Journal.reaches(snapshot.position(0), late - 10)).isTrue();
            }
        }
        assertThat(Journal.reaches(new LogPosition(0, 90, 50, 40, 0), 39))
                .as("after compaction")
                .isFalse();
    }
}
