package io.sapwood.labeling.write;

import io.sapwood.labeling.edit.Edited;
import io.sapwood.labeling.prepare.DocumentChange;
import io.sapwood.labeling.prepare.Preparer;
import io.sapwood.model.block.Block;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.change.Change;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.log.Resources;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.Horizon;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Notice;
import io.sapwood.model.wire.Receipt;
import io.sapwood.model.wire.Reply;
import io.sapwood.store.PartitionRecords;
import io.sapwood.store.Snapshot;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.SplicedChanges;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Everything that goes to Kafka together, gathered from one snapshot. Updates to one document build on each other in
 * memory, and only the last image of each block goes out.
 */
public final class Transaction implements AutoCloseable {
    /** Looking up a value scans the blocks edited so far, and the first writer waits for the last, so both are bounded. */
    private static final int MAX_UPDATES = 512;

    private static final int MAX_EVENTS = 2_048;

    private static final long MAX_BYTES = 12 << 20;

    /** With those of one more update, they must fit in the checkpoint's record. */
    private static final long MAX_NOTICE_BYTES = 256 << 10;

    /** The answer to an event. */
    public record Outcome(NodeEvent event, Reply reply) {}

    /** An event for the labeler of another partition. */
    public record Forward(int partition, NodeEvent event) {}

    private record Version(StoredDocument stored, StoredDocument edited) {}

    private final Snapshot snapshot;
    private final int partition;
    private final List<Change> changes = new ArrayList<>();
    private final List<Outcome> outcomes = new ArrayList<>();
    private final Map<DocumentKey, Version> edited = new LinkedHashMap<>();
    private final Set<DocumentKey> replaced = new HashSet<>();
    private final Map<List<Object>, Receipt> receipts = new HashMap<>();
    private final Map<Long, Optional<Horizon>> horizons = new HashMap<>();
    private final List<Notice> notices = new ArrayList<>();
    private final List<Forward> forwards = new ArrayList<>();
    private final Resources held = new Resources();

    /** The collections of which it writes anything. */
    private final Set<Long> touched = new HashSet<>();

    private long noticeBytes;
    private long bytes;
    private long relabeled;
    private long stagedRows;
    private int updates;

    public Transaction(Snapshot snapshot, int partition) {
        this.snapshot = snapshot;
        this.partition = partition;
    }

    /**
     * False if the event must wait for the next transaction. A document that is stored or deleted here is not also edited, nor
     * read by a query.
     *
     * @param readsOtherShards whether it will run on a snapshot of its own, which must have all that comes before it
     */
    boolean admits(NodeEvent event, boolean readsOtherShards) {
        DocumentKey key = keyOf(event);
        if (readsOtherShards) {
            return hasRoom() && !touched.contains(key.collection());
        } else if (event.hasQuery()) {
            return hasRoom() && replaced.stream().noneMatch(other -> other.collection() == key.collection());
        }
        return hasRoom()
                && admits(
                        key,
                        event.hasDelete() || event.hasPurge() || event.getLoad().getLast());
    }

    /** Likewise for what an update has come to. */
    boolean admits(List<DocumentChange> prepared) {
        return hasRoom()
                && prepared.stream().allMatch(change -> admits(change.key(), !(change instanceof DocumentChange.Edit)));
    }

    private boolean admits(DocumentKey key, boolean replaces) {
        return !replaced.contains(key) && !(replaces && edited.containsKey(key));
    }

    private boolean hasRoom() {
        return updates < MAX_UPDATES
                && outcomes.size() < MAX_EVENTS
                && bytes < MAX_BYTES
                && noticeBytes < MAX_NOTICE_BYTES;
    }

    public List<Forward> forwards() {
        return forwards;
    }

    int partition() {
        return partition;
    }

    void forward(int to, NodeEvent event) {
        forwards.add(new Forward(to, event));
        touched.add(event.getCollectionId());
    }

    /** Keeps the snapshots of a write open, as its documents are read until the changes are complete. */
    void closeAfterwards(AutoCloseable write) {
        held.add(write);
    }

    @Override
    public void close() {
        held.close();
    }

