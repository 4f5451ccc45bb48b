package io.sapwood.labeling.edit;

import io.sapwood.model.block.Anchor;
import io.sapwood.model.block.Block;
import io.sapwood.model.block.BlockCutter;
import io.sapwood.model.block.BlockDraft;
import io.sapwood.model.block.Partitioning;
import io.sapwood.model.block.Row;
import io.sapwood.model.block.Seam;
import io.sapwood.model.block.Seams;
import io.sapwood.model.bucket.BucketNumber;
import io.sapwood.model.bucket.BucketNumbering;
import io.sapwood.model.bucket.Placement;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.Name;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.Notice;
import io.sapwood.store.tree.BlockSummary;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Replaces ranges of a document's nodes during one update, and keeps its blocks valid. Only the blocks that a range
 * touches are cut again; the first keeps its number, so nothing that links to it changes.
 */
final class Splicer {
    private final Settings settings;
    private final Allowance allowance;
    private final DocumentHead.Builder head;

    /** By block number: the rows of the blocks decoded since they were last written. */
    private final Map<Integer, List<Row>> decoded = new HashMap<>();

    /** By block number: the heap size of each block that this update has written and not removed again. */
    private final Map<Integer, Long> written = new HashMap<>();

    /** The splices of a group of targets, while it is being edited. */
    private @Nullable List<Splice> gathered;

    private StoredDocument document;
    private long heapBytes;
    private long relabeled;

    private record Splice(long from, long to, List<Row> rows) {}

    Splicer(StoredDocument document, Settings settings, Allowance allowance) {
        this.document = document;
        this.settings = settings;
        this.allowance = allowance;
        head = document.entry().head().toBuilder();
    }

    /** The document so far. Its positions hold until the next change. */
    StoredDocument document() {
        return document;
    }

    long nextId() {
        return head.getNextId();
    }

    long newId() {
        return head.setNextId(head.getNextId() + 1).getNextId() - 1;
    }

    Row row(long position) {
        return rows(Position.ordinal(position)).get(Position.row(position));
    }

    /**
     * Edits a {@linkplain TargetGroups group} of targets, and cuts their block once. Until the last is done, the document and
     * its positions stay as they are.
     */
    void together(List<Edit> edits, Consumer<Edit> apply) {
        if (edits.size() == 1) {
            apply.accept(edits.get(0));
            return;
        }
        List<Splice> splices = new ArrayList<>();
        gathered = splices;
        edits.forEach(apply);
        gathered = null;
        if (splices.isEmpty()) {
            return;
        }
        splices.sort(Comparator.comparingLong(Splice::from));
        long from = splices.get(0).from();
        List<Row> old = rows(Position.ordinal(from));
        List<Row> rows = new ArrayList<>();
        long to = from;
        for (Splice splice : splices) {
            rows.addAll(old.subList(Position.row(to), Position.row(splice.from())));
            rows.addAll(splice.rows());
            to = splice.to();
        }
        replace(from, to, rows);
    }

    /** Whether a block's numbers are so short that no insert among them relabels a tag before its place. */
    boolean hasRoom(int ordinal) {
        int limit = BucketNumbering.MAX_BYTES - 2 * BucketNumbering.STEP_BYTES;
        return rows(ordinal).stream()
                .filter(Row::isElement)
                .allMatch(
                        row -> row.start().encodedLength() <= limit && row.end().encodedLength() <= limit);
    }

    /** Replaces a range by rows that bring no new tags. */
    void replace(long from, long to, List<Row> rows) {
        splice(from, to, rows.isEmpty() ? 0 : rows.get(0).depth(), rows::forEach);
    }

