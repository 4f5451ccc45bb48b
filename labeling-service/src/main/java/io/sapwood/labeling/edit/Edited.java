package io.sapwood.labeling.edit;

import io.sapwood.store.tree.StoredDocument;

/**
 * The result of an update, not yet stored anywhere.
 *
 * @param relabeled how many existing tags got another bucket number
 * @param heapBytes about what the rewritten blocks take
 */
public record Edited(StoredDocument document, long matched, long relabeled, int blocksWritten, long heapBytes) {}
