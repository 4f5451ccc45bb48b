package io.sapwood.mirror.run;

import static java.util.Objects.requireNonNull;

import io.sapwood.engine.guard.Guard;
import io.sapwood.mirror.table.Rows;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The rows of one of a plan's statements, with the next row at hand. */
final class RowCursor {
    private final Rows rows;
    private final int keyCount;
    private @Nullable List<@Nullable Object> keys;
    private long passed;

    RowCursor(Rows rows, int keyCount) {
        this.rows = rows;
        this.keyCount = keyCount;
        read();
    }

    /** Whether there is a row, and its keys start with these. */
    boolean isAt(List<@Nullable Object> outer) {
        List<@Nullable Object> own = keys;
        return own != null
                && IntStream.range(0, outer.size()).allMatch(key -> Objects.deepEquals(outer.get(key), own.get(key)));
    }

    List<@Nullable Object> keys() {
        return requireNonNull(keys);
    }

    Rows row() {
        return rows;
    }

    void advance() {
        Guard.check();
        passed++;
        read();
    }

    long passed() {
        return passed;
    }

    private void read() {
        if (!rows.next()) {
            keys = null;
            return;
        }
        List<@Nullable Object> next = new ArrayList<>(keyCount);
        for (int key = 0; key < keyCount; key++) {
            next.add(rows.object(key));
        }
        keys = next;
    }
}