    /** Replaces a range of the parent's children by a fragment, and gives the last id that it took. */
    long put(long parent, long from, long to, Fragment fragment) {
        TagWalk tags = new TagWalk(document, this::row, parent, from, to);
        Placement numbers = fragment.tags() == 0
                ? new Placement(BucketNumber.FIRST, false, List.of(), List.of())
                : new BucketNumbering(settings.sparseLevels(), settings.bucketSize()).place(tags, fragment.tags());
        int depth = document.depth(parent) + 1;
        int ordinal = fragment.tags() == 0 ? 0 : tags.nextOrdinal();
        FragmentRows.Place place =
                new FragmentRows.Place(depth, ordinal, PrefixScope.inScope(document, parent), numbers);

        Set<Integer> renumbered = new HashSet<>();
        tags.relabel(numbers, position -> {
            relabeled++;
            renumbered.add(document.summary(Position.ordinal(position)).number());
        });
        splice(from, to, depth, out -> fragment.play(new FragmentRows(fragment, place, this::newId, out)));
        for (int number : renumbered) {
            if (decoded.containsKey(number)) {
                int block = document.ordinalOf(number);
                rewrite(block, draft(block));
            }
        }
        return head.getNextId() - 1;
    }

    /** The later blocks of an element's subtree carry its name in their anchor's path. Positions stay as they are. */
    void renameInAnchors(long element, Name name) {
        int depth = document.depth(element);
        int end = Position.ordinal(document.subtreeEnd(element));
        for (int ordinal = Position.ordinal(element) + 1; ordinal < end; ordinal++) {
            BlockDraft old = draft(ordinal);
            List<Name> path = new ArrayList<>(old.anchor().path());
            path.set(depth, name);
            Anchor anchor = new Anchor(old.anchor().id(), path, old.anchor().partition());
            rewrite(
                    ordinal,
                    new BlockDraft(old.number(), old.next(), anchor, old.partitioning(), old.seam(), old.rows()));
        }
    }

    Edited finish(List<Notice.Effect> effects) {
        if (!settings.inlineElements().isEmpty()) {
            List.copyOf(written.keySet()).forEach(number -> mendSeamsAround(document.ordinalOf(number)));
        }
        allowance.take(heapBytes);
        head.setVersion(head.getVersion() + 1);
        return new Edited(document.withHead(head.build()), effects, relabeled, written.keySet(), heapBytes);
    }

    /** {@code depth} is that of the first new row, and matters only if the range is empty. */
    private void splice(long from, long to, int depth, Consumer<Consumer<Row>> content) {
        if (gathered != null) {
            List<Row> rows = new ArrayList<>();
            content.accept(rows::add);
            gathered.add(new Splice(from, to, rows));
            return;
        }
        int first = Position.ordinal(from);
        int last = Position.ordinal(document.previous(to));
        if (from == to) {
            first = Position.row(from) > 0 || joinsFollowingBlock(first, depth) ? first : first - 1;
            last = first;
        }
        List<Block> blocks = cut(first, last, from, to, content);
        if (blocks.isEmpty()) {
            // Whole blocks are gone, so a neighbour takes over their link or, at the very start, the number 0.
            last += first == 0 ? 1 : 0;
            first -= first == 0 ? 0 : 1;
            blocks = cut(first, last, from, to, content);
        }
        long rowsBefore = head.getNodes();
        install(first, last + 1, blocks);
        if (blocks.size() > 1 || head.getNodes() < rowsBefore) {
            joinIfThin(first + blocks.size() - 1);
            joinIfThin(first - 1);
        }
    }

    /** At a border between blocks, new rows go with the earlier one unless only the later can hold them. */
    private boolean joinsFollowingBlock(int following, int depth) {
        return following == 0
                || (following < document.blockCount()
                        && settings.packSiblings()
                        && document.summary(following - 1).depth() > depth
                        && document.summary(following).depth() == depth);
    }

    /** The blocks from {@code first} to {@code last} with the range replaced, or none if no row is left of them. */
    private List<Block> cut(int first, int last, long from, long to, Consumer<Consumer<Row>> content) {
        Block firstBlock = document.block(first).block();
        List<Block> blocks = new ArrayList<>();
        Deque<Integer> reused = new ArrayDeque<>(List.of(firstBlock.number()));
        long[] bytes = {heapBytes};
        BlockCutter cutter = new BlockCutter(
                settings,
                firstBlock.partitioning(),
                ancestorsOf(first),
                () -> reused.isEmpty()
                        ? head.setNextBlock(head.getNextBlock() + 1).getNextBlock() - 1
                        : reused.pop(),
                draft -> {
                    blocks.add(draft.toBlock());
                    bytes[0] += blocks.get(blocks.size() - 1).heapBytes();
                    allowance.check(bytes[0]);
                });
        List<Row> leading = rows(first);
        leading.subList(0, Position.ordinal(from) == first ? Position.row(from) : leading.size())
                .forEach(cutter::add);
        content.accept(cutter::add);
        if (Position.ordinal(to) == last) {
            List<Row> trailing = rows(last);
            trailing.subList(Position.row(to), trailing.size()).forEach(cutter::add);
        }
        cutter.finish(document.summary(last).next());
        return blocks;
    }

