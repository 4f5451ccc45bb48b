package io.sapwood.labeling.edit;

import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.Notice;
import io.sapwood.store.tree.StoredDocument;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * The result of an update, not yet stored anywhere.
 *
 * @param effects of each operation
 * @param relabeled how many existing tags got another bucket number
 * @param blocks the numbers of those that were written
 * @param heapBytes about what the rewritten blocks take
 */
public record Edited(
        StoredDocument document, List<Notice.Effect> effects, long relabeled, Set<Integer> blocks, long heapBytes) {
    public Edited withHead(UnaryOperator<DocumentHead.Builder> change) {
        DocumentHead head = change.apply(document.entry().head().toBuilder()).build();
        return new Edited(document.withHead(head), effects, relabeled, blocks, heapBytes);
    }

    public long version() {
        return document.entry().head().getVersion();
    }

    public int blocksWritten() {
        return blocks.size();
    }

    public long matched() {
        return effects.stream().mapToLong(Notice.Effect::getMatched).sum();
    }
}
