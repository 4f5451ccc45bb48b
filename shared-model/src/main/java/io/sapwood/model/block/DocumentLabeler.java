package io.sapwood.model.block;

import io.sapwood.model.bucket.BucketNumber;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import io.sapwood.model.wire.DocumentHead;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Labels a new document as its nodes stream in: ids and tags count from 1, and blocks from 0.
 *
 * <p>A block holds the end numbers of its elements, so it goes out only when they have all ended. Blocks therefore come
 * out of order, and no more are held than the document is deep.
 */
public final class DocumentLabeler implements NodeSink {
    private static final int SAMPLE_ROWS = 4_096;
    private static final long SAMPLE_BYTES = 1 << 20;

    private final Settings settings;
    private final Consumer<Block> out;
    private final SeamStitcher seams;
    private final List<Row> open = new ArrayList<>();

    /** Each waits for the open element at its own depth, so they are ordered by depth. */
    private final Deque<BlockDraft> held = new ArrayDeque<>();

    private final List<Row> sample = new ArrayList<>();
    private long sampleBytes;
    private @Nullable BlockCutter cutter;
    private int nextOrdinal;
    private BucketNumber nextTag = BucketNumber.FIRST;
    private long nextId = 1;
    private int nextBlock;

    public DocumentLabeler(Settings settings, Consumer<Block> out) {
        this.settings = settings;
        this.out = out;
        seams = new SeamStitcher(settings, this::release);
    }

    @Override
    public void startElement(Name name) {
        Row element = Row.element(open.size(), nextId++, name, nextOrdinal);
        element.setStart(takeTag());
        add(element);
        open.add(element);
        nextOrdinal = 0;
    }

    @Override
    public void endElement() {
        Row element = open.remove(open.size() - 1);
        element.setEnd(takeTag());
        nextOrdinal = (element.ordinal() + 1) & Integer.MAX_VALUE;
        if (!held.isEmpty() && held.getFirst().anchor().path().size() == open.size()) {
            out.accept(held.pop().toBlock());
        }
    }

    @Override
    public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
        add(Row.leaf(kind, open.size(), nextId++, name, utf8, offset, length));
    }

    /** Sends the last blocks, and gives a head that still lacks its generation and version. */
    public DocumentHead.Builder finish() {
        cutter().finish(Block.NONE);
        return DocumentHead.newBuilder()
                .setNextId(nextId)
                .setNextBlock(nextBlock)
                .setNodes(nextId - 1);
    }

    private BucketNumber takeTag() {
        BucketNumber tag = nextTag;
        nextTag = tag.plusBuckets(1);
        return tag;
    }

    private void add(Row row) {
        if (cutter == null && sample.size() < SAMPLE_ROWS && sampleBytes < SAMPLE_BYTES) {
            sample.add(row);
            sampleBytes += row.valueLength();
        } else {
            cutter().add(row);
        }
    }

    private BlockCutter cutter() {
        if (cutter == null) {
            cutter = new BlockCutter(
                    settings, Partitioning.choose(settings, sample), List.of(), () -> nextBlock++, seams::add);
            sample.forEach(cutter::add);
            sample.clear();
        }
        return cutter;
    }

    private void release(BlockDraft block) {
        List<Row> rows = block.rows();
        int depth = rows.get(0).depth();
        long openId = depth < open.size() ? open.get(depth).id() : 0;
        if (openId >= rows.get(0).id() && openId <= rows.get(rows.size() - 1).id()) {
            held.push(block);
        } else {
            out.accept(block.toBlock());
        }
    }
}
