package io.sapwood.engine.watch;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import io.sapwood.engine.join.Cursor;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.word.WordSplitter;
import io.sapwood.store.word.Words;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.function.ObjLongConsumer;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** The nodes in which two versions of a document differ. What queries ask of it is remembered, as many ask the same. */
final class DocumentDifference {
    /** An edit of more blocks counts as one of the whole document. */
    private static final int MAX_BLOCKS = 512;

    /** An anchor with more keys than this, or a key with more nodes, is taken to have any value. */
    private static final int MAX_KEY_NODES = 64;

    /** The outermost anchors that hold a changed node, as positions in order, before and after. */
    record Subtrees(List<Long> before, List<Long> after) {}

    final String name;
    final Optional<StoredDocument> before;
    final Optional<StoredDocument> after;

    /** The nodes that have gone or changed, and those that have come or changed. */
    private final LongArrayList removed = new LongArrayList();

    private final LongArrayList added = new LongArrayList();
    private final BitSet paths = new BitSet();
    private final Map<PathPattern, Subtrees> subtrees = new HashMap<>();
    private final Map<List<PathPattern>, Optional<Set<String>>> keys = new HashMap<>();
    private boolean whole;
    private @Nullable Set<BytesRef> words;
    private long @Nullable [] enclosing;

    DocumentDifference(String name, Optional<StoredDocument> before, Optional<StoredDocument> after) {
        this.name = name;
        this.before = before;
        this.after = after;
        whole = before.isEmpty()
                || after.isEmpty()
                || before.get().entry().serial() != after.get().entry().serial();
        if (!whole) {
            collect(before.get(), after.get(), removed);
            collect(after.get(), before.get(), added);
        }
    }

    /** Whether nothing is known but that the document has changed. Then nothing else may be asked. */
    boolean isWhole() {
        return whole;
    }

    boolean touches(BitSet wanted) {
        return paths.intersects(wanted);
    }

    Subtrees subtrees(PathPattern anchor) {
        return subtrees.computeIfAbsent(anchor, unused -> {
            PathSet anchors = anchor.resolve(after.orElseThrow().paths());
            LongHashSet ids = new LongHashSet();
            forEachChanged((document, node) -> {
                long outermost = outermost(document, node, anchors);
                if (outermost != Position.NONE) {
                    ids.add(document.id(outermost));
                }
            });
            return new Subtrees(locate(before.orElseThrow(), ids, anchors), locate(after.orElseThrow(), ids, anchors));
        });
    }

    /** Whether a changed anchor has the key, or had it. */
    boolean mayHaveKey(PathPattern anchor, Footprint.Key key) {
        return keys.computeIfAbsent(List.of(anchor, key.pattern()), unused -> {
                    PathSet wanted = key.pattern().resolve(after.orElseThrow().paths());
                    Subtrees changed = subtrees(anchor);
                    Set<String> values = new HashSet<>();
                    boolean all = values(before.orElseThrow(), changed.before(), wanted, values)
                            && values(after.orElseThrow(), changed.after(), wanted, values);
                    return all ? Optional.of(values) : Optional.empty();
                })
                .map(values -> values.contains(key.value()))
                .orElse(true);
    }

    /** The terms of the words of the changed nodes. */
    Set<BytesRef> words(Settings settings) {
        if (words == null) {
            Set<BytesRef> found = new HashSet<>();
            WordSplitter splitter = new WordSplitter(settings.language());
            forEachChanged((document, node) -> {
                Words split = splitter.split(document.blockAt(node), Position.row(node));
                for (int word = 0; word < split.size(); word++) {
                    found.add(BytesRef.deepCopyOf(split.term(word)));
                    found.add(BytesRef.deepCopyOf(split.formOrTerm(word)));
                }
            });
            words = found;
        }
        return words;
    }

    /** Whether the test passes the public id of a node that has changed, or that holds one that has. */
    boolean changesAny(LongPredicate test) {
        StoredDocument document = before.orElseThrow();
        return Arrays.stream(enclosing()).anyMatch(id -> test.test(document.publicId(id)));
    }