    /** The label changes, without their checkpoint. */
    public List<Change> changes() {
        List<Change> all = new ArrayList<>(changes);
        edited.forEach((key, version) -> {
            all.addAll(SplicedChanges.between(version.stored(), version.edited()));
            all.add(new Change.OfHead(key, version.edited().entry().head()));
        });
        return all;
    }

    public List<Outcome> outcomes() {
        return outcomes;
    }

    /** How many of the outcomes are those of updates. */
    public int updates() {
        return updates;
    }

    public List<Notice> notices() {
        return notices;
    }

    void announce(Notice notice) {
        notices.add(notice);
        noticeBytes += notice.getSerializedSize();
    }

    long relabeled() {
        return relabeled;
    }

    static DocumentKey keyOf(NodeEvent event) {
        return new DocumentKey(event.getCollectionId(), event.getDocument());
    }

    /** Keeps other writes of the document for the next transaction. */
    void reserve(DocumentKey key) {
        replaced.add(key);
    }

    Snapshot snapshot() {
        return snapshot;
    }

    /** The document as the snapshot has it, without what this transaction does to it. */
    Optional<StoredDocument> stored(DocumentKey key) {
        StoredCollection collection = snapshot.collection(key.collection());
        return collection.entry(key.name()).map(collection::open);
    }

    /** Whether an earlier event of this transaction was for the collection. */
    boolean hasTouched(long collection) {
        return touched.contains(collection);
    }

    Optional<Horizon> horizon(long collection) {
        return horizons.computeIfAbsent(
                collection, unread -> records().history(collection).horizon());
    }

    PartitionRecords records() {
        return snapshot.partition(partition);
    }

    Optional<DocumentEntry> entry(DocumentKey key) {
        Version version = edited.get(key);
        return version == null
                ? snapshot.collection(key.collection()).entry(key.name())
                : Optional.of(version.edited().entry());
    }

    /** What an update sees if it starts now. */
    Preparer.Start startOf(NodeEvent event, Shards shards) {
        Map<String, StoredDocument> documents = new HashMap<>();
        edited.forEach((key, version) -> {
            if (key.collection() == event.getCollectionId()) {
                documents.put(key.name(), version.edited());
            }
        });
        return new Preparer.Start(
                event,
                shards,
                partition,
                snapshot.collection(event.getCollectionId()).withEdits(documents),
                snapshot);
    }

    Optional<Receipt> receipt(DocumentKey key, String idempotencyKey) {
        return Optional.ofNullable(receipts.get(List.of(key, idempotencyKey)))
                .or(() -> records().receipt(key, idempotencyKey));
    }

    void edit(StoredDocument before, Edited after) {
        edited.merge(
                before.entry().key(),
                new Version(before, after.document()),
                (first, latest) -> new Version(first.stored(), latest.edited()));
        bytes += after.heapBytes();
        relabeled += after.relabeled();
    }

    /** Adds a block of a load. Its paths are looked at only if they could pass the limit. */
    void stage(DocumentKey document, long generation, Block block) {
        PathDictionary paths = snapshot.collection(document.collection()).paths();
        stagedRows += block.size();
        if (paths.size() + stagedRows > PathDictionary.MAX_PATHS) {
            paths.admit(block);
        }
        add(Change.OfBlock.added(document, generation, block));
    }

    void add(Change change) {
        changes.add(change);
        Change.OfBlock block = change.image();
        if (block != null && block.block() != null) {
            bytes += block.block().heapBytes();
        } else if (change instanceof Change.OfHorizon horizon) {
            horizons.put(horizon.collection(), Optional.ofNullable(horizon.horizon()));

        } else if (change instanceof Change.OfHead head) {
            replaced.add(head.document());
        } else if (change instanceof Change.OfReceipt receipt && receipt.receipt() != null) {
            receipts.put(List.of(receipt.document(), receipt.idempotencyKey()), receipt.receipt());
        }
    }

    void answer(NodeEvent event, Reply.Builder reply) {
        updates += event.hasUpdate() || event.hasQuery() ? 1 : 0;
        touched.add(event.getCollectionId());
        outcomes.add(new Outcome(
                event,
                reply.setFormat(Topics.EVENT_FORMAT)
                        .setRequestId(event.getRequestId())
                        .build()));
    }
}
