package io.sapwood.store.column;

import static java.util.Objects.requireNonNull;

import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.tree.StoredDocument;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a {@link Layout} into {@link Columns}, by making segments of its loose blocks. With a folder it also writes anew
 * each part of the collection that edits have worn, so that scans meet few and long stretches.
 */
final class Rewrite {
    /** A segment is also full at this many bytes for each row that it may have. */
    static final int BYTES_PER_ROW = 32;

    /** A segment's worth of blocks is left alone while it has no more stretches than this, and 1/32 of it in memory. */
    private static final int TOLERATED_STRETCHES = 16;

    private static final int TOLERATED_SHARE = 32;

    private final DocumentSource source;
    private final PathDictionary paths;
    private final List<Segment> made = new ArrayList<>();
    private final List<Stretch> result = new ArrayList<>();
    private @Nullable StoredDocument document;

    Rewrite(DocumentSource source, PathDictionary paths) {
        this.source = source;
        this.paths = paths;
    }

    /** Keeps the loose blocks in memory. The caller closes the columns. */
    Columns patch(List<Stretch> layout) {
        try {
            result.addAll(layout);
            return finish();
        } finally {
            made.forEach(Segment::release);
        }
    }

    /** @param checkpoint is run between blocks, and ends the work by throwing */
    Columns tidy(List<Stretch> layout, SegmentFolder folder, int segmentRows, Runnable checkpoint) throws IOException {
        try {
            int[] ordinals = firstOrdinals(layout);
            for (int from = 0, to; from < layout.size(); from = to) {
                to = endOfGroup(layout, from, segmentRows);
                List<Stretch> group = layout.subList(from, to);
                if (isWorn(group)) {
                    write(group, ordinals[from], folder, segmentRows, checkpoint);
                } else {
                    result.addAll(group);
                }
            }
            return finish();
        } finally {
            made.forEach(Segment::release);
        }
    }

    private static long weight(Stretch stretch) {
        return Math.max(stretch.rows(), stretch.bytes() / BYTES_PER_ROW);
    }

    /** A group ends where a segment does, unless that would leave it small. */
    private static int endOfGroup(List<Stretch> layout, int from, int segmentRows) {
        Set<Segment> seen = new HashSet<>();
        long weight = 0;
        for (int to = from; to < layout.size(); to++) {
            Stretch next = layout.get(to);
            boolean startsSegment =
                    next instanceof Stretch.Kept kept && kept.segment().isOnDisk() && seen.add(kept.segment());
            boolean large = weight(next) > segmentRows / 4;
            boolean continues = next instanceof Stretch.Kept && !startsSegment;
            if (weight > segmentRows / 4 && (startsSegment || (large && !continues))) {
                return to;
            }
            weight += weight(next);
        }
        return layout.size();
    }

    private static boolean isWorn(List<Stretch> group) {
        Map<Segment, Long> liveRows = new HashMap<>();
        long unfiled = 0;
        for (Stretch stretch : group) {
            if (stretch instanceof Stretch.Kept kept && kept.segment().isOnDisk()) {
                liveRows.merge(kept.segment(), kept.rows(), Long::sum);
            } else {
                unfiled += weight(stretch);
            }
        }
        return group.size() > TOLERATED_STRETCHES
                || unfiled * TOLERATED_SHARE
                        > group.stream().mapToLong(Rewrite::weight).sum()
                || liveRows.entrySet().stream().anyMatch(live -> 2 * live.getValue() < live.getKey().rows);
    }

    /** For each stretch, the ordinal of its first block in that block's document. */
    private static int[] firstOrdinals(List<Stretch> layout) {
        int[] ordinals = new int[layout.size()];
        int next = 0;
        for (int i = 0; i < ordinals.length; i++) {
            if (layout.get(i) instanceof Stretch.Kept kept) {
                ordinals[i] = kept.segment().blockNumber(kept.fromBlock()) == 0 ? 0 : next;
                Stretch.Kept last = kept.ofDocuments(kept.lastDocument(), kept.lastDocument() + 1);
                next = (last.equals(kept) ? ordinals[i] : 0) + last.toBlock() - last.fromBlock();
            } else {
                Stretch.Loose loose = (Stretch.Loose) layout.get(i);
                ordinals[i] = loose.fromOrdinal();
                next = loose.toOrdinal();
            }
        }
        return ordinals;
    }

    /** Writes the group's blocks as segments of even size. */
    private void write(
            List<Stretch> group, int firstOrdinal, SegmentFolder folder, int segmentRows, Runnable checkpoint)
            throws IOException {
        long blocks = 0;
        for (Stretch stretch : group) {
            blocks += stretch instanceof Stretch.Kept kept
                    ? kept.toBlock() - kept.fromBlock()
                    : ((Stretch.Loose) stretch).toOrdinal() - ((Stretch.Loose) stretch).fromOrdinal();
        }
        long total = group.stream().mapToLong(Stretch::rows).sum();
        long evenRows = total / Math.max(1, (total + segmentRows * 3L / 4) / segmentRows) + 1;
        Iterator<String> names =
                group.stream().flatMap(Rewrite::documentsOf).distinct().iterator();
        StoredDocument current = open(names.next());
        SegmentWriter writer = new SegmentWriter(paths);
        long rows = 0;
        long bytes = 0;
        for (int ordinal = firstOrdinal; blocks > 0; ordinal++, blocks--) {
            checkpoint.run();
            if (ordinal == current.blockCount()) {
                current = open(names.next());
                ordinal = 0;
            }
            writer.add(current, ordinal);
            rows += current.summary(ordinal).size();
            bytes += current.summary(ordinal).bytes();
            if (blocks == 1 || rows >= evenRows || bytes >= (long) BYTES_PER_ROW * segmentRows) {
                Segment segment = folder.write(writer);
                made.add(segment);
                result.add(new Stretch.Kept(segment, 0, segment.blocks));
                writer = new SegmentWriter(paths);
                rows = 0;
                bytes = 0;
            }
        }
    }

    private static Stream<String> documentsOf(Stretch stretch) {
        return stretch instanceof Stretch.Kept kept
                ? IntStream.rangeClosed(kept.firstDocument(), kept.lastDocument())
                        .mapToObj(kept.segment()::documentName)
                : Stream.of(((Stretch.Loose) stretch).document());
    }

    private Columns finish() {
        SegmentWriter writer = new SegmentWriter(paths);
        for (Stretch stretch : result) {
            if (stretch instanceof Stretch.Loose loose) {
                for (int ordinal = loose.fromOrdinal(); ordinal < loose.toOrdinal(); ordinal++) {
                    writer.add(open(loose.document()), ordinal);
                }
            }
        }
        Segment patch = writer.blocks() == 0 ? null : inMemory(writer);
        List<Stretch.Kept> stretches = new ArrayList<>();
        int block = 0;
        for (Stretch stretch : result) {
            if (stretch instanceof Stretch.Loose loose) {
                int end = block + loose.toOrdinal() - loose.fromOrdinal();
                Layout.append(stretches, new Stretch.Kept(requireNonNull(patch), block, end));
                block = end;
            } else {
                Layout.append(stretches, (Stretch.Kept) stretch);
            }
        }
        return new Columns(paths, stretches);
    }

    private Segment inMemory(SegmentWriter writer) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            writer.writeTo(bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Segment segment = new Segment(SegmentFile.inMemory(bytes.toByteArray()), paths);
        made.add(segment);
        return segment;
    }

    private StoredDocument open(String name) {
        if (document == null || !document.name().equals(name)) {
            document = requireNonNull(source.open(name));
        }
        return document;
    }
}
