package io.sapwood.labeling.write;

import static java.util.Objects.requireNonNull;

import io.sapwood.labeling.resend.Resend;
import io.sapwood.model.block.Block;
import io.sapwood.model.block.DocumentLabeler;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.log.Resources;
import io.sapwood.model.node.NodeBatchReader;
import io.sapwood.model.wire.Doctype;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.LoadChunk;
import io.sapwood.model.wire.NodeBatch;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A document on its way in. If its name is taken, it is first a {@link Resend}. Otherwise, and once that has come to nothing, it
 * is labelled and staged as a new generation.
 */
final class IncomingDocument extends Upload {
    /** No single batch comes near so many, so most of such a document differs from it. */
    private static final int MOST_NODES_AT_ONCE = 1 << 18;

    final long generation = ThreadLocalRandom.current().nextLong();

    /** How many of its chunks wait to be read. */
    int queued;

    private final Settings settings;
    private final Labeling labeling;
    private final Resources resources = new Resources();
    private final List<Block> ready = new ArrayList<>();
    private final DocumentLabeler labeler;
    private final NodeBatchReader reader;
    private @Nullable Resend resend;
    private int batchesRead;
    private int batchesStaged;
    private boolean complete;
    private DocumentHead.@Nullable Builder head;

    IncomingDocument(DocumentKey document, Settings settings, Labeling labeling) {
        super(document);
        this.settings = settings;
        this.labeling = labeling;
        labeler = new DocumentLabeler(settings, ready::add);
        reader = new NodeBatchReader(labeler);
    }

    void read(LoadChunk chunk, Transaction transaction) {
        if (complete) {
            return;
        }
        complete = chunk.getComplete() || chunk.getLast();
        Optional<StoredDocument> stored = ++batchesRead == 1 ? transaction.stored(document) : Optional.empty();
        if (stored.isPresent()) {
            resend = resources.add(new Resend(
                    labeling.comparer(), settings, labeling.copy().store().folder()));
        }
        if (resend == null) {
            stage(chunk.getNodes(), transaction);
            return;
        }
        resend.add(chunk.getNodes(), complete);
        if (stored.isPresent()) {
            compare(resend, stored.get(), transaction);
        }
    }

    /** Whether it is neither staged as far as it has been read, nor known as a difference. */
    boolean isPending() {
        return resend != null && batchesStaged < batchesRead && difference().isEmpty();
    }

    /** Whether the comparison has left batches to be staged. */
    boolean isBehind() {
        return resend != null && !resend.isComparing() && isPending();
    }

    /** Stages one of those, and gives its size. */
    int catchUp(Transaction transaction) {
        requireNonNull(resend).giveUp();
        NodeBatch batch = resend.batch(batchesStaged);
        stage(batch, transaction);
        return batch.getSerializedSize();
    }

    /**
     * Whether the load can take effect now. A difference that no longer holds is dropped. A single batch is then compared or
     * staged at once, and a larger load is left {@linkplain #isBehind behind}.
     */
    boolean confirm(Doctype doctype, Transaction transaction) {
        if (resend == null || resend.isComparing()) {
            return resend == null;
        }
        Optional<DocumentHead> base =
                difference().map(known -> known.before().entry().head());
        // The attributes that are IDs decide what queries find, and no operation would tell of their change.
        Optional<StoredDocument> stored = transaction
                .stored(document)
                .filter(current -> current.entry()
                        .head()
                        .getDoctype()
                        .getIdAttributesList()
                        .equals(doctype.getIdAttributesList()));
        if (base.isPresent()
                && !base.equals(stored.map(current -> current.entry().head()))) {
            resend.giveUp();
            if (batchesRead == 1 && stored.isPresent()) {
                compare(resend, stored.get(), transaction);
            } else if (batchesRead == 1) {
                catchUp(transaction);
            }
        }
        return !isPending();
    }

    Optional<Resend.Difference> difference() {
        return resend == null ? Optional.empty() : resend.difference();
    }

    /** Once all of it is staged. */
    DocumentHead.Builder head() {
        if (head == null || head.getNodes() == 0) {
            throw new FormatException.Corrupt("A load has no nodes");
        }
        return head;
    }

    @Override
    public void close() {
        resources.close();
    }

    private void compare(Resend arriving, StoredDocument stored, Transaction transaction) {
        boolean atOnce = complete && batchesRead == 1;
        if (!atOnce || stored.entry().head().getNodes() <= MOST_NODES_AT_ONCE) {
            arriving.compareWith(stored, transaction.snapshot(), atOnce);
        }
        if (atOnce && isBehind()) {
            catchUp(transaction);
        }
    }

    private void stage(NodeBatch batch, Transaction transaction) {
        reader.read(batch);
        if (++batchesStaged == batchesRead && complete) {
            reader.finish();
            head = labeler.finish().setGeneration(generation);
        }
        ready.forEach(block -> transaction.stage(document, generation, block));
        ready.clear();
    }
}
