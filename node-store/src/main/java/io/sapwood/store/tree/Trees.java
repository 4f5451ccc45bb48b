package io.sapwood.store.tree;

import com.carrotsearch.hppc.IntObjectHashMap;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.sapwood.model.block.Block;
import io.sapwood.model.error.FormatException;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.posting.Postings;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Opens documents, and keeps their outlines and blocks cached. Both caches are keyed by what is immutable, a version and
 * an image, so every snapshot shares them and nothing in them goes stale. Safe for any thread.
 */
public final class Trees {
    private record Version(long collection, long serial, long version) {
        static Version of(DocumentEntry entry) {
            return new Version(
                    entry.key().collection(), entry.serial(), entry.head().getVersion());
        }
    }

    /** A block's new summary, with the block itself where that is worth caching. */
    public record Written(BlockSummary summary, @Nullable StoredBlock block) {}

    /** Frees a version's share of the caches. No published state with a number below {@code firstState} shows it. */
    public record Cleanup(long firstState, Runnable action) {}

    private record Cached(Outline outline, long firstState) {}

    /** Readers build the outline of a document up to this size quickly enough themselves. */
    private static final int SMALL_DOCUMENT_BLOCKS = 64;

    private final Cache<Version, Cached> outlines;
    private final BlockCache blocks;

    public Trees(long outlineBytes, long blockBytes) {
        outlines = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumWeight(outlineBytes >> 8)
                // No outline weighs so much that it cannot stay, for a document cannot be read without it.
                .weigher((Version version, Cached cached) ->
                        (int) (Math.min(cached.outline().heapBytes(), outlineBytes / 4) >> 8))
                .build();
        blocks = new BlockCache(blockBytes);
    }

    /** The document is usable for as long as the view is open. */
    public StoredDocument open(DocumentEntry entry, PathDictionary paths, View view) {
        return open(entry, paths, view, new Postings(view, entry.key().collection()), null);
    }

    /** Likewise for a version that history keeps. It has the outline that it had, and shares that with older snapshots. */
    public StoredDocument openPast(DocumentEntry entry, PathDictionary paths, View view, Postings postings) {
        return open(entry, paths, view, postings, new PastImages(entry, view));
    }

    private StoredDocument open(
            DocumentEntry entry, PathDictionary paths, View view, Postings postings, @Nullable PastImages past) {
        return new StoredDocument(
                entry, outline(entry, view, past), new BlockSource(entry, paths, view, postings, past, blocks), null);
    }

    /**
     * Prepares the outline of a document that was edited in place. Were readers left to build it, a stream of edits would
     * outdate each outline before it was finished.
     *
     * @param written by number, every block that changed between the two versions; empty for a deleted one
     * @param view shows the new version
     * @param state the number of the published state that will first show it
     * @return what to run when the readers of the old version are gone
     */
    public Cleanup advance(
            DocumentEntry from, DocumentEntry to, Map<Integer, Optional<Written>> written, View view, long state) {
        Cached cached = outlines.getIfPresent(Version.of(from));
        if (cached == null) {
            if (to.head().getNextBlock() > SMALL_DOCUMENT_BLOCKS) {
                outline(to, view, null);
            }
            return new Cleanup(state, () -> {});
        }
        Outline old = cached.outline();
        Outline outline = old;
        List<BlockSlot> superseded = new ArrayList<>();
        for (Map.Entry<Integer, Optional<Written>> change : written.entrySet()) {
            int oldOrdinal = old.ordinalOf(change.getKey());
            if (oldOrdinal != Block.NONE) {
                superseded.add(old.slot(oldOrdinal));
                if (change.getValue().isPresent()) {
                    outline = relink(outline, old, change.getValue().get(), written);
                }
            }
        }
        outlines.put(Version.of(to), new Cached(outline, state));
        return new Cleanup(cached.firstState(), () -> {
            forget(from);
            superseded.forEach(blocks::remove);
        });
    }

    /** Drops the outline of a version that no new snapshot shows. Its blocks age out. */
    public void forget(DocumentEntry entry) {
        outlines.invalidate(Version.of(entry));
    }

    /** Edits never reorder blocks, so a rewritten one and the new ones that it links to replace all up to the next old one. */
    private Outline relink(Outline outline, Outline old, Written first, Map<Integer, Optional<Written>> written) {
        List<BlockSlot> chain = new ArrayList<>(List.of(slotOf(first)));
        int next = first.summary().next();
        while (next != Block.NONE && old.ordinalOf(next) == Block.NONE) {
            Written added = written.getOrDefault(next, Optional.empty())
                    .orElseThrow(() -> new FormatException.Corrupt("A block links to one that does not exist"));
            chain.add(slotOf(added));
            next = added.summary().next();
        }
        return outline.splice(
                outline.ordinalOf(first.summary().number()),
                next == Block.NONE ? outline.size() : outline.ordinalOf(next),
                chain);
    }

    private BlockSlot slotOf(Written written) {
        BlockSlot slot = new BlockSlot(written.summary());
        if (written.block() != null) {
            blocks.put(slot, written.block());
        }
        return slot;
    }

    private Outline outline(DocumentEntry entry, View view, @Nullable PastImages past) {
        return outlines.get(Version.of(entry), version -> new Cached(read(entry, view, past), 0))
                .outline();
    }

    private static Outline read(DocumentEntry entry, View view, @Nullable PastImages past) {
        IntObjectHashMap<BlockSummary> byNumber = new IntObjectHashMap<>();
        try (View.Scan scan =
                view.scan(Family.RECORDS, Keys.summaries(entry.key().collection(), entry.serial()))) {
            while (scan.next()) {
                BlockSummary summary = BlockSummary.decode(scan.value());
                byNumber.put(summary.number(), summary);
            }
        }
        if (past != null) {
            past.forEachSummary(summary -> byNumber.put(summary.number(), summary));
        }
        List<BlockSlot> slots = new ArrayList<>(byNumber.size());
        int number = 0;
        while (number != Block.NONE) {
            BlockSummary summary = byNumber.remove(number);
            if (summary == null) {
                throw new FormatException.Corrupt("Block " + number + " of " + entry.name() + " is not in the store");
            }
            slots.add(new BlockSlot(summary));
            number = summary.next();
        }
        return Outline.of(slots);
    }
}
