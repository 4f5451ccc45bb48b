package io.sapwood.store;

import io.sapwood.model.change.DocumentKey;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.rocks.View;
import io.sapwood.store.tree.BlockSummary;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.Trees;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What has happened to the visible documents of one partition since its last checkpoint, for the caches to catch up on. */
final class Transitions {
    /** Past this many, rewritten blocks are left for readers to fetch, so that a huge edit holds little memory. */
    private static final int MAX_BLOCKS_KEPT = 1_024;

    private final Map<DocumentKey, Transition> documents = new HashMap<>();
    private int blocksKept;

    private static final class Transition {
        final DocumentEntry from;
        final Map<Integer, Optional<Trees.Written>> written = new HashMap<>();

        @Nullable
        DocumentEntry to;

        Transition(DocumentEntry from) {
            this.from = from;
        }
    }

    synchronized void block(
            DocumentEntry document, int number, @Nullable BlockSummary summary, @Nullable StoredBlock block) {
        StoredBlock kept = blocksKept++ < MAX_BLOCKS_KEPT ? block : null;
        of(document).written.put(number, Optional.ofNullable(summary).map(present -> new Trees.Written(present, kept)));
    }

    synchronized void head(DocumentEntry before, @Nullable DocumentEntry after) {
        of(before).to = after;
    }

    /** Brings the caches up to the view, and gives what to run when the readers of the older versions are gone. */
    synchronized List<Trees.Cleanup> settle(Trees trees, View view, long state) {
        List<Trees.Cleanup> cleanups = new ArrayList<>();
        for (Transition transition : documents.values()) {
            DocumentEntry from = transition.from;
            DocumentEntry to = transition.to;
            if (to == null || to.serial() != from.serial()) {
                cleanups.add(new Trees.Cleanup(0, () -> trees.forget(from)));
            } else if (to.head().getVersion() != from.head().getVersion()) {
                cleanups.add(trees.advance(from, to, transition.written, view, state));
            }
        }
        return cleanups;
    }

    synchronized void forget(long collection) {
        documents.keySet().removeIf(key -> key.collection() == collection);
    }

    private Transition of(DocumentEntry before) {
        return documents.computeIfAbsent(before.key(), key -> new Transition(before));
    }
}
