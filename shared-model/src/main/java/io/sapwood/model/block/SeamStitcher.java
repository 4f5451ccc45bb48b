package io.sapwood.model.block;

import io.sapwood.model.catalog.Settings;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/** Gives the blocks of a load their seams. Blocks leave in the order they came, once no later one can matter to them. */
final class SeamStitcher {
    private final Settings settings;
    private final Consumer<BlockDraft> out;
    private final Deque<BlockDraft> waiting = new ArrayDeque<>();

    /** The edges of the waiting blocks, after those of the blocks that a seam can reach back to. */
    private final List<Edges> window = new ArrayList<>();

    SeamStitcher(Settings settings, Consumer<BlockDraft> out) {
        this.settings = settings;
        this.out = out;
    }

    void add(BlockDraft block) {
        if (settings.inlineElements().isEmpty()) {
            out.accept(block);
            return;
        }
        Edges edges = Edges.of(settings, block.anchor(), block.rows());
        window.add(edges);
        waiting.add(block);
        int undecided = block.next() == Block.NONE ? 0 : edges.passable() ? Seams.REACH_BLOCKS : 1;
        while (waiting.size() > undecided) {
            Seam seam = Seams.of(window::get, window.size(), window.size() - waiting.size());
            out.accept(waiting.remove().withSeam(seam));
        }
        window.subList(0, Math.max(0, window.size() - waiting.size() - Seams.REACH_BLOCKS))
                .clear();
    }
}
