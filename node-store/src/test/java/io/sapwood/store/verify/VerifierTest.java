package io.sapwood.store.verify;

import static org.assertj.core.api.Assertions.assertThat;

import io.sapwood.model.block.Anchor;
import io.sapwood.model.block.Block;
import io.sapwood.model.block.BlockDraft;
import io.sapwood.model.bucket.BucketNumber;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.change.Change;
import io.sapwood.store.TestStore;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.word.WordIndexer;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class VerifierTest {
    private static final Settings SETTINGS = Settings.parse("{\"blockSize\": 4}");
    private static final String XML = "<r>" + "<a k='1'><b>red fox</b></a>".repeat(5) + "</r>";

    @TempDir
    Path folder;

    @Test
    void aSoundCollectionIsCountedAndAReplacedGenerationDoesNotMatter() {
        try (TestStore store = new TestStore(folder, SETTINGS, new WordIndexer(SETTINGS))) {
            store.load("d", "<old>gone</old>");
            store.load("d", XML);
            Verifier.Report report = verify(store);
            assertThat(report.faults()).isEmpty();
            assertThat(report.nodes()).isEqualTo(21);
            assertThat(report.postings()).isEqualTo(5 * (3 + 3));
        }
    }

    @Test
    void missingPostingsAreFound() {
        try (TestStore store = new TestStore(folder, SETTINGS)) {
            store.load("d", XML);
            assertThat(verify(store).faults())
                    .containsExactly(
                            new Verifier.Fault("d", "The value and word indexes differ from what the blocks give."));
        }
    }

    @Test
    void aBucketNumberOutOfOrderIsFound() {
        assertThat(faultAfter(draft -> {
                    draft.rows().get(0).setStart(BucketNumber.FIRST);
                    return draft;
                }))
                .contains("bucket number is out of order");
    }

    @Test
    void aWrongAnchorIsFound() {
        assertThat(faultAfter(draft -> new BlockDraft(
                        draft.number(),
                        draft.next(),
                        new Anchor(2, draft.anchor().path(), 0),
                        draft.partitioning(),
                        draft.seam(),
                        draft.rows())))
                .contains("not the parent of its first node");
    }

    @Test
    void aLostBlockIsFound() {
        assertThat(faultAfter(draft -> new BlockDraft(
                        draft.number(), Block.NONE, draft.anchor(), draft.partitioning(), draft.seam(), draft.rows())))
                .contains("not as many as the head says");
    }

    /** Spoils the last block but one. */
    private String faultAfter(UnaryOperator<BlockDraft> spoil) {
        try (TestStore store = new TestStore(folder, SETTINGS, new WordIndexer(SETTINGS))) {
            store.load("d", XML);
            store.apply(List.of(store.<Change>read(collection -> {
                StoredDocument document = collection.open("d");
                BlockDraft draft =
                        document.block(document.blockCount() - 2).block().toDraft();
                return Change.OfBlock.added(
                        document.entry().key(),
                        document.entry().head().getGeneration(),
                        spoil.apply(draft).toBlock());
            })));
            store.reopen();
            return verify(store).faults().get(0).detail();
        }
    }

    private static Verifier.Report verify(TestStore store) {
        return store.read(
                collection -> new Verifier(collection, List.of(new WordIndexer(SETTINGS)), () -> {}).run(null));
    }
}
