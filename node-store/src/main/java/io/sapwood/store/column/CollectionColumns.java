package io.sapwood.store.column;

import static java.util.Objects.requireNonNull;

import io.sapwood.store.path.PathDictionary;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the newest {@link Columns} of one collection, and derives those of any snapshot from them. A reader patches in a
 * few edited blocks itself. More than that is left to {@link #tidy}, which runs beside the readers. Safe for any thread.
 */
public final class CollectionColumns {
    /** As shares of a segment: what a reader patches in at once, and what all patches may keep in memory. */
    private static final int PATCH_DIVISOR = 4;

    private static final int MEMORY_FACTOR = 2;

    /** A patch is cheap while so few revisions, and so few stretches, have to be looked at. */
    private static final int CHEAP_REVISIONS = 4;

    private static final int CHEAP_STRETCHES = 128;
    private static final int CHEAP_PATCH_DIVISOR = 256;

    /** Each path that a query meets keeps some objects on the heap. A collection with more paths than this stays on blocks. */
    private static final int MAX_PATHS = 1 << 17;

    private record Newest(Revision revision, Columns columns) {}

    /** An attempt to patch that found too much to do, and would again. */
    private record Refusal(Revision revision, @Nullable Newest newest) {}

    private final PathDictionary paths;
    private final SegmentFolder folder;
    private final int segmentRows;
    private final Runnable hurry;
    private final ReentrantLock patching = new ReentrantLock();
    private @Nullable Newest newest;
    private @Nullable Refusal refusal;
    private boolean closed;

    /** @param hurry asks for {@link #tidy} to be called soon */
    public CollectionColumns(Path folder, PathDictionary paths, int segmentRows, Runnable hurry) {
        this.paths = paths;
        this.folder = new SegmentFolder(folder, paths);
        this.segmentRows = segmentRows;
        this.hurry = hurry;
    }

    public Revision firstRevision() {
        return new Revision(this, 0, Set.of());
    }

    /** False once the collection has too many paths. */
    public boolean isKept() {
        return paths.size() <= MAX_PATHS;
    }

    /** The columns of a revision, or null if they are too far behind for now. The caller closes them. */
    public @Nullable Columns patched(Revision revision, Supplier<DocumentSource> source, boolean onlyIfCheap) {
        if (!isKept()) {
            return null;
        }
        synchronized (this) {
            if (newest != null && newest.revision() == revision) {
                return newest.columns().share();
            } else if (onlyIfCheap
                    && (newest == null
                            || newest.revision().distanceTo(revision) > CHEAP_REVISIONS
                            || newest.columns().stretchCount() > CHEAP_STRETCHES)) {
                return null;
            }
        }
        Columns columns;
        patching.lock();
        try {
            columns = patch(revision, source.get(), onlyIfCheap);
        } finally {
            patching.unlock();
        }
        if (columns == null && !onlyIfCheap) {
            hurry.run();
        }
        return columns;
    }

    private @Nullable Columns patch(Revision revision, DocumentSource source, boolean onlyIfCheap) {
        Newest base = holdNewest();
        if (base == null) {
            return null;
        }
        try (Columns before = base.columns()) {
            if (base.revision() == revision) {
                return before.share();
            }
            Refusal attempt = new Refusal(revision, base);
            long allowed = Math.min(
                    segmentRows / (onlyIfCheap ? CHEAP_PATCH_DIVISOR : PATCH_DIVISOR),
                    (long) MEMORY_FACTOR * segmentRows - before.rowsInMemory());
            List<Stretch> layout = attempt.equals(refusal)
                    ? null
                    : Layout.of(source, before.stretches(), revision.differenceFrom(base.revision()), allowed);
            refusal = layout == null && !onlyIfCheap ? attempt : null;
            if (layout == null) {
                return null;
            }
            Columns columns =
                    layout.equals(before.stretches()) ? before.share() : new Rewrite(source, paths).patch(layout);
            install(new Newest(revision, columns), base);
            return columns;
        }
    }

    /**
     * The columns of other versions of some documents, pieced together from those of a revision. Null if too much differs. The
     * caller closes them.
     */
    public @Nullable Columns derive(Columns base, DocumentSource source, Collection<String> differing) {
        List<Stretch> layout = Layout.of(source, base.stretches(), differing, (long) MEMORY_FACTOR * segmentRows);
        return layout == null ? null : new Rewrite(source, paths).patch(layout);
    }

    /**
     * Brings the files up to a revision. For one thread at a time.
     *
     * @param checkpoint is run now and then, and ends the work by throwing
     */
    public void tidy(Revision revision, DocumentSource source, Runnable checkpoint) throws IOException {
        if (!isKept()) {
            close();
            return;
        }
        Newest base = holdNewest();
        List<Segment> found = base == null ? folder.open() : List.of();
        try (Columns before = base == null ? null : base.columns()) {
            List<Stretch> layout = base == null
                    ? Layout.of(source, found, Long.MAX_VALUE)
                    : Layout.of(
                            source,
                            base.columns().stretches(),
                            revision.differenceFrom(base.revision()),
                            Long.MAX_VALUE);
            try (Columns tidied =
                    new Rewrite(source, paths).tidy(requireNonNull(layout), folder, segmentRows, checkpoint)) {
                // Readers have filled the caches of columns that turn out to be the same.
                boolean same = before != null && tidied.stretches().equals(before.stretches());
                install(new Newest(revision, same ? requireNonNull(before) : tidied), null);
            }
        } finally {
            found.forEach(Segment::release);
        }
    }

    /** Leaves the files of the newest columns for the next start. A {@link #tidy} under way must then be ended. */
    public void keepFiles() {
        folder.keepFiles();
    }

    /** Readers keep what they hold. */
    public synchronized void close() {
        closed = true;
        if (newest != null) {
            newest.columns().close();
            newest = null;
        }
    }

    private synchronized @Nullable Newest holdNewest() {
        if (newest != null) {
            newest.columns().share();
        }
        return newest;
    }

    /** A patch, which names what it was {@code derivedFrom}, gives way to a later revision and to tidied files. */
    private synchronized void install(Newest offered, @Nullable Newest derivedFrom) {
        Newest old = newest;
        if (closed
                || (derivedFrom != null
                        && (!derivedFrom.equals(old) || derivedFrom.revision().isAfter(offered.revision())))) {
            return;
        }
        offered.columns().share();
        newest = offered;
        if (old != null) {
            old.columns().close();
        }
    }
}
