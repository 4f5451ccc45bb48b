package io.sapwood.engine.tree;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.guard.Guard;
import io.sapwood.model.catalog.Settings;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.column.Columns;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import java.time.Duration;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.sf.saxon.Configuration;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.sort.CodepointCollator;
import net.sf.saxon.pattern.NameTest;
import net.sf.saxon.pattern.NodePredicate;
import net.sf.saxon.str.StringView;
import org.jspecify.annotations.Nullable;

/**
 * The documents that one query may see, and the bridge between their names and Saxon's. It holds on to no more than a
 * few of the documents, so a query can pass over any number. Safe for the threads of that query.
 */
public final class Forest implements AutoCloseable {
    private static final Pattern OTHER_COLLECTION = Pattern.compile("sapwood://([^/]+)/?(.*)", Pattern.DOTALL);

    private static final int CACHED_TESTS = 64;
    private static final int CACHED_TREES = 256;

    /** A scan of blocks costs about as much as making their segments, so it waits a little for those that are being made. */
    private static final Duration COLUMN_PATIENCE = Duration.ofSeconds(3);

    private static final Duration COLUMN_POLL = Duration.ofMillis(2);

    /** A configuration that knows the forest of its present query. Stylesheets have controllers of their own, but share that. */
    public interface Host {
        Forest forest();
    }

    /** The name of a document or a folder, in the collection that it belongs to. */
    public record Address(Forest forest, String name) {}

    private final Configuration configuration;
    private final PathDictionary paths;
    private final @Nullable StoredCollection collection;
    private final Settings settings;
    private final long documentNumber;
    private final @Nullable StoredTree context;
    private final Map<String, StoredTree> named = new ConcurrentHashMap<>();

    /** By fingerprint. Entries are immutable, so a race only repeats some work. */
    private final @Nullable RowTest[] tests = new RowTest[CACHED_TESTS];

    private final Map<Class<?>, Object> attachments = new ConcurrentHashMap<>();

    private boolean hidesOthers;
    private @Nullable Neighbours neighbours;
    private final Map<String, Forest> others = new ConcurrentHashMap<>();
    private final Map<Long, Long> documentNumbers = new ConcurrentHashMap<>();

    /** Empty for the query's own collection. */
    private String collectionName = "";

    private boolean hasWordIndex;
    private @Nullable ColumnTrees columnTrees;
    private @Nullable List<Window> windows;

    private Forest(
            Configuration configuration,
            PathDictionary paths,
            @Nullable StoredCollection collection,
            Settings settings,
            @Nullable StoredDocument context) {
        hasWordIndex = collection != null;
        this.settings = settings;
        this.configuration = configuration;
        this.paths = paths;
        this.collection = collection;
        documentNumber = configuration.getDocumentNumberAllocator().allocateDocumentNumber();
        this.context = context == null ? null : new StoredTree(this, context);
    }

    /** A collection, with the name of the document that is the context item if there is one. */
    public static Forest of(
            Configuration configuration, StoredCollection collection, Settings settings, @Nullable String document) {
        return new Forest(
                configuration,
                collection.paths(),
                collection,
                settings,
                document == null ? null : collection.open(document));
    }

    /** One document, as if its collection had no other. */
    public static Forest of(Configuration configuration, StoredDocument document, Settings settings) {
        return new Forest(configuration, document.paths(), null, settings, document);
    }

    /** One document of several. A query that looks for any other ends with {@link OutOfReach}. */
    public static Forest within(Configuration configuration, StoredDocument document, Settings settings) {
        Forest forest = of(configuration, document, settings);
        forest.hidesOthers = true;
        return forest;
    }

    /** The forest of the query that is being evaluated. */
    public static Forest of(XPathContext context) {
        return ((Host) context.getConfiguration()).forest();
    }

    /** Keeps the query's first path to some subtrees, which are in order. Null is no limit. */
    public Forest confinedTo(@Nullable List<Window> subtrees) {
        windows = subtrees;
        return this;
    }

    /**
     * Has the query run on columns, unless they are too far behind the blocks.
     *
     * @param onlyIfCheap for a query that the blocks' own index answers quickly
     */
    public void openColumns(boolean onlyIfCheap) {
        if (collection == null || !collection.keepsColumns() || windows != null) {
            return;
        }
        Columns columns = collection.columns(onlyIfCheap);
        for (long started = System.nanoTime();
                columns == null
                        && !onlyIfCheap
                        && collection.keepsColumns()
                        && System.nanoTime() - started < COLUMN_PATIENCE.toNanos(); ) {
            LockSupport.parkNanos(COLUMN_POLL.toNanos());
            Guard.check();
            columns = collection.columns(false);
        }
        columnTrees = columns == null ? null : new ColumnTrees(this, columns);
    }

    /** Null if the query runs on blocks. */
    public @Nullable ColumnTrees columnTrees() {
        return columnTrees;
    }

    public @Nullable String contextName() {
        return context == null ? null : context.document().name();
    }

    /** Lets go of the columns. Nothing of the query may be running. */
    @Override
    public void close() {
        if (columnTrees != null) {
            columnTrees.columns().close();
            columnTrees = null;
        }
    }

    public @Nullable List<Window> windows() {
        return windows;
    }

    /** Lets the query read other collections. Plans know only their own, so a query that has any starts without. */
    public void allow(@Nullable Neighbours allowed) {
        neighbours = allowed;
    }

