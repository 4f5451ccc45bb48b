package io.sapwood.mirror.write;

import io.sapwood.engine.search.Flow;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.PathTable;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Table;
import io.sapwood.model.block.Block;
import io.sapwood.model.catalog.Settings;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.tree.Position;
import io.sapwood.store.tree.StoredDocument;
import io.sapwood.store.word.WordIndexer;
import io.sapwood.store.word.WordTerms;
import io.sapwood.store.word.Words;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/** Turns the blocks of one version of a document into rows. Paths that are new are inserted on the way. */
final class Shredder {
    private final Session session;
    private final PathTable paths;
    private final Settings settings;
    private final WordIndexer indexer;
    private final StoredDocument document;
    private final SortKeys keys;

    /** Takes the words of a block, node by node. */
    interface WordSink {
        /** The word is the one {@code at} that index. {@code element} is the id of the smallest element that holds it. */
        void word(int row, int place, Words words, int at, long element);
    }

    Shredder(Session session, PathTable paths, Settings settings, StoredDocument document) {
        this.session = session;
        this.paths = paths;
        this.settings = settings;
        this.document = document;
        indexer = new WordIndexer(settings);
        keys = new SortKeys(document);
    }

    /**
     * The blocks whose rows may differ, given those that do themselves. An element's row has the text that may lie in the
     * next block, and the key of a node that is no element derives from the tag before it.
     */
    static BitSet affectedBy(StoredDocument document, int[] changed) {
        BitSet affected = new BitSet();
        BitSet following = new BitSet();
        for (int ordinal : changed) {
            for (int at = Math.max(ordinal - 1, 0); at <= ordinal; at++) {
                affected.set(at);
                long anchor = document.positionOf(document.summary(at).anchor());
                affected.set(anchor == Position.ROOT ? at : Position.ordinal(anchor));
            }
            following.set(ordinal + 1);
            Block block = document.block(ordinal).block();
            for (int row = block.size() - 1; row != Block.NONE; row = block.parent(row)) {
                following.set(Position.ordinal(document.subtreeEnd(Position.of(ordinal, row))));
            }
        }
        for (int at = following.nextSetBit(0);
                at >= 0 && at < document.blockCount();
                at = following.nextSetBit(at + 1)) {
            Block block = document.block(at).block();
            if (!block.is(0, NodeKind.ELEMENT)) {
                affected.set(at);
                if (IntStream.range(0, block.size()).noneMatch(row -> block.is(row, NodeKind.ELEMENT))) {
                    following.set(at + 1);
                }
            }
        }
        return affected;
    }

    List<NodeRow> rows(int ordinal) {
        Block block = document.block(ordinal).block();
        int anchor = paths.root(session);
        for (Name name : block.anchor().path()) {
            anchor = paths.child(session, anchor, NodeKind.ELEMENT, name);
        }
        long[] ids = block.ids().toArray();
        List<SortKeys.Span> spans = keys.of(ordinal);
        List<NodeRow> rows = new ArrayList<>(ids.length);
        for (int row = 0; row < ids.length; row++) {
            int parent = block.parent(row);
            NodeKind kind = block.kind(row);
            rows.add(new NodeRow(
                    kind,
                    document.publicId(ids[row]),
                    document.publicId(parent == Block.NONE ? block.anchor().id() : ids[parent]),
                    paths.child(
                            session,
                            parent == Block.NONE ? anchor : rows.get(parent).path(),
                            kind,
                            block.name(row)),
                    block.name(row).prefix(),
                    kind == NodeKind.ELEMENT ? soleText(block, ordinal, row) : block.value(row),
                    spans.get(row)));
        }
        return rows;
    }

    /** Gives the words of the wanted rows. */
    void words(int ordinal, List<NodeRow> rows, BitSet wanted, WordSink sink) {
        indexer.split(document.block(ordinal).block(), wanted, (words, word, row, payload) -> {
            if (wanted.get(row)) {
                long element = WordIndexer.crossesMarkup(payload)
                        ? document.publicId(document.id(
                                Flow.container(document, settings.inlineElements(), Position.of(ordinal, row))))
                        : rows.get(row).parent();
                sink.word(row, WordIndexer.place(payload), words, word, element);
            }
        });
    }

    /** Gives the words of the wanted rows as rows of the table that the database has for them. */
    void wordRows(long id, int ordinal, List<NodeRow> rows, BitSet wanted, Consumer<Batches.Addition> out) {
        if (wordTable() == Table.WORD_RUNS) {
            WordRun run = new WordRun(id, rows, out);
            words(ordinal, rows, wanted, run);
            run.end();
            return;
        }
        words(
                ordinal,
                rows,
                wanted,
                (row, place, words, at, element) ->
                        out.accept(new Batches.Addition(Table.WORDS, new @Nullable Object[] {
                            id,
                            rows.get(row).id(),
                            place,
                            spelling(words.term(at)),
                            element,
                            words.isDetached(at),
                            words.hasForm(at) ? spelling(words.formOrTerm(at)) : null
                        })));
    }

    Table wordTable() {
        return session.dialect() == Dialect.DUCKDB ? Table.WORD_RUNS : Table.WORDS;
    }

    private static String spelling(BytesRef term) {
        return WordTerms.spelling(term).utf8ToString();
    }

    private @Nullable String soleText(Block block, int ordinal, int row) {
        int end = block.end(row);
        if (end == block.size()) {
            return soleText(Position.of(ordinal, row));
        }
        int first = row + 1;
        while (first < end && block.kind(first).inStartTag()) {
            first++;
        }
        return first == end ? "" : first + 1 == end && block.is(first, NodeKind.TEXT) ? block.value(first) : null;
    }

    /** For an element that may go on in the next block. */
    private @Nullable String soleText(long element) {
        long first = document.contentStart(element);
        long end = document.subtreeEnd(element);
        if (first == end) {
            return "";
        }
        return document.kind(first) == NodeKind.TEXT && document.next(first) == end
                ? document.blockAt(first).value(Position.row(first))
                : null;
    }
}
