package io.sapwood.client;

import java.util.Iterator;
import java.util.List;
import java.util.Optional;

/** The items of a query. What its own methods give comes after the items, so they skip any that are still unread. */
public final class Items extends Results<Item> {
    Items(Reply reply) {
        super(reply, "items", Item::new);
    }

    /** The only item. Closes this, and throws IllegalStateException if there is none or more than one. */
    public Item single() {
        try (this) {
            Iterator<Item> items = iterator();
            Item first = items.hasNext() ? items.next() : null;
            if (first == null || items.hasNext()) {
                throw new IllegalStateException(
                        "The query gave " + (first == null ? "no item." : "more than one item."));
            }
            return first;
        }
    }

    /** Whether items follow the query's limit. */
    public boolean hasMore() {
        return tail().flag("more");
    }

    /** What {@link Query#cursor} takes for the next page, if there is one and the items are stored nodes in document order. */
    public Optional<String> cursor() {
        return tail().optionalText("next");
    }

    /** Likely reasons why there are no items, such as a name that needs a namespace. */
    public List<String> hints() {
        return tail().texts("hints");
    }

    /** With {@link Query#explain}, the tree of operators that the native engine ran. */
    public Optional<Json> plan() {
        return tail().has("plan") ? Optional.of(tail().get("plan")) : Optional.empty();
    }

    /** With {@link Query#explain}, the statement that the SQL engine ran. */
    public Optional<String> sql() {
        return tail().optionalText("sql");
    }
}
