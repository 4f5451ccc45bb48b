package io.sapwood.labeling.edit;

import io.sapwood.model.block.Block;
import io.sapwood.model.block.DocumentLabeler;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import io.sapwood.model.wire.DocumentHead;
import io.sapwood.model.wire.NodeBatch;
import java.util.ArrayList;
import java.util.List;

/**
 * The blocks of a document that a query has made.
 *
 * @param head without its generation and version
 */
public record NewDocument(List<Block> blocks, DocumentHead head) {
    public static NewDocument of(List<NodeBatch> nodes, Settings settings, Allowance allowance) {
        Fragment content = new Fragment(nodes);
        ContentEdits.checkOutermost(content.topElements(), content.hasTopText());
        List<Block> blocks = new ArrayList<>();
        DocumentLabeler labeler = new DocumentLabeler(settings, block -> {
            allowance.take(block.heapBytes());
            blocks.add(block);
        });
        content.play(new NodeSink() {
            private int depth;

            @Override
            public void startElement(Name name) {
                depth++;
                labeler.startElement(name);
            }

            @Override
            public void endElement() {
                depth--;
                labeler.endElement();
            }

            /** Whitespace around the root element is no node. */
            @Override
            public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
                if (kind != NodeKind.TEXT || depth > 0) {
                    labeler.leaf(kind, name, utf8, offset, length);
                }
            }
        });
        return new NewDocument(blocks, labeler.finish().build());
    }
}