    private List<BlockCutter.Ancestor> ancestorsOf(int ordinal) {
        Block block = document.block(ordinal).block();
        Partitioning partitioning = block.partitioning();
        BlockCutter.Ancestor[] ancestors = new BlockCutter.Ancestor[block.depth()];
        long position = Position.of(ordinal, 0);
        long partition = block.anchor().partition();
        for (int depth = ancestors.length - 1; depth >= 0; depth--) {
            position = document.parent(position);
            partition -= depth == 0 ? partition : partition % partitioning.span(depth);
            ancestors[depth] = new BlockCutter.Ancestor(
                    document.id(position), block.anchor().path().get(depth), partition);
        }
        return Arrays.asList(ancestors);
    }

    /** Makes one block of this and the next, if either is thin and the next can hang from this one's anchor. */
    private void joinIfThin(int ordinal) {
        if (ordinal < 0 || ordinal + 1 >= document.blockCount()) {
            return;
        }
        BlockSummary left = document.summary(ordinal);
        BlockSummary right = document.summary(ordinal + 1);
        if (right.depth() >= left.depth() + (settings.packSiblings() ? 0 : 1)
                && (BlockCutter.isThin(settings, left.size(), left.bytes())
                        || BlockCutter.isThin(settings, right.size(), right.bytes()))
                && BlockCutter.fitsEasily(settings, left.size() + right.size(), (long) left.bytes() + right.bytes())) {
            BlockDraft joined = draft(ordinal);
            List<Row> rows = new ArrayList<>(joined.rows());
            rows.addAll(rows(ordinal + 1));
            install(
                    ordinal,
                    ordinal + 2,
                    List.of(new BlockDraft(
                                    left.number(),
                                    right.next(),
                                    joined.anchor(),
                                    joined.partitioning(),
                                    Seam.NONE,
                                    rows)
                            .toBlock()));
        }
    }

    private void mendSeamsAround(int ordinal) {
        mendSeam(ordinal);
        for (int step : new int[] {-1, 1}) {
            for (int at = ordinal + step; at >= 0 && at < document.blockCount(); at += step) {
                mendSeam(at);
                if (!Seams.mayReachPast(settings, document.block(at).block())) {
                    break;
                }
            }
        }
    }

    private void mendSeam(int ordinal) {
        Seam seam = Seams.of(settings, at -> document.block(at).block(), document.blockCount(), ordinal);
        if (!seam.equals(document.block(ordinal).block().seam())) {
            rewrite(ordinal, draft(ordinal).withSeam(seam));
        }
    }

    private List<Row> rows(int ordinal) {
        return decoded.computeIfAbsent(
                document.summary(ordinal).number(),
                number -> document.block(ordinal).block().rows());
    }

    private BlockDraft draft(int ordinal) {
        Block block = document.block(ordinal).block();
        return new BlockDraft(
                block.number(), block.next(), block.anchor(), block.partitioning(), block.seam(), rows(ordinal));
    }

    private void rewrite(int ordinal, BlockDraft draft) {
        install(ordinal, ordinal + 1, List.of(draft.toBlock()));
    }

    private void install(int from, int to, List<Block> blocks) {
        long nodes = head.getNodes();
        for (int ordinal = from; ordinal < to; ordinal++) {
            BlockSummary old = document.summary(ordinal);
            nodes -= old.size();
            decoded.remove(old.number());
            heapBytes -= Objects.requireNonNullElse(written.remove(old.number()), 0L);
        }
        for (Block block : blocks) {
            nodes += block.size();
            written.put(block.number(), block.heapBytes());
            heapBytes += block.heapBytes();
        }
        allowance.check(heapBytes);
        head.setNodes(nodes);
        document = document.splice(from, to, blocks);
    }
}
