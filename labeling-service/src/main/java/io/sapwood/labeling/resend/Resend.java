package io.sapwood.labeling.resend;

import io.sapwood.engine.Cancellation;
import io.sapwood.labeling.edit.Edited;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.log.Resources;
import io.sapwood.model.wire.NodeBatch;
import io.sapwood.store.Snapshot;
import io.sapwood.store.tree.StoredDocument;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A document that arrives while another has its name. It is compared with that one as it comes, on a thread of its own unless
 * it is a single batch. Its batches are kept, so that it can still be loaded anew. For the partition's thread.
 */
public final class Resend implements AutoCloseable {
    private final Comparer comparer;
    private final Settings settings;
    private final Spool spool;
    private @Nullable Comparison comparison;

    /** One version, the snapshot that shows it, and what the upload comes to as an edit of it. */
    private final class Comparison {
        final StoredDocument base;
        final Cancellation cancellation = new Cancellation();
        final CompletableFuture<Optional<Edited>> outcome;
        final Resources held = new Resources();

        Comparison(StoredDocument base, Snapshot snapshot, Executor thread) {
            this.base = base;
            held.add(snapshot.share());
            Economy economy = held.add(comparer.economyFor(base));
            outcome = CompletableFuture.supplyAsync(
                    () -> comparer.edit(base, settings, spool, economy, cancellation), thread);
        }
    }

    /** An update of {@code before} that makes it the document which was sent. It has no effects if no node differs. */
    public record Difference(StoredDocument before, Edited after) {}

    /** @param folder for the batches */
    public Resend(Comparer comparer, Settings settings, Path folder) {
        this.comparer = comparer;
        this.settings = settings;
        spool = new Spool(folder);
    }

    public void add(NodeBatch batch, boolean last) {
        spool.add(batch, last);
    }

    public int batches() {
        return spool.size();
    }

    public NodeBatch batch(int index) {
        return spool.batch(index);
    }

    /** Starts a comparison, in place of any other. It is done on return if {@code atOnce}, for which all batches must be there. */
    public void compareWith(StoredDocument base, Snapshot snapshot, boolean atOnce) {
        giveUp();
        comparison = new Comparison(base, snapshot, atOnce ? Runnable::run : comparer.threads);
    }

    public boolean isComparing() {
        return comparison != null && !comparison.outcome.isDone();
    }

    /** Empty while it is being compared, and if it is to be loaded anew. It can be read until this is closed. */
    public Optional<Difference> difference() {
        Comparison current = comparison;
        return current == null
                ? Optional.empty()
                : current.outcome.getNow(Optional.empty()).map(after -> new Difference(current.base, after));
    }

    /** Ends the comparison, and lets go of its snapshot. */
    @SuppressWarnings("FutureReturnValueIgnored") // Nobody is left to tell.
    public void giveUp() {
        Comparison ended = comparison;
        comparison = null;
        if (ended != null) {
            ended.cancellation.cancel();
            ended.outcome.whenComplete((outcome, failure) -> ended.held.close());
        }
    }

    @Override
    public void close() throws IOException {
        giveUp();
        spool.close();
    }
}