    private long[] enclosing() {
        if (enclosing == null) {
            LongHashSet ids = new LongHashSet();
            forEachChanged((document, node) -> {
                long at = node;
                while (at != Position.ROOT && ids.add(document.id(at))) {
                    at = document.parent(at);
                }
            });
            enclosing = ids.toArray();
        }
        return enclosing;
    }

    private void forEachChanged(ObjLongConsumer<StoredDocument> action) {
        Arrays.stream(removed.buffer, 0, removed.size()).forEach(node -> action.accept(before.orElseThrow(), node));
        Arrays.stream(added.buffer, 0, added.size()).forEach(node -> action.accept(after.orElseThrow(), node));
    }

    /** A namespace declaration shows in the XML of every element below it, and so changes them all. */
    private void collect(StoredDocument document, StoredDocument other, LongArrayList changed) {
        int[] ordinals = document.blocksNotSharedWith(other);
        whole |= ordinals.length > MAX_BLOCKS;
        for (int i = 0; i < ordinals.length && !whole; i++) {
            StoredBlock stored = document.block(ordinals[i]);
            long[] ids = stored.block().ids().toArray();
            for (int row = 0; row < ids.length; row++) {
                long twin = other.positionOf(ids[row]);
                if (twin == Position.NONE
                        || !stored.isSameNode(row, other.block(Position.ordinal(twin)), Position.row(twin))) {
                    changed.add(Position.of(ordinals[i], row));
                    paths.set(stored.path(row));
                    whole |= stored.block().is(row, NodeKind.NAMESPACE)
                            && isInBoth(document, other, Position.of(ordinals[i], row));
                }
            }
        }
    }

    /** A declaration that comes or goes with its element changes nothing else. */
    private static boolean isInBoth(StoredDocument document, StoredDocument other, long declaration) {
        return other.positionOf(document.id(document.parent(declaration))) != Position.NONE;
    }

    private static long outermost(StoredDocument document, long node, PathSet anchors) {
        long outermost = Position.NONE;
        for (long at = node; at != Position.ROOT; at = document.parent(at)) {
            outermost = anchors.contains(document.block(Position.ordinal(at)).path(Position.row(at))) ? at : outermost;
        }
        return anchors.contains(PathDictionary.ROOT) ? Position.ROOT : outermost;
    }

    private static List<Long> locate(StoredDocument document, LongHashSet ids, PathSet anchors) {
        return Arrays.stream(ids.toArray())
                .map(document::positionOf)
                .map(node -> node == Position.NONE ? node : outermost(document, node, anchors))
                .filter(node -> node != Position.NONE)
                .sorted()
                .distinct()
                .boxed()
                .toList();
    }

    /** Adds the string values of the wanted nodes in the subtrees, unless there are too many to be worth it. */
    private static boolean values(StoredDocument document, List<Long> subtrees, PathSet wanted, Set<String> values) {
        for (long subtree : subtrees) {
            Cursor nodes = Cursor.scan(document, wanted, subtree, document.subtreeEnd(subtree));
            for (int count = 0; nodes.next() != Cursor.END; count++) {
                String value = count < MAX_KEY_NODES ? shortValue(document, nodes.position()) : null;
                if (value == null) {
                    return false;
                }
                values.add(value);
            }
        }
        return true;
    }

    private static @Nullable String shortValue(StoredDocument document, long node) {
        if (node == Position.ROOT) {
            return null;
        }
        StringBuilder value = new StringBuilder();
        long end = document.subtreeEnd(node);
        long at = node;
        for (int count = 0; at < end && count < MAX_KEY_NODES; count++, at = document.next(at)) {
            if (at == node || document.kind(at) == NodeKind.TEXT) {
                value.append(document.blockAt(at).value(Position.row(at)));
            }
        }
        return at < end ? null : value.toString();
    }
}
