package io.sapwood.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.model.change.DocumentKey;
import io.sapwood.model.codec.ByteReader;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.store.column.Columns;
import io.sapwood.store.column.DocumentSource;
import io.sapwood.store.column.Revision;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.posting.Postings;
import io.sapwood.store.rocks.Family;
import io.sapwood.store.rocks.Keys;
import io.sapwood.store.rocks.View;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.tree.Trees;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The visible documents of one collection in one snapshot. Safe for any thread while that is open. */
public sealed class StoredCollection permits PastCollection {
    final long id;
    final View view;
    final Trees trees;
    private final PathDictionary paths;
    private final @Nullable Revision revision;
    private final Map<String, StoredDocument> edited;
    private volatile @Nullable List<DocumentEntry> firstTwo;

    StoredCollection(long id, PathDictionary paths, @Nullable Revision revision, View view, Trees trees) {
        this(id, paths, revision, view, trees, Map.of());
    }

    private StoredCollection(
            long id,
            PathDictionary paths,
            @Nullable Revision revision,
            View view,
            Trees trees,
            Map<String, StoredDocument> edited) {
        this.edited = edited;
        this.revision = revision;
        this.id = id;
        this.paths = paths;
        this.view = view;
        this.trees = trees;
    }

    /**
     * The collection with some of its documents, by name, as they have been spliced. It then has no columns. It reads them
     * in its own snapshot, as the one in which they were spliced may be closed first.
     */
    public StoredCollection withEdits(Map<String, StoredDocument> documents) {
        Map<String, StoredDocument> own = new HashMap<>(documents);
        own.replaceAll((name, document) -> document.through(view));
        return own.isEmpty() ? this : new StoredCollection(id, paths, null, view, trees, own);
    }

    /** The documents of whose edits the {@link #postings} know nothing. */
    public Collection<StoredDocument> edited() {
        return edited.values();
    }

    public long id() {
        return id;
    }

    public PathDictionary paths() {
        return paths;
    }

    /** Whether there will be columns, if there are none yet. */
    public boolean keepsColumns() {
        return revision != null && revision.owner().isKept();
    }

    /**
     * The columns, with recent edits patched in. Null while much is yet to be written as segments, or while patching is
     * more work than the caller wants. The caller closes them, before the snapshot.
     */
    public @Nullable Columns columns(boolean onlyIfCheap) {
        return revision == null ? null : revision.owner().patched(revision, this::source, onlyIfCheap);
    }

    @Nullable
    Revision revision() {
        return revision;
    }

    DocumentSource source() {
        return new DocumentSource() {
            @Override
            public Iterator<String> names() {
                return entries().map(DocumentEntry::name).iterator();
            }

            @Override
            public @Nullable StoredDocument open(String name) {
                return entry(name).map(StoredCollection.this::open).orElse(null);
            }
        };
    }

    public Postings postings() {
        return new Postings(view, id);
    }

    /** Whether the postings include those of generations that history keeps, and so may stay for long. */
    public boolean hasHiddenPostings() {
        try (View.Scan kept = view.scan(Family.RECORDS, Keys.Owned.KEPT.all(id))) {
            return kept.next();
        }
    }

    public Counts counts() {
        byte[] record = view.get(Family.RECORDS, Keys.counts(id));
        return record == null ? Counts.ZERO : Counts.decode(new ByteReader(record));
    }

    public Optional<DocumentEntry> entry(String name) {
        return Optional.ofNullable(view.get(Family.RECORDS, Keys.head(id, name)))
                .map(record -> decode(name, record));
    }

    private DocumentEntry decode(String name, byte[] record) {
        StoredDocument document = edited.get(name);
        return document == null ? DocumentEntry.decode(new DocumentKey(id, name), record) : document.entry();
    }

    /** The document that postings with this serial belong to, or nothing if that generation is not the visible one. */
    public Optional<DocumentEntry> entry(long serial) {
        return Optional.ofNullable(view.get(Family.RECORDS, Keys.serial(id, serial)))
                .flatMap(name -> entry(new String(name, UTF_8)))
                .filter(entry -> entry.serial() == serial);
    }

    /** The document of a collection that has exactly one. Nearly every query asks. */
    public Optional<DocumentEntry> sole() {
        List<DocumentEntry> first = firstTwo;
        if (first == null) {
            first = entries("", "", 2);
            firstTwo = first;
        }
        return first.size() == 1 ? Optional.of(first.get(0)) : Optional.empty();
    }

    /** Up to {@code limit} documents with names after {@code startAfter} and with the prefix, in code point order. */
    public List<DocumentEntry> entries(String prefix, String startAfter, int limit) {
        byte[] first = Keys.head(id, prefix);
        byte[] resume = Keys.head(id, startAfter + '\0');
        List<DocumentEntry> entries = new ArrayList<>();
        try (View.Scan scan = view.scan(
                Family.RECORDS, Arrays.compareUnsigned(first, resume) > 0 ? first : resume, Keys.after(first))) {
            while (entries.size() < limit && scan.next()) {
                entries.add(decode(Keys.nameOfHead(scan.key()), scan.value()));
            }
        }
        return entries;
    }

    /** Every document in code point order of the names, read a page at a time. */
    public Stream<DocumentEntry> entries() {
        return entries("", "");
    }

    /** Those of them that have the prefix and come after {@code startAfter}. */
    public Stream<DocumentEntry> entries(String prefix, String startAfter) {
        int pageSize = 256;
        return Stream.iterate(
                        entries(prefix, startAfter, pageSize),
                        page -> !page.isEmpty(),
                        page -> page.size() < pageSize
                                ? List.of()
                                : entries(prefix, page.get(pageSize - 1).name(), pageSize))
                .flatMap(List::stream);
    }

    public StoredDocument open(DocumentEntry entry) {
        StoredDocument document = edited.get(entry.name());
        return document == null ? trees.open(entry, paths, view) : document;
    }

    public StoredDocument open(String name) {
        return open(entry(name).orElseThrow(() -> notFound(name)));
    }

    public static SapwoodException notFound(String name) {
        return ErrorCode.DOCUMENT_NOT_FOUND.error("The collection has no document \"" + name + "\".");
    }
}
