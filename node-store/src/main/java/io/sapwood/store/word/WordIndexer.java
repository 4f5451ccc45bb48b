package io.sapwood.store.word;

import com.carrotsearch.hppc.IntArrayList;
import io.sapwood.model.block.Block;
import io.sapwood.model.block.FlowBreaks;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.path.StoredBlock;
import io.sapwood.store.posting.Indexer;
import java.util.BitSet;

/**
 * Posts every occurrence of a word in a text or an attribute, tagged with the node's keyword partition. The payload is
 * the word's place among those of the node, shifted past two bits: whether it is detached, and whether it runs on
 * through inline markup into a later text.
 */
public final class WordIndexer implements Indexer {
    private final Settings settings;
    private final WordSplitter splitter;

    /** Takes one of the words of a text, which is posted for a row. */
    public interface WordSink {
        void word(Words words, int word, int row, int payload);
    }

    public WordIndexer(Settings settings) {
        this.settings = settings;
        splitter = new WordSplitter(settings.language());
    }

    public static int place(int payload) {
        return payload >> 2;
    }

    /** See {@link Words#isDetached}. */
    public static boolean isDetached(int payload) {
        return (payload & 2) != 0;
    }

    public static boolean crossesMarkup(int payload) {
        return (payload & 1) != 0;
    }

    private static int payload(int place, boolean detached, boolean crossesMarkup) {
        return place << 2 | (detached ? 2 : 0) | (crossesMarkup ? 1 : 0);
    }

    @Override
    public void index(StoredBlock stored, BitSet rows, Sink sink) {
        if (rows.isEmpty() && settings.inlineElements().isEmpty()) {
            return;
        }
        long[] partitions = stored.block().partitions();
        long[] ids = stored.block().ids().toArray();
        split(stored.block(), rows, (words, word, row, payload) -> {
            sink.post(words.term(word), partitions[row], ids[row], payload);
            if (words.hasForm(word)) {
                sink.post(words.formOrTerm(word), partitions[row], ids[row], payload);
            }
        });
    }

    /** Gives the words of at least these rows. */
    public void split(Block block, BitSet rows, WordSink sink) {
        boolean joinsTexts = !settings.inlineElements().isEmpty();
        BlockWords words = new BlockWords(block, sink);
        for (int row = rows.nextSetBit(0); row >= 0; row = rows.nextSetBit(row + 1)) {
            if (block.is(row, NodeKind.ATTRIBUTE) || (block.is(row, NodeKind.TEXT) && !joinsTexts)) {
                words.postValue(row);
            }
        }
        if (joinsTexts) {
            // The words of an unchanged text may have changed with its neighbours, so all are posted.
            words.postFlows();
        }
    }

    private final class BlockWords {
        private final Block block;
        private final WordSink sink;

        /** The flow being gathered: its text, and each of its rows with the offset at which that ends. */
        private final StringBuilder flow = new StringBuilder();

        private final IntArrayList flowRows = new IntArrayList();
        private final IntArrayList flowEnds = new IntArrayList();

        BlockWords(Block block, WordSink sink) {
            this.block = block;
            this.sink = sink;
        }

        void postValue(int row) {
            Words words = splitter.split(block, row);
            for (int word = 0; word < words.size(); word++) {
                sink.word(words, word, row, payload(word, words.isDetached(word), false));
            }
        }

        void postFlows() {
            FlowBreaks breaks = new FlowBreaks(settings, block.anchor());
            int borrowed = flow.append(block.seam().before()).length();
            for (int row = 0; row < block.size(); row++) {
                if (breaks.breaksAt(block.kind(row), block.depth(row), block.name(row))) {
                    postFlow(borrowed);
                    borrowed = 0;
                }
                if (block.is(row, NodeKind.TEXT)) {
                    flowRows.add(row);
                    flowEnds.add(flow.append(block.value(row)).length());
                }
            }
            flow.append(block.seam().after());
            postFlow(borrowed);
        }

        /** Posts each word for the text in which it starts. The flow's text before {@code from} is another block's. */
        private void postFlow(int from) {
            Words words = splitter.split(flow.toString());
            int word = 0;
            while (word < words.size() && words.start(word) < from) {
                word++;
            }
            for (int text = 0; text < flowRows.size(); text++) {
                int row = flowRows.get(text);
                int end = flowEnds.get(text);
                for (int first = word; word < words.size() && words.start(word) < end; word++) {
                    int payload = payload(word - first, words.isDetached(word), words.end(word) > end);
                    sink.word(words, word, row, payload);
                }
            }
            flow.setLength(0);
            flowRows.clear();
            flowEnds.clear();
        }
    }
}
