package io.sapwood.store.column;

import io.sapwood.model.block.Block;
import io.sapwood.store.tree.DocumentEntry;
import io.sapwood.store.tree.StoredDocument;
import java.nio.LongBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Works out where the blocks of a snapshot are: which are still as some segment has them, and which are loose. It costs
 * what has changed, and a comparison of stamps for each changed document.
 */
final class Layout {
    private record Match(int ordinal, Stretch.Kept stretch) {}

    private final DocumentSource source;
    private final List<Stretch> stretches = new ArrayList<>();
    private long looseRowsLeft;

    private Layout(DocumentSource source, long maxLooseRows) {
        this.source = source;
        looseRowsLeft = maxLooseRows;
    }

    /** From whatever segments there are, the better ones first. Null if more rows than that are loose. */
    static @Nullable List<Stretch> of(DocumentSource source, List<Segment> segments, long maxLooseRows) {
        Map<String, List<Stretch.Kept>> candidates = new HashMap<>();
        for (Segment segment : segments) {
            Stretch.Kept whole = new Stretch.Kept(segment, 0, segment.blocks);
            for (int document = 0; document < segment.documents; document++) {
                candidates
                        .computeIfAbsent(segment.documentName(document), name -> new ArrayList<>(1))
                        .add(whole.ofDocuments(document, document + 1));
            }
        }
        Layout layout = new Layout(source, maxLooseRows);
        for (Iterator<String> names = source.names(); names.hasNext() && layout.looseRowsLeft >= 0; ) {
            String name = names.next();
            layout.place(name, candidates.getOrDefault(name, List.of()));
        }
        return layout.result();
    }

    /** From the layout of another snapshot, which differs only in these documents. */
    static @Nullable List<Stretch> of(
            DocumentSource source, List<Stretch.Kept> before, Collection<String> changed, long maxLooseRows) {
        Layout layout = new Layout(source, maxLooseRows);
        Deque<Stretch.Kept> rest = new ArrayDeque<>(before);
        for (String name : changed.stream().sorted(DocumentEntry.NAME_ORDER).toList()) {
            if (layout.looseRowsLeft >= 0) {
                layout.place(name, layout.passTo(name, rest));
            }
        }
        rest.forEach(stretch -> append(layout.stretches, stretch));
        return layout.result();
    }

    /** Adds a stretch to a list, as part of the last one if it continues that. */
    static void append(List<? super Stretch.Kept> stretches, Stretch.Kept stretch) {
        int last = stretches.size() - 1;
        if (last >= 0
                && stretches.get(last) instanceof Stretch.Kept before
                && before.segment() == stretch.segment()
                && before.toBlock() == stretch.fromBlock()) {
            stretches.set(last, new Stretch.Kept(stretch.segment(), before.fromBlock(), stretch.toBlock()));
        } else if (stretch.fromBlock() < stretch.toBlock()) {
            stretches.add(stretch);
        }
    }

    private @Nullable List<Stretch> result() {
        return looseRowsLeft < 0 ? null : stretches;
    }

    /** Keeps what comes before a document, and takes out what the document had. */
    private List<Stretch.Kept> passTo(String name, Deque<Stretch.Kept> rest) {
        List<Stretch.Kept> own = new ArrayList<>();
        while (!rest.isEmpty()) {
            Stretch.Kept stretch = rest.removeFirst();
            Segment segment = stretch.segment();
            int end = stretch.lastDocument() + 1;
            int low = stretch.firstDocument();
            for (int high = end; low < high; ) {
                int middle = (low + high) >>> 1;
                if (DocumentEntry.NAME_ORDER.compare(segment.documentName(middle), name) < 0) {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            append(stretches, stretch.ofDocuments(0, low));
            if (low < end && segment.documentName(low).equals(name)) {
                own.add(stretch.ofDocuments(low, low + 1));
                low++;
            }
            if (low < end) {
                rest.addFirst(stretch.ofDocuments(low, end));
                break;
            }
        }
        return own;
    }

    private void place(String name, List<Stretch.Kept> candidates) {
        StoredDocument document = source.open(name);
        if (document == null) {
            return;
        }
        int next = 0;
        for (Match match : matches(document, candidates)) {
            addLoose(document, next, match.ordinal());
            append(stretches, match.stretch());
            next = match.ordinal() + match.stretch().toBlock() - match.stretch().fromBlock();
        }
        addLoose(document, next, document.blockCount());
    }

    /** The runs of the candidates' blocks that the document still has, in its order. No two share a block. */
    private static List<Match> matches(StoredDocument document, List<Stretch.Kept> candidates) {
        List<Match> matches = new ArrayList<>();
        long[] stamps = candidates.isEmpty() ? new long[0] : document.stamps();
        BitSet taken = new BitSet();
        for (Stretch.Kept candidate : candidates) {
            Segment segment = candidate.segment();
            if (segment.generation(candidate.firstDocument())
                    != document.entry().head().getGeneration()) {
                continue;
            }
            for (int block = candidate.fromBlock(); block < candidate.toBlock(); ) {
                int ordinal = document.ordinalOf(segment.blockNumber(block));
                int same = 0;
                if (ordinal != Block.NONE) {
                    int free = taken.nextSetBit(ordinal);
                    int most = Math.min(candidate.toBlock() - block, (free < 0 ? stamps.length : free) - ordinal);
                    int differing = segment.stamps(block, most).mismatch(LongBuffer.wrap(stamps, ordinal, most));
                    same = differing < 0 ? most : differing;
                }
                if (same > 0) {
                    matches.add(new Match(ordinal, new Stretch.Kept(segment, block, block + same)));
                    taken.set(ordinal, ordinal + same);
                }
                block += Math.max(same, 1);
            }
        }
        matches.sort(Comparator.comparingInt(Match::ordinal));
        return matches;
    }

    private void addLoose(StoredDocument document, int from, int to) {
        long rows = 0;
        long bytes = 0;
        for (int ordinal = from; ordinal < to && rows <= looseRowsLeft; ordinal++) {
            rows += document.summary(ordinal).size();
            bytes += document.summary(ordinal).bytes();
        }
        if (from < to) {
            // Long texts cost as many rows would.
            looseRowsLeft -= Math.max(rows, bytes / Rewrite.BYTES_PER_ROW);
            stretches.add(new Stretch.Loose(document.name(), from, to, rows, bytes));
        }
    }
}
