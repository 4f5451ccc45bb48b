package io.sapwood.engine.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.model.json.Json;
import java.util.concurrent.atomic.LongAdder;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.SequenceIterator;

/**
 * The rows that an operator expected and the rows that it gave, summed over all its evaluations. It counts only if the
 * query is being explained. Safe for any thread.
 */
final class Tally {
    private static final int MAX_DETAIL_CHARS = 200;
    private static final Tally OFF = new Tally();

    private final LongAdder estimated = new LongAdder();
    private final LongAdder actual = new LongAdder();

    private Tally() {}

    static Tally of(boolean on) {
        return on ? new Tally() : OFF;
    }

    static ObjectNode node(String operator, String detail, long estimatedRows, long actualRows) {
        ObjectNode node = Json.object()
                .put("operator", operator)
                .put(
                        "detail",
                        detail.length() > MAX_DETAIL_CHARS ? detail.substring(0, MAX_DETAIL_CHARS) + "…" : detail)
                .put("estimatedRows", estimatedRows)
                .put("actualRows", actualRows);
        node.putArray("children");
        return node;
    }

    boolean isOn() {
        return this != OFF;
    }

    boolean isEmpty() {
        return estimated.sum() == 0 && actual.sum() == 0;
    }

    void add(long estimatedRows, long actualRows) {
        if (isOn()) {
            estimated.add(estimatedRows);
            actual.add(actualRows);
        }
    }

    SequenceIterator counting(SequenceIterator items) {
        if (!isOn()) {
            return items;
        }
        return () -> {
            Item item = items.next();
            actual.add(item == null ? 0 : 1);
            return item;
        };
    }

    ObjectNode explain(String operator, String detail) {
        return node(operator, detail, estimated.sum(), actual.sum());
    }
}
