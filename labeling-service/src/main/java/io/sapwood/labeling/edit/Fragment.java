package io.sapwood.labeling.edit;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeBatchReader;
import io.sapwood.model.node.NodeKind;
import io.sapwood.model.node.NodeSink;
import io.sapwood.model.wire.NodeBatch;
import java.util.List;
import java.util.stream.IntStream;

/** The sibling nodes that an operation inserts, and what must be known of them before the first becomes a row. */
final class Fragment {
    private final List<NodeBatch> batches;

    /** For each element in document order, the index of its end tag among the fragment's tags. */
    private final IntArrayList endTags = new IntArrayList();

    private int topElements;
    private boolean hasTopText;
    private boolean endsInText;

    Fragment(List<NodeBatch> batches) {
        this.batches = batches;
        play(new NodeSink() {
            private final IntArrayList open = new IntArrayList();
            private int tags;

            @Override
            public void startElement(Name name) {
                topElements += open.isEmpty() ? 1 : 0;
                endsInText = false;
                open.add(endTags.size());
                endTags.add(0);
                tags++;
            }

            @Override
            public void endElement() {
                endTags.set(open.removeLast(), tags++);
            }

            @Override
            public void leaf(NodeKind kind, Name name, byte[] utf8, int offset, int length) {
                endsInText = open.isEmpty() && kind == NodeKind.TEXT;
                hasTopText |=
                        endsInText && IntStream.range(offset, offset + length).anyMatch(at -> (utf8[at] & 0xFF) > ' ');
            }
        });
    }

    void play(NodeSink sink) {
        NodeBatchReader reader = new NodeBatchReader(sink);
        batches.forEach(reader::read);
        reader.finish();
    }

    int tags() {
        return 2 * endTags.size();
    }

    int endTagOf(int element) {
        return endTags.get(element);
    }

    int topElements() {
        return topElements;
    }

    /** Whether any of the siblings is a text that is not just whitespace. */
    boolean hasTopText() {
        return hasTopText;
    }

    boolean endsInText() {
        return endsInText;
    }
}
