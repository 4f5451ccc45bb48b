package io.sapwood.store.verify;

import io.sapwood.model.block.Block;
import io.sapwood.model.block.Row;
import io.sapwood.model.bucket.BucketNumber;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.signature.Signature;
import io.sapwood.store.tree.BlockSummary;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks the blocks of one document in order. Throws {@link FormatException.Corrupt} at the first fault. */
final class LabelCheck {
    private final StoredDocument document;
    private final DocumentHead head;

    /** The elements that have started and not ended, outermost first. */
    private final List<Row> open = new ArrayList<>();

    private final long[] signature = Signature.empty();
    private @Nullable BucketNumber lastTag;
    private long nodes;
    private int number;

    LabelCheck(StoredDocument document) {
        this.document = document;
        head = document.entry().head();
    }

    void check(int ordinal, StoredBlock stored) {
        Block block = stored.block();
        number = block.number();
        BlockSummary summary = document.summary(ordinal);
        require(summary.describes(stored), "differs from its summary in the path index");
        require(number < head.getNextBlock(), "has a number that has not been given out");
        summary.sign(document.paths(), signature);
        checkAnchor(block);
        List<Row> rows = block.rows();
        for (int index = 0; index < rows.size(); index++) {
            Row row = rows.get(index);
            require(
                    row.id() < head.getNextId() && document.positionOf(row.id()) == Position.of(ordinal, index),
                    "has a node that its id does not find");
            closeTo(row.depth());
            if (row.isElement()) {
                tag(row.start());
                open.add(row);
            }
        }
        nodes += rows.size();
    }

    void finish() {
        closeTo(0);
        require(nodes == head.getNodes(), "is the last, and the nodes up to it are not as many as the head says");
        require(
                Signature.covers(document.entry().signatureWords(), signature),
                "is the last, and the document's signature lacks paths of the blocks");
    }

    private void checkAnchor(Block block) {
        require(block.depth() <= open.size(), "starts deeper than the block before it ends");
        closeTo(block.depth());
        require(
                block.anchor().id()
                                == (open.isEmpty()
                                        ? 0
                                        : open.get(open.size() - 1).id())
                        && block.anchor()
                                .path()
                                .equals(open.stream().map(Row::name).toList()),
                "names an anchor that is not the parent of its first node");
    }

    private void closeTo(int depth) {
        while (open.size() > depth) {
            tag(open.remove(open.size() - 1).end());
        }
    }

    private void tag(BucketNumber tag) {
        require(lastTag == null || lastTag.compareTo(tag) < 0, "has or ends a tag whose bucket number is out of order");
        lastTag = tag;
    }

    private void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new FormatException.Corrupt("Block " + number + " " + otherwise);
        }
    }
}
