package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.Sql;
import java.util.List;

/**
 * A part of a sequence: one item for each row of a statement.
 *
 * @param select has only what the part adds to the statement around it
 * @param mingled whether its items lie among those of other parts, and not before those of the next
 */
record SqlItems(Select select, Order order, Atom atom, boolean mingled) {
    /** One item, where the statement has a row. */
    static List<SqlItems> one(Select select, Atom atom) {
        return List.of(new SqlItems(select, Order.SINGLE, atom, false));
    }

    /** The one part of a sequence. Any other is refused, as the operand of this construct. */
    static SqlItems sole(List<SqlItems> parts, String construct) {
        if (parts.size() != 1) {
            throw Refusals.of(construct + " of a sequence that is put together from several");
        }
        return parts.get(0);
    }

    static Sql exist(List<SqlItems> parts) {
        return Sql.any(parts.stream().map(part -> part.select().exists()).toList());
    }

    static Sql count(List<SqlItems> parts) {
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
    static boolean areSingle(List<SqlItems> parts) {
        return parts.size() <= 1 && parts.stream().allMatch(part -> part.order().isSingle());
    }

    SqlItems with(Atom other) {
        return new SqlItems(select, order, other, mingled);
    }

    SqlItems with(Order other) {
        return new SqlItems(select, other, atom, mingled);
    }
}
