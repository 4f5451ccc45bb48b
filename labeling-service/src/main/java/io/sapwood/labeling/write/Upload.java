package io.sapwood.labeling.write;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.sapwood.model.block.Block;
import io.sapwood.model.block.DocumentLabeler;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.node.NodeBatchReader;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.LoadChunk;
import io.sapwood.model.wire.Update;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A request that arrives as several events. It lives in memory only: after a restart its next event is refused, and what
 * it had staged is swept.
 */
abstract sealed class Upload {
    final DocumentKey document;
    long lastEventMs;
    private int nextSequence;

    private Upload(DocumentKey document) {
        this.document = document;
    }

    /** Whether this is the event that comes next. */
    boolean advance(int sequence, long nowMs) {
        lastEventMs = nowMs;
        return sequence == nextSequence++;
    }

    /** A new generation of a document. */
    static final class Load extends Upload {
        final long generation;

        /** How many of its chunks wait to be staged. */
        int queued;

        private final List<Block> ready = new ArrayList<>();
        private final DocumentLabeler labeler;
        private final NodeBatchReader reader;
        private DocumentHead.@Nullable Builder head;

        Load(DocumentKey document, long generation, Settings settings) {
            super(document);
            this.generation = generation;
            labeler = new DocumentLabeler(settings, ready::add);
            reader = new NodeBatchReader(labeler);
        }

        /** Labels a chunk, and stages the blocks that are then finished. */
        void read(LoadChunk chunk, Transaction transaction) {
            if (head == null) {
                reader.read(chunk.getNodes());
                if (chunk.getComplete() || chunk.getLast()) {
                    reader.finish();
                    head = labeler.finish().setGeneration(generation);
                }
                stage(transaction);
            }
        }

        /** Once a chunk has completed the document. */
        DocumentHead.Builder head() {
            if (head == null || head.getNodes() == 0) {
                throw new FormatException.Corrupt("A load has no nodes");
            }
            return head;
        }

        private void stage(Transaction transaction) {
            ready.forEach(block -> transaction.stage(document, generation, block));
            ready.clear();
        }
    }

    /** An update that is larger than a record. */
    static final class Parts extends Upload {
        private ByteString bytes = ByteString.EMPTY;

        Parts(DocumentKey document) {
            super(document);
        }

        void add(ByteString part) {
            bytes = bytes.concat(part);
        }

        Update finish() {
            try {
                return Update.parseFrom(bytes);
            } catch (InvalidProtocolBufferException e) {
                throw new FormatException.Corrupt("The parts of an update do not add up: " + e.getMessage());
            }
        }
    }
}
