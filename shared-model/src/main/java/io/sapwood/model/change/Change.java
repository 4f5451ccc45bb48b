package io.sapwood.model.change;

import io.sapwood.model.block.Block;
import io.sapwood.model.wire.Commit;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.Horizon;
import io.sapwood.model.wire.Notice;
import io.sapwood.model.wire.Receipt;
import io.sapwood.model.wire.Step;
import org.jspecify.annotations.Nullable;

/** The newest state of one thing, null if it is gone. Applying a change twice, or skipping a superseded one, is harmless. */
public sealed interface Change {
    /** The change to a block that this is or holds, if any. */
    default @Nullable OfBlock image() {
        return this instanceof OfBlock block ? block : null;
    }

    /** A change that belongs to one document. */
    sealed interface OfDocument extends Change {
        DocumentKey document();
    }

    /**
     * A block of one generation of a document. Each load makes a new generation, unseen until a head names it.
     *
     * @param replacedBytes the length of the image that this supersedes, which only the writer needs and knows
     */
    record OfBlock(
            DocumentKey document,
            long generation,
            int number,
            @Nullable Block block,
            int replacedBytes) implements OfDocument {
        public static OfBlock added(DocumentKey document, long generation, Block block) {
            return new OfBlock(document, generation, block.number(), block, 0);
        }
    }

    record OfHead(DocumentKey document, @Nullable DocumentHead head) implements OfDocument {}

    record OfReceipt(
            DocumentKey document,
            String idempotencyKey,
            @Nullable Receipt receipt) implements OfDocument {}

    /** The version that a document's deletion took. It is 0 once the name is used again, or its collection dropped. */
    record OfDeletion(DocumentKey document, long version) implements OfDocument {}

    /**
     * The image that a block had in one version of a document, which the next version no longer has.
     *
     * @param image as a change that adds it, or as one that deletes it once it is no longer kept
     */
    record OfPastBlock(long version, OfBlock image) implements OfDocument {
        @Override
        public DocumentKey document() {
            return image.document();
        }
    }

    /** The write that made a version. */
    record OfStep(
            DocumentKey document, long version, @Nullable Step step) implements OfDocument {}

    record OfHorizon(long collection, @Nullable Horizon horizon) implements OfDocument {
        /** It is filed under the name that no document has. */
        @Override
        public DocumentKey document() {
            return new DocumentKey(collection, "");
        }
    }

    /**
     * The last record of every transaction. Up to here every document of the partition is at one of its versions.
     */
    record Checkpoint(Commit commit) implements Change {}

    /** A notice of a checkpoint, on its way into a store. It is no record of its own. */
    record OfNotice(Notice notice) implements OfDocument {
        @Override
        public DocumentKey document() {
            return new DocumentKey(notice.getCollection(), notice.getDocument());
        }
    }
}
