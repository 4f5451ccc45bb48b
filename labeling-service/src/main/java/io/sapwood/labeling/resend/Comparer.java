package io.sapwood.labeling.resend;

import io.sapwood.engine.Cancellation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.diff.Differ;
import io.sapwood.engine.diff.StoredTape;
import io.sapwood.engine.diff.Tape;
import io.sapwood.labeling.edit.Allowance;
import io.sapwood.labeling.edit.Edited;
import io.sapwood.labeling.edit.Editor;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.store.tree.StoredDocument;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Works out the updates that re-sent documents come to, for all partitions of a process. Safe for any thread. */
public final class Comparer implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Comparer.class);

    /** A decoded block takes about three times its image, and an edit holds the old one and the new. */
    private static final int HEAP_PER_BYTE = 6;

    private final Editor editor;
    private final long maxHeapBytes;
    private final Semaphore memory;
    final ExecutorService threads = Executors.newCachedThreadPool(QueryEngine.threads("sapwood-compare-"));

    /** @param maxHeapBytes for the blocks that all of those updates write */
    public Comparer(Editor editor, long maxHeapBytes) {
        this.editor = editor;
        this.maxHeapBytes = maxHeapBytes;
        memory = new Semaphore((int) Math.min(maxHeapBytes / HEAP_PER_BYTE, Integer.MAX_VALUE));
    }

    Economy economyFor(StoredDocument document) {
        return new Economy(document, memory);
    }

    /** Empty if the document is better loaded anew. That is always right, and so also the way out of any failure. */
    Optional<Edited> edit(
            StoredDocument document, Settings settings, Spool spool, Economy economy, Cancellation cancellation) {
        try {
            Tape old = new StoredTape(document, cancellation::check);
            Tape fresh = new SpoolTape(spool, cancellation::check);
            Operations operations = new Operations(document, old, fresh, economy);
            Differ.compare(old, fresh, Differ.Redeclared.KEPT, operations);
            return Optional.of(
                    editor.apply(document, settings, operations.toUpdate(), new Allowance(maxHeapBytes, cancellation)));
        } catch (Economy.TooDifferent | SapwoodException e) {
            return Optional.empty();
        } catch (RuntimeException e) {
            if (!cancellation.isCancelled()) {
                LOG.error("A re-sent document could not be compared, and is loaded anew", e);
            }
            return Optional.empty();
        }
    }

    @Override
    public void close() {
        threads.shutdown();
    }
}
