package io.sapwood.query.browse;

import com.carrotsearch.hppc.IntIntHashMap;
import com.carrotsearch.hppc.IntObjectHashMap;
import com.carrotsearch.hppc.cursors.IntIntCursor;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.model.block.Block;
import io.sapwood.model.json.Json;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.query.label.Labels;
import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Counts the elements and attributes on each path of some documents, and takes a few of their values. The counts come from
 * the blocks' summaries. Only the first few blocks that hold a path are read.
 */
public final class PathCensus {
    private static final int SAMPLES = 3;
    private static final int SAMPLE_BYTES = 120;
    private static final int BLOCKS_READ_FOR_A_PATH = 3;

    private static final class Tally {
        final Set<String> samples = new LinkedHashSet<>();
        Name name = Name.NONE;
        long count;
        int blocksSeen;
    }

    private final PathDictionary paths;
    private final Runnable checkpoint;
    private final IntObjectHashMap<Tally> tallies = new IntObjectHashMap<>();
    private final IntObjectHashMap<List<Integer>> children = new IntObjectHashMap<>();

    /** @param checkpoint is run for each block, and ends the work by throwing */
    public PathCensus(PathDictionary paths, Runnable checkpoint) {
        this.paths = paths;
        this.checkpoint = checkpoint;
    }

    public void add(StoredDocument document) {
        IntIntHashMap counts = new IntIntHashMap();
        for (int ordinal = 0; ordinal < document.blockCount(); ordinal++) {
            checkpoint.run();
            counts.clear();
            document.summary(ordinal).addCounts(counts);
            boolean worthReading = false;
            for (IntIntCursor count : counts) {
                Tally tally = tally(count.key);
                tally.count += count.value;
                worthReading |= tally.blocksSeen++ < BLOCKS_READ_FOR_A_PATH;
            }
            if (worthReading) {
                sample(document.blockUncached(ordinal));
            }
        }
    }

    /** Each path before those below it, and of these the attributes first. */
    public Iterator<ObjectNode> paths() {
        List<Integer> order = new ArrayList<>();
        Deque<Integer> waiting = new ArrayDeque<>(List.of(PathDictionary.ROOT));
        while (!waiting.isEmpty()) {
            int path = waiting.pop();
            order.add(path);
            children.getOrDefault(path, List.of()).stream()
                    .sorted(Comparator.comparing((Integer child) -> paths.kind(child) == NodeKind.ELEMENT)
                            .thenComparing(Comparator.naturalOrder())
                            .reversed())
                    .forEach(waiting::push);
        }
        return order.stream().skip(1).map(this::describe).iterator();
    }

    private ObjectNode describe(int path) {
        Tally tally = tally(path);
        ObjectNode json = Json.object()
                .put("kind", Labels.kindName(paths.kind(path)))
                .put("name", tally.name.toString())
                .put("depth", paths.depth(path))
                .put("count", tally.count);
        if (!tally.name.uri().isEmpty()) {
            json.put("uri", tally.name.uri());
        }
        tally.samples.forEach(json.putArray("samples")::add);
        return json;
    }

    private Tally tally(int path) {
        Tally tally = tallies.get(path);
        if (tally == null) {
            tally = new Tally();
            tallies.put(path, tally);
            if (paths.kind(path) == NodeKind.ELEMENT || paths.kind(path) == NodeKind.ATTRIBUTE) {
                if (!children.containsKey(paths.parent(path))) {
                    children.put(paths.parent(path), new ArrayList<>());
                }
                children.get(paths.parent(path)).add(path);
            }
        }
        return tally;
    }

    /** A text is a sample of its element. */
    private void sample(StoredBlock stored) {
        Block block = stored.block();
        for (int row = 0; row < block.size(); row++) {
            int path = stored.path(row);
            boolean isText = block.is(row, NodeKind.TEXT);
            Tally tally = tally(isText ? paths.parent(path) : path);
            if (!isText && tally.name.equals(Name.NONE)) {
                tally.name = block.name(row);
            }
            if ((isText || block.is(row, NodeKind.ATTRIBUTE)) && tally.samples.size() < SAMPLES) {
                String value = Excerpts.normalized(Excerpts.of(block, row, SAMPLE_BYTES));
                if (!value.isEmpty()) {
                    tally.samples.add(block.valueLength(row) > SAMPLE_BYTES ? value + "…" : value);
                }
            }
        }
    }
}
