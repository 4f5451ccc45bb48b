package io.sapwood.labeling.prepare;

import io.sapwood.engine.Subject;
import io.sapwood.engine.UpdateResult;
import io.sapwood.engine.tree.Neighbours;
import io.sapwood.labeling.edit.Allowance;
import io.sapwood.labeling.edit.NewDocument;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.catalog.Shards;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.log.QueryOutcomes;
import io.sapwood.model.log.Resources;
import io.sapwood.model.log.Topics;
import io.sapwood.model.wire.DocumentWrite;
import io.sapwood.model.wire.NodeEvent;
import io.sapwood.model.wire.Notice;
import io.sapwood.model.wire.Receipt;
import io.sapwood.model.wire.ShardPart;
import io.sapwood.model.wire.UpdateQuery;
import io.sapwood.model.wire.Written;
import io.sapwood.store.Snapshot;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The work of one {@link Preparation}, on its thread. */
final class Attempt {
    private static final int MAX_CONFLICTS = 8;

    /** A shard's part is one record, and the notices of a write share one with those of its neighbours. */
    private static final int MAX_RECORD_BYTES = Topics.MAX_RECORD_BYTES - (1 << 20);

    private static final int NOTICE_BYTES = 48;

    private final Preparer tools;
    private final NodeEvent event;
    private final Shards shards;
    private final int partition;
    private final Allowance allowance;
    private final Resources snapshots;
    private StoredCollection documents;

    Attempt(Preparer tools, Preparer.Start start, Allowance allowance, Resources snapshots) {
        this.tools = tools;
        this.allowance = allowance;
        this.snapshots = snapshots;
        event = start.event();
        shards = start.shards();
        partition = start.partition();
        documents = start.documents();
    }

    Prepared run() {
        if (event.hasShardPart()) {
            return applyPart(event.getShardPart());
        } else if (event.hasQuery()) {
            return evaluate(event.getQuery());
        }
        checkVersion();
        DocumentWrite write = DocumentWrite.newBuilder()
                .setDocument(event.getDocument())
                .setUpdate(event.getUpdate())
                .build();
        return new Prepared.Changes(List.of(change(write)), "", Map.of(), 1);
    }

    private Prepared evaluate(UpdateQuery query) {
        String context = event.getDocument().isEmpty() ? null : event.getDocument();
        if (shards.areSpread()) {
            Optional<UpdateResult> local =
                    context == null || !isOwn(context) ? Optional.empty() : evaluateOn(context, query);
            if (local.isPresent()) {
                return divide(query, local.get());
            }
            Snapshot all = snapshots.add(tools.allShards.snapshot(shards, partition, allowance.cancellation()));
            Optional<Written> earlier = earlierOutcome(all);
            if (earlier.isPresent()) {
                return new Prepared.Repeat(earlier.get());
            }
            documents = all.collection(event.getCollectionId());
        }
        if (context != null) {
            checkVersion();
        }
        return divide(query, tools.queries.update(query, subject(), context, allowance.cancellation()));
    }

    /** Empty unless the query reads only this document, and writes only this shard. */
    private Optional<UpdateResult> evaluateOn(String context, UpdateQuery query) {
        checkVersion();
        return tools.queries
                .updateWithin(query, subject(), context, allowance.cancellation())
                .filter(result -> result.writes().stream().allMatch(write -> isOwn(write.getDocument())));
    }

    /** That of an earlier request with this idempotency key, if all its parts were applied. */
    private Optional<Written> earlierOutcome(Snapshot all) {
        DocumentKey key = new DocumentKey(event.getCollectionId(), event.getDocument());
        List<Receipt> receipts = shards.all()
                .mapToObj(shard ->
                        all.partition(shard).receipt(key, event.getConditions().getIdempotencyKey()))
                .flatMap(Optional::stream)
                .map(receipt -> Preconditions.checkRepeat(event.getConditions(), receipt))
                .toList();
        return receipts.isEmpty() || receipts.size() < receipts.get(0).getParts()
                ? Optional.empty()
                : Optional.of(QueryOutcomes.join(
                        receipts.stream().map(Receipt::getWritten).toList()));
    }

