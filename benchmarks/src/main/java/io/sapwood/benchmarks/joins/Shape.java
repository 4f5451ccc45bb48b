package io.sapwood.benchmarks.joins;

import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import java.util.Random;

/**
 * Generated documents of sections, items and texts. About one section in 200 is an appendix instead, and one item in
 * 2,000 a note, so that either side of a join can be rare.
 */
enum Shape {
    /** Chains of 100 sections, each inside the last, with a few items before and after it. */
    DEEP(100, 2),
    /** Sections side by side under the root, each with about 30 items. */
    WIDE(1, 15);

    private final int nesting;
    private final int itemsPerRun;

    Shape(int nesting, int itemsPerRun) {
        this.nesting = nesting;
        this.itemsPerRun = itemsPerRun;
    }

    /** Writes about so many nodes, the same each time. */
    void generate(int nodes, NodeSink sink) {
        Random random = new Random(1);
        sink.startElement(Name.of("root"));
        int written = 0;
        while (written < nodes) {
            for (int level = 0; level < nesting; level++) {
                sink.startElement(Name.of(random.nextInt(200) == 0 ? "appendix" : "section"));
                written += 1 + items(random, sink);
            }
            for (int level = 0; level < nesting; level++) {
                written += items(random, sink);
                sink.endElement();
            }
        }
        sink.endElement();
    }

    private int items(Random random, NodeSink sink) {
        int items = random.nextInt(2 * itemsPerRun + 1);
        for (int i = 0; i < items; i++) {
            sink.startElement(Name.of(random.nextInt(2_000) == 0 ? "note" : "item"));
            sink.leaf(NodeKind.TEXT, Name.NONE, "text");
            sink.endElement();
        }
        return 2 * items;
    }
}
