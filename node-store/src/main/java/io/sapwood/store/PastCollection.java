package io.sapwood.store;

import static java.util.Objects.requireNonNull;

import io.sapwood.model.block.Block;
import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.error.FormatException;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.store.column.Columns;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.posting.Indexer;
import io.sapwood.store.posting.PostingOverlay;
import io.sapwood.store.posting.PostingSinks;
import io.sapwood.store.posting.Postings;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.PastImages;
import io.sapwood.store.tree.StoredDocument;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A collection as it was: the present one, but for the documents that have been written since. Its indexes and columns are
 * those of the present too, corrected for the blocks that differ. So a read costs more by what has changed, once.
 */
final class PastCollection extends StoredCollection {
    private final StoredCollection present;
    private final Past past;
    private final Supplier<List<Indexer>> indexers;

    PastCollection(StoredCollection present, Past past, Supplier<List<Indexer>> indexers) {
        super(present.id, present.paths(), null, present.view, present.trees);
        this.present = present;
        this.past = past;
        this.indexers = indexers;
    }

    @Override
    public Optional<DocumentEntry> entry(String name) {
        Past.Then then = past.written.get(name);
        return then == null ? present.entry(name) : then.head().map(head -> entry(name, then.partition(), head));
    }

    @Override
    public List<DocumentEntry> entries(String prefix, String startAfter, int limit) {
        boolean resumes = DocumentEntry.NAME_ORDER.compare(startAfter, prefix) >= 0;
        List<DocumentEntry> written = past.written.tailMap(resumes ? startAfter : prefix, !resumes).keySet().stream()
                .takeWhile(name -> name.startsWith(prefix))
                .flatMap(name -> entry(name).stream())
                .limit(limit)
                .toList();
        Stream<DocumentEntry> unwritten = present.entries(prefix, startAfter)
                .takeWhile(entry -> written.size() < limit
                        || DocumentEntry.NAME_ORDER.compare(
                                        entry.name(), written.get(limit - 1).name())
                                < 0)
                .filter(entry -> !past.written.containsKey(entry.name()))
                .limit(limit);
        return Stream.concat(written.stream(), unwritten)
                .sorted(Comparator.comparing(DocumentEntry::name, DocumentEntry.NAME_ORDER))
                .limit(limit)
                .toList();
    }

    @Override
    public Counts counts() {
        return past.counts(() -> {
            Counts counts = present.counts();
            for (String name : past.written.keySet()) {
                counts = counts.plus(present.entry(name).orElse(null), -1)
                        .plus(entry(name).orElse(null), 1);
            }
            return counts;
        });
    }

    @Override
    public StoredDocument open(DocumentEntry entry) {
        return past.written.containsKey(entry.name())
                ? trees.openPast(entry, paths(), view, postings())
                : present.open(entry);
    }

    @Override
    public boolean keepsColumns() {
        return present.keepsColumns() && past.mayHaveColumns();
    }

    @Override
    public @Nullable Columns columns(boolean onlyIfCheap) {
        Columns known = past.columns();
        if (known != null || !keepsColumns()) {
            return known;
        }
        try (Columns base = present.columns(false)) {
            return base == null
                    ? null
                    : past.columns(() -> requireNonNull(present.revision())
                            .owner()
                            .derive(base, source(), List.copyOf(past.written.keySet())));
        }
    }

    @Override
    public Postings postings() {
        Object base = Objects.requireNonNullElse(present.revision(), view);
        return new Postings(view, id, () -> past.overlay(base, () -> PostingOverlay.of(id, this::postChanges)));
    }

    @Override
    public boolean hasHiddenPostings() {
        return true;
    }

    /** Posts what the store would, were the blocks written back. Generations that are kept whole still have their postings. */
    private void postChanges(PostingSinks sinks) {
        List<Indexer> own = indexers.get();
        for (String name : past.written.keySet()) {
            entry(name).ifPresent(entry -> {
                PastImages images = new PastImages(entry, view);
                long serial = entry.serial();
                images.forEachSummary(summary -> BlockDiff.post(
                        block(view.get(Family.BLOCKS, Keys.block(id, serial, summary.number()))),
                        block(images.image(summary.number())),
                        own,
                        sinks,
                        serial));
                try (View.Scan added = view.scan(
                        Family.BLOCKS,
                        Keys.block(id, serial, entry.head().getNextBlock()),
                        Keys.block(id, serial, Integer.MAX_VALUE))) {
                    while (added.next()) {
                        BlockDiff.post(block(added.value()), null, own, sinks, serial);
                    }
                }
            });
        }
    }

    private @Nullable StoredBlock block(byte @Nullable [] image) {
        return image == null ? null : paths().resolve(Block.decode(image));
    }

    private DocumentEntry entry(String name, int partition, DocumentHead head) {
        DocumentKey key = new DocumentKey(id, name);
        byte[] record = view.get(Family.RECORDS, Keys.Owned.GENERATION.key(key, partition, head.getGeneration()));
        if (record == null) {
            throw new FormatException.Corrupt("Version " + head.getVersion() + " of " + name + " is not in the store");
        }
        return DocumentEntry.unsigned(key, Generation.decode(record).serial, head);
    }
}