    /** Makes the changes of this shard, and the parts for the others. */
    private Prepared divide(UpdateQuery query, UpdateResult result) {
        Map<Integer, List<DocumentWrite>> byShard = result.writes().stream()
                .collect(Collectors.groupingBy(
                        write -> shards.of(write.getDocument()), TreeMap::new, Collectors.toList()));
        if (byShard.size() > 1 && !query.getPerShard()) {
            throw ErrorCode.NOT_ATOMIC.error(
                    "The query writes documents in " + byShard.size() + " shards, and a transaction"
                            + " stays within one. Nothing was changed. Send \"atomic\": false to have each shard write its part on its"
                            + " own. For transactions across all documents, export them and load them into a new collection, which has"
                            + " one shard.");
        }
        // The other shards' changes are made too, so that what they would refuse is refused before any is written.
        List<DocumentChange> all = changes(result.writes());
        if (query.getDryRun()) {
            return new Prepared.Changes(all, result.items(), Map.of(), 1);
        }
        int parts = Math.max(byShard.size(), 1);
        String items = result.items();
        boolean answersItself = byShard.remove(partition) != null || byShard.isEmpty();
        Map<Integer, ShardPart> others = new HashMap<>();
        byShard.forEach((shard, writes) ->
                others.put(shard, part(query, writes, parts, !answersItself && others.isEmpty() ? items : "")));
        List<DocumentChange> own =
                all.stream().filter(change -> isOwn(change.key().name())).toList();
        return new Prepared.Changes(own, items, others, parts);
    }

    private ShardPart part(UpdateQuery query, List<DocumentWrite> writes, int parts, String items) {
        ShardPart.Builder part =
                ShardPart.newBuilder().addAllWrites(writes).setParts(parts).setItems(items);
        writes.forEach(write -> part.addVersions(version(write.getDocument())));
        if (parts == 1 && query.getConflicts() < MAX_CONFLICTS) {
            part.setQuery(query.toBuilder().setConflicts(query.getConflicts() + 1));
        }
        ShardPart whole = part.build();
        if (whole.getSerializedSize() > MAX_RECORD_BYTES) {
            throw ErrorCode.LIMIT_EXCEEDED.error(
                    "What the query writes in one of the collection's shards is over the limit of"
                            + " 7 MiB. Split it, or name a \"document\" in that shard.");
        }
        return whole;
    }

    private Prepared applyPart(ShardPart part) {
        for (int at = 0; at < part.getWritesCount(); at++) {
            String name = part.getWrites(at).getDocument();
            if (version(name) != part.getVersions(at)) {
                if (part.hasQuery()) {
                    return evaluate(part.getQuery());
                }
                throw ErrorCode.WRITE_CONFLICT.error("The document \"" + name + "\" was written while the query ran, so"
                        + " nothing was changed in its shard.");
            }
        }
        return new Prepared.Changes(changes(part.getWritesList()), part.getItems(), Map.of(), part.getParts());
    }

    private List<DocumentChange> changes(List<DocumentWrite> writes) {
        List<DocumentChange> changes = new ArrayList<>();
        long noticeBytes = 0;
        for (DocumentWrite write : writes) {
            try {
                changes.add(change(write));
            } catch (SapwoodException e) {
                throw e.within("In \"" + write.getDocument() + "\"");
            }
            noticeBytes += NOTICE_BYTES + write.getDocumentBytes().size();
            if (changes.get(changes.size() - 1) instanceof DocumentChange.Edit edit) {
                noticeBytes += edit.after().effects().stream()
                        .mapToInt(Notice.Effect::getSerializedSize)
                        .sum();
            }
            if (noticeBytes > MAX_RECORD_BYTES) {
                throw ErrorCode.LIMIT_EXCEEDED.error(
                        "The query writes " + writes.size() + " documents, and one transaction" + " has room for "
                                + (changes.size() - 1) + " of them. Split it.");
            }
        }
        return changes;
    }

    private DocumentChange change(DocumentWrite write) {
        Settings settings = shards.collection().settings();
        DocumentKey key = new DocumentKey(event.getCollectionId(), write.getDocument());
        if (write.hasPut()) {
            NewDocument document = NewDocument.of(write.getPut().getNodesList(), settings, allowance);
            document.blocks().forEach(documents.paths()::admit);
            return new DocumentChange.Store(key, document);
        }
        DocumentEntry entry = documents.entry(key.name()).orElseThrow(() -> StoredCollection.notFound(key.name()));
        if (write.hasDelete()) {
            return new DocumentChange.Delete(key);
        }
        StoredDocument before = documents.open(entry);
        return new DocumentChange.Edit(before, tools.editor.apply(before, settings, write.getUpdate(), allowance));
    }

    private Subject subject() {
        CollectionInfo collection = shards.collection();
        return new Subject(documents, collection.settings(), collection.library(), Neighbours.NONE);
    }

    private void checkVersion() {
        Preconditions.checkVersion(event.getConditions(), documents.entry(event.getDocument()));
    }

    private long version(String document) {
        return documents.entry(document).map(entry -> entry.head().getVersion()).orElse(0L);
    }

    private boolean isOwn(String document) {
        return shards.of(document) == partition;
    }
}
