package io.sapwood.client;

import java.util.Comparator;
import java.util.List;

/** News of a standing query: its whole result, at first and whenever news has been missed, or what has changed in it. Immutable. */
public final class ResultChange extends Event {
    ResultChange(String type, String id, Json data) {
        super(type, id, data);
    }

    /** Whether {@link #added} is the whole result, which replaces what was known. */
    public boolean isSnapshot() {
        return type().equals("snapshot");
    }

    public List<Item> added() {
        return json.list(isSnapshot() ? "items" : "added", Item::new);
    }

    public List<Item> removed() {
        return json.list("removed", Item::new);
    }

    /** The stored nodes that are still in the result, with their new values. */
    public List<Item> changed() {
        return json.list("changed", Item::new);
    }

    /** Brings the caller's list up to date. It must have been given all events since the last snapshot. */
    public void applyTo(List<Item> result) {
        if (isSnapshot()) {
            result.clear();
            result.addAll(added());
            return;
        }
        List<Json> removed = inOrder("removed");
        for (int i = removed.size() - 1; i >= 0; i--) {
            result.remove(index(removed.get(i)));
        }
        inOrder("added").forEach(item -> result.add(index(item), withoutIndex(item)));
        inOrder("changed").forEach(item -> result.set(index(item), withoutIndex(item)));
    }

    private List<Json> inOrder(String list) {
        return json.list(list).stream()
                .sorted(Comparator.comparingInt(ResultChange::index))
                .toList();
    }

    private static int index(Json item) {
        return (int) item.number("index");
    }

    /** The item as a query gives it. */
    private static Item withoutIndex(Json item) {
        return new Item(Fields.of(item).without("index").json());
    }
}
