package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.Sql;
import java.util.List;

/**
 * A part of a sequence: one item for each row of a statement.
 *
 * @param select has only what the part adds to the statement around it
 * @param mingled whether its items lie among those of other parts, and not before those of the next
 */
record Items(Select select, Order order, Atom atom, boolean mingled) {
    /** One item, where the statement has a row. */
    static List<Items> one(Select select, Atom atom) {
        return List.of(new Items(select, Order.SINGLE, atom, false));
    }

    /** The one part of a sequence. Any other is refused, as the operand of this construct. */
    static Items sole(List<Items> parts, String construct) {
        if (parts.size() != 1) {
            throw Refusals.of(construct + " of a sequence that is put together from several");
        }
        return parts.get(0);
    }

    static Sql exist(List<Items> parts) {
        return Sql.any(parts.stream().map(part -> part.select().exists()).toList());
    }

    static Sql count(List<Items> parts) {
        return parts.isEmpty()
                ? Sql.of("0")
                : Sql.of(
                        "(%s)",
                        Sql.join(
                                " + ",
                                parts.stream()
                                        .map(part -> part.order().count(part.select()))
                                        .toList()));
    }

    /** Whether the statements can give no more than one item. */
    static boolean areSingle(List<Items> parts) {
        return parts.size() <= 1 && parts.stream().allMatch(part -> part.order().isSingle());
    }

    Items with(Atom other) {
        return new Items(select, order, other, mingled);
    }

    Items with(Order other) {
        return new Items(select, other, atom, mingled);
    }
}
