package io.sapwood.engine.watch;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.Cancellation;
import io.sapwood.engine.QueryEngine;
import io.sapwood.engine.QueryRequest;
import io.sapwood.engine.Subject;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.search.KeywordSearch;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.Neighbours;
import io.sapwood.engine.tree.Window;
import io.sapwood.model.catalog.Library;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Json;
import io.sapwood.store.StoredCollection;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * A query whose result is kept current. {@link #affectedBy} is cheap and gives the work to do, if there is any. One thread
 * at a time may use it.
 */
public final class StandingQuery {
    /** The result is held in memory, and sent in one event. */
    private static final int MAX_RESULT_BYTES = 16 << 20;

    /** How a result is brought up to date. */
    public enum Effort {
        /** The query is evaluated on the changed subtrees alone. */
        PART,
        WHOLE
    }

    /** To be run while both snapshots of its {@link Difference} are open. It no longer uses the difference itself. */
    public record Refresh(Effort effort, Runnable work) {}

    /** In one document, the ranges whose items go, as their starts in order. */
    private record Stale(String name, Optional<StoredDocument> document, List<Long> subtrees) {}

    private final QueryEngine engine;
    private final QueryRequest request;
    private final Settings settings;
    private final Supplier<Library> libraries;
    private final Cancellation cancellation = new Cancellation();

    /** For a keyword search, which words it has. */
    private final @Nullable Predicate<BytesRef> words;

    private Footprint footprint = new Footprint(null, null);
    private long library = Library.NONE.version();
    private BitSet paths = new BitSet();
    private int pathsKnown;
    private List<ResultItem> items = List.of();
    private Set<Object> hits = Set.of();

    private StandingQuery(
            QueryEngine engine,
            QueryRequest request,
            Settings settings,
            Supplier<Library> libraries,
            @Nullable Predicate<BytesRef> words) {
        this.libraries = libraries;
        this.engine = engine;
        this.request = request;
        this.settings = settings;
        this.words = words;
    }

    /** It has no result until it is {@linkplain #evaluate evaluated}. */
    public static StandingQuery of(
            QueryEngine engine, Settings settings, Supplier<Library> libraries, QueryRequest request) {
        return new StandingQuery(engine, request, settings, libraries, null);
    }

    /** The elements that a search finds, in document order. Scores would change with every write. */
    public static StandingQuery ofSearch(
            QueryEngine engine, Settings settings, String search, int minDepth, @Nullable String document) {
        ObjectNode request = Json.object()
                .put("query", "sapwood:search($words, map {'minDepth': $depth, 'order': 'document'})")
                .put("document", document);
        request.putObject("variables").put("words", search).put("depth", minDepth);
        Predicate<BytesRef> words = KeywordSearch.words(search, settings);
        // Through inline markup, a word depends on nodes that do not hold it.
        return new StandingQuery(
                engine,
                QueryRequest.parse(request),
                settings,
                () -> Library.NONE,
                settings.inlineElements().isEmpty() ? words : null);
    }

    /** Immutable. */
    public List<ResultItem> items() {
        return items;
    }

    public void evaluate(StoredCollection collection) {
        library = libraries.get().version();
        List<ResultItem> found = new ArrayList<>();
        footprint = FootprintFinder.of(run(collection, null, found), request.document());
        pathsKnown = 0;
        items = found;
        hits = words == null
                ? Set.of()
                : found.stream().map(ResultItem::identity).collect(Collectors.toSet());
    }

    /** Whether a module, or another resource, has changed since it was last evaluated as a whole. */
    public boolean isOutdated() {
        return library != libraries.get().version();
    }

    /** Stops an evaluation under way, and all later ones. Safe for any thread. */
    public void cancel() {
        cancellation.cancel();
    }

    /** The result must be that of the difference's earlier snapshot. */
    public Optional<Refresh> affectedBy(Difference difference) {
        List<DocumentDifference> documents = isOutdated() ? null : difference.documents();
        StoredCollection collection = difference.after();
        List<DocumentDifference> affecting = new ArrayList<>(0);
        for (DocumentDifference document : documents == null ? List.<DocumentDifference>of() : documents) {
            if (mayAffect(document, collection.paths())) {
                affecting.add(document);
            }
        }
        if (documents != null && affecting.isEmpty()) {
            return Optional.empty();
        }
        Footprint.Anchor anchor = footprint.anchor();
        // A query that names its document fails once that is gone, which only a whole evaluation finds.
        if (documents == null
                || anchor == null
                || !anchor.separable()
                || (anchor.document() != null && affecting.get(0).isWhole())) {
            return Optional.of(new Refresh(Effort.WHOLE, () -> evaluate(collection)));
        }
        List<Stale> stale = new ArrayList<>();
        List<Window> windows = new ArrayList<>();
        for (DocumentDifference document : affecting) {
            List<Long> all = List.of(Position.ROOT);
            DocumentDifference.Subtrees changed = document.isWhole()
                    ? new DocumentDifference.Subtrees(all, document.after.isPresent() ? all : List.of())
                    : document.subtrees(anchor.pattern());
            stale.add(new Stale(document.name, document.before, changed.before()));
            changed.after().forEach(subtree -> windows.add(new Window(document.name, subtree)));
        }
        return Optional.of(new Refresh(Effort.PART, () -> splice(collection, stale, windows)));
    }

    private boolean mayAffect(DocumentDifference document, PathDictionary dictionary) {
        Footprint.Anchor anchor = footprint.anchor();
        if (anchor != null && anchor.document() != null && !anchor.document().equals(document.name)) {
            return document.isWhole() && document.name.equals(request.document());
        }
        if (document.isWhole()) {
            return true;
        }
        if (words != null) {
            return document.words(settings).stream().anyMatch(words)
                    || document.changesAny(node -> hits.contains(List.of(document.name, node)));
        }
        Set<PathPattern> patterns = footprint.patterns();
        return patterns == null
                || (document.touches(paths(patterns, dictionary))
                        && (anchor == null
                                || anchor.key() == null
                                || document.mayHaveKey(anchor.pattern(), anchor.key())));
    }

    private BitSet paths(Set<PathPattern> patterns, PathDictionary dictionary) {
        if (pathsKnown != dictionary.size()) {
            pathsKnown = dictionary.size();
            paths = new BitSet();
            patterns.forEach(pattern -> paths.or(pattern.resolve(dictionary).toBitSet()));
        }
        return paths;
    }

    private void splice(StoredCollection collection, List<Stale> stale, List<Window> windows) {
        List<ResultItem> kept = new ArrayList<>(items);
        for (Stale each : stale) {
            each.document().ifPresent(document -> {
                for (long subtree : each.subtrees()) {
                    kept.subList(
                                    indexOf(kept, document, subtree),
                                    indexOf(kept, document, document.subtreeEnd(subtree)))
                            .clear();
                }
            });
        }
        List<ResultItem> found = new ArrayList<>();
        if (!windows.isEmpty() && run(collection, windows, found) == null) {
            evaluate(collection);
            return;
        }
        List<ResultItem> merged = new ArrayList<>(kept.size() + found.size());
        int taken = 0;
        StoredDocument document = null;
        for (ResultItem item : found) {
            document = document != null && document.name().equals(item.document())
                    ? document
                    : collection.open(item.document());
            int index = indexOf(kept, document, document.positionOfPublicId(item.node()));
            merged.addAll(kept.subList(taken, index));
            merged.add(item);
            taken = index;
        }
        merged.addAll(kept.subList(taken, kept.size()));
        checkSize(merged.stream().mapToLong(item -> item.json().length()).sum());
        items = merged;
    }

    /** The number of items before a position. Those of its document must all be nodes of this version. */
    private static int indexOf(List<ResultItem> items, StoredDocument document, long position) {
        int low = 0;
        int high = items.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            ResultItem item = items.get(middle);
            boolean before = item.document().equals(document.name())
                    ? document.positionOfPublicId(item.node()) < position
                    : Forest.compareNames(item.document(), document.name()) < 0;
            low = before ? middle + 1 : low;
            high = before ? high : middle;
        }
        return low;
    }

    private @Nullable Plan run(StoredCollection collection, @Nullable List<Window> windows, List<ResultItem> found) {
        ByteArrayOutputStream json = new ByteArrayOutputStream() {
            @Override
            public synchronized void write(byte[] bytes, int offset, int length) {
                checkSize((long) count + length);
                super.write(bytes, offset, length);
            }
        };
        Plan traced = engine.trace(
                request,
                new Subject(collection, settings, libraries.get(), Neighbours.NONE),
                windows,
                json,
                cancellation);
        for (JsonNode item : Json.parse(json.toByteArray()).get("items")) {
            found.add(new ResultItem(
                    item.toString(),
                    item.path("document").asText(),
                    item.path("node").asLong()));
        }
        return traced;
    }

    private static void checkSize(long bytes) {
        if (bytes > MAX_RESULT_BYTES) {
            throw ErrorCode.QUERY_TOO_LARGE.error("The result of a standing query may be up to "
                    + (MAX_RESULT_BYTES >> 20) + " MiB. Select less, or follow the collection's changes instead.");
        }
    }
}
