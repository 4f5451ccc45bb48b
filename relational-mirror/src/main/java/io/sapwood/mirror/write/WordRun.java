package io.sapwood.mirror.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sapwood.mirror.table.Table;
import io.sapwood.model.codec.ByteWriter;
import io.sapwood.store.word.WordTerms;
import io.sapwood.store.word.Words;
import java.util.List;
import java.util.function.Consumer;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * Packs the words of nodes into rows of DuckDB's table of runs. A run is consecutive words of one node that have the same
 * smallest element. U+0001, which no word has, stands between its words and between their forms, and its marks are a digit
 * for each word. Forms and marks are null if no word has any.
 */
final class WordRun implements Shredder.WordSink {
    private static final int SEPARATOR = 1;

    private final long document;
    private final List<NodeRow> rows;
    private final Consumer<Batches.Addition> out;
    private final ByteWriter words = new ByteWriter();
    private final ByteWriter forms = new ByteWriter();
    private final ByteWriter marks = new ByteWriter();
    private boolean anyDetached;
    private int row;
    private int firstPlace;
    private long element;

    WordRun(long document, List<NodeRow> rows, Consumer<Batches.Addition> out) {
        this.document = document;
        this.rows = rows;
        this.out = out;
    }

    @Override
    public void word(int ofRow, int place, Words split, int at, long ofElement) {
        if (marks.size() > 0 && ofRow == row && ofElement == element) {
            words.writeByte(SEPARATOR);
            forms.writeByte(SEPARATOR);
        } else {
            end();
            row = ofRow;
            firstPlace = place;
            element = ofElement;
        }
        spell(split.term(at), words);
        if (split.hasForm(at)) {
            spell(split.formOrTerm(at), forms);
        }
        anyDetached |= split.isDetached(at);
        marks.writeByte(split.isDetached(at) ? '1' : '0');
    }

    /** Gives the run that is open, if any. */
    void end() {
        if (marks.size() > 0) {
            out.accept(new Batches.Addition(Table.WORD_RUNS, new @Nullable Object[] {
                document,
                rows.get(row).id(),
                firstPlace,
                element,
                text(words),
                forms.size() < marks.size() ? null : text(forms),
                anyDetached ? text(marks) : null
            }));
        }
        words.clear();
        forms.clear();
        marks.clear();
        anyDetached = false;
    }

    private static void spell(BytesRef term, ByteWriter into) {
        BytesRef spelling = WordTerms.spelling(term);
        into.writeBytes(spelling.bytes, spelling.offset, spelling.length);
    }

    private static String text(ByteWriter bytes) {
        return new String(bytes.array(), 0, bytes.size(), UTF_8);
    }
}
