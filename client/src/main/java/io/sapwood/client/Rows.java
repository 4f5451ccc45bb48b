package io.sapwood.client;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows of an SQL statement. Each is the caller's own list, with a String, Number, Boolean or null for each column. */
public final class Rows extends Results<List<@Nullable Object>> {
    Rows(Reply reply) {
        super(reply, "rows", row -> new ArrayList<>(row.value() instanceof List<?> values ? values : List.of()));
    }

    /** The names of the columns. They are known before the first row is read. */
    public List<String> columns() {
        return head().texts("columns");
    }
}
