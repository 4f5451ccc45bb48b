package io.sapwood.store;

import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.wire.Notice;
import io.sapwood.model.wire.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The changes to one document within a batch, of which only the newest for each thing counts. */
final class DocumentChanges {
    /** By generation and number. */
    final Map<Long, Map<Integer, Change.OfBlock>> blocks = new LinkedHashMap<>();

    /** In their order, in which the last of one key wins. */
    final List<Change.OfPastBlock> pastBlocks = new ArrayList<>(0);

    /** By version. */
    final Map<Long, Change.OfStep> steps = new HashMap<>();

    final List<Change.OfReceipt> receipts = new ArrayList<>();
    final List<Notice> notices = new ArrayList<>();
    Change.@Nullable OfHead head;

    Change.@Nullable OfDeletion deletion;
    Change.@Nullable OfHorizon horizon;

    /** Groups changes by collection, in the order of the ids, and by document. */
    static Map<Long, Map<DocumentKey, DocumentChanges>> group(List<Change> changes) {
        Map<Long, Map<DocumentKey, DocumentChanges>> groups = new TreeMap<>();
        Function<DocumentKey, DocumentChanges> groupOf =
                key -> groups.computeIfAbsent(key.collection(), id -> new LinkedHashMap<>())
                        .computeIfAbsent(key, absent -> new DocumentChanges());
        for (Change change : changes) {
            if (change instanceof Change.OfBlock block) {
                groupOf.apply(block.document()).blocksOf(block.generation()).put(block.number(), block);
            } else if (change instanceof Change.OfHead head) {
                groupOf.apply(head.document()).head = head;
            } else if (change instanceof Change.OfReceipt receipt) {
                groupOf.apply(receipt.document()).receipts.add(receipt);
            } else if (change instanceof Change.OfDeletion deletion) {
                groupOf.apply(deletion.document()).deletion = deletion;
            } else if (change instanceof Change.OfPastBlock past) {
                groupOf.apply(past.document()).pastBlocks.add(past);
            } else if (change instanceof Change.OfStep step) {
                groupOf.apply(step.document()).steps.put(step.version(), step);
            } else if (change instanceof Change.OfHorizon horizon) {
                groupOf.apply(horizon.document()).horizon = horizon;
            } else if (change instanceof Change.OfNotice notice) {
                groupOf.apply(notice.document()).notices.add(notice.notice());
            }
        }
        return groups;
    }

    Map<Integer, Change.OfBlock> blocksOf(long generation) {
        return blocks.computeIfAbsent(generation, absent -> new LinkedHashMap<>());
    }

    /** Whether one of the steps keeps a generation. */
    boolean keeps(long generation) {
        for (Change.OfStep change : steps.values()) {
            Step step = change.step();
            if (step != null && step.getKeepsGeneration() && step.getBefore().getGeneration() == generation) {
                return true;
            }
        }
        return false;
    }
}