    /** Where a URI leads. One like {@code sapwood://books/a.xml} names another collection. */
    public Address address(String uri) {
        Matcher other = OTHER_COLLECTION.matcher(uri);
        if (!other.matches()) {
            return new Address(this, uri);
        }
        Neighbours allowed = neighbours;
        if (allowed == null) {
            throw new OutOfReach(true);
        }
        return new Address(
                others.computeIfAbsent(other.group(1), name -> {
                    Neighbours.Neighbour neighbour = allowed.open(name);
                    Forest forest = of(configuration, neighbour.documents(), neighbour.settings(), null);
                    forest.collectionName = name;
                    return forest;
                }),
                other.group(2));
    }

    /** What a query calls a document of this forest. */
    public String uriOf(String document) {
        return collectionName.isEmpty() ? DocumentUris.listed(document) : absoluteUriOf(document);
    }

    String absoluteUriOf(String document) {
        return DocumentUris.absolute(collectionName.isEmpty() ? document : "/" + collectionName + "/" + document);
    }

    String idPrefix() {
        return collectionName.isEmpty() ? "" : "c" + documentNumber;
    }

    /** One that no other tree has. */
    long documentNumber(long serial) {
        return documentNumbers.computeIfAbsent(
                serial, unused -> configuration.getDocumentNumberAllocator().allocateDocumentNumber());
    }

    public PathDictionary paths() {
        return paths;
    }

    /** Null if the forest is a single document. */
    public @Nullable StoredCollection collection() {
        return collection;
    }

    public Settings settings() {
        return settings;
    }

    /** For a store that may keep none, or documents that it may be behind. */
    public Forest withoutWordIndex() {
        hasWordIndex = false;
        return this;
    }

    public boolean hasWordIndex() {
        return hasWordIndex;
    }

    /** The one object of a class that the functions of this query share, made when it is first asked for. */
    public <T> T attached(Class<T> type, Supplier<T> maker) {
        return type.cast(attachments.computeIfAbsent(type, unused -> maker.get()));
    }

    /** The document that is the context item. */
    public @Nullable StoredTree context() {
        return context;
    }

    /** The name of the document that a URI means, as it resolves against {@code sapwood:/}. */
    public static String nameOf(String uri) {
        return DocumentUris.nameOf(uri);
    }

    /** The document that a name or a URI means. */
    public @Nullable StoredTree find(String uri) {
        if (uri.startsWith("sapwood://")) {
            Address address = address(uri);
            return address.forest().find("sapwood:/" + address.name());
        }
        StoredTree tree = named(uri);
        if (tree == null) {
            for (String name : DocumentUris.readings(uri)) {
                tree = tree != null || name.equals(uri) ? tree : named(name);
            }
        }
        return tree;
    }

    private @Nullable StoredTree named(String name) {
        if (context != null && context.document().name().equals(name)) {
            return context;
        }
        requireReach();
        StoredTree known = named.get(name);
        return known != null || collection == null
                ? known
                : collection.entry(name).map(this::open).orElse(null);
    }

    /** Every document, in name order. */
    public Iterator<DocumentEntry> entries() {
        return entries("");
    }

    /** The documents whose names start with the prefix, in name order. */
    public Iterator<DocumentEntry> entries(String prefix) {
        requireReach();
        return collection != null
                ? new Entries(collection, prefix)
                : Stream.of(requireNonNull(context).document().entry())
                        .filter(entry -> entry.name().startsWith(prefix))
                        .iterator();
    }

    public StoredTree open(DocumentEntry entry) {
        Guard.check();
        if (context != null && context.serial() == entry.serial()) {
            return context;
        }
        StoredTree tree = named.get(entry.name());
        if (tree == null) {
            tree = new StoredTree(this, requireNonNull(collection).open(entry));
            if (named.size() < CACHED_TREES) {
                named.put(entry.name(), tree);
            }
        }
        return tree;
    }

    /** The order of documents: that of their names' code points, as in the store. */
    public static int compareNames(String first, String second) {
        return CodepointCollator.getInstance().compareStrings(StringView.of(first), StringView.of(second));
    }

    private void requireReach() {
        if (hidesOthers) {
            throw new OutOfReach(false);
        }
    }

    Configuration configuration() {
        return configuration;
    }

    /** All stored trees share one number, which leaves their order to {@link StoredNode#compareOrder}. */
    long documentNumber() {
        return documentNumber;
    }

    RowTest test(NodePredicate predicate) {
        if (!(predicate instanceof NameTest name)) {
            return RowTest.of(predicate);
        }
        int slot = name.getFingerprint() & (CACHED_TESTS - 1);
        RowTest test = tests[slot];
        if (test == null || !test.isFor(name)) {
            test = RowTest.of(name, paths);
            tests[slot] = test;
        }
        return test;
    }

    /** Reads entries in pages that grow, so that a query which wants only the first few reads little more. */
    private static final class Entries implements Iterator<DocumentEntry> {
        private static final int MAX_PAGE = 1024;

        private final StoredCollection collection;
        private final String prefix;
        private Iterator<DocumentEntry> page = Collections.emptyIterator();
        private String last = "";
        private int pageSize = 4;
        private boolean more = true;

        Entries(StoredCollection collection, String prefix) {
            this.collection = collection;
            this.prefix = prefix;
        }

        @Override
        public boolean hasNext() {
            if (more && !page.hasNext()) {
                Guard.check();
                pageSize = Math.min(4 * pageSize, MAX_PAGE);
                List<DocumentEntry> entries = collection.entries(prefix, last, pageSize);
                more = entries.size() == pageSize;
                page = entries.iterator();
            }
            return page.hasNext();
        }

        @Override
        public DocumentEntry next() {
            if (!hasNext()) {
                throw new NoSuchElementException();
            }
            DocumentEntry entry = page.next();
            last = entry.name();
            return entry;
        }
    }
}
