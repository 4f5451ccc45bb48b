package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What orders a sequence and tells its items apart: the node of each {@code for} variable, from the outermost on, and then
 * the item's own.
 *
 * @param repeats whether the joins may give one item in several rows
 */
record Order(List<Place> places, boolean repeats) {
    /** That of a sequence of at most one item. */
    static final Order SINGLE = new Order(List.of(), false);

    /**
     * One node of the key.
     *
     * @param manyDocuments false if the places before it settle its document
     * @param rank what goes before document order, lowest first
     */
    record Place(Row row, boolean manyDocuments, @Nullable Sql rank) {}

    boolean isSingle() {
        return places.isEmpty();
    }

    /** Whether the items are distinct nodes in document order, given that they are this row's. */
    boolean isDocumentOrderOf(Row row) {
        return places.stream().allMatch(place -> place.row().equals(row) && place.rank() == null);
    }

    /** The order of another sequence for each item of this one. */
    Order then(Order inner) {
        return new Order(Stream.concat(places.stream(), inner.places.stream()).toList(), repeats || inner.repeats);
    }

    /** Columns to sort by. Two rows have the same exactly if they are the same item. */
    List<Sql> keys(Dialect dialect) {
        List<Sql> keys = new ArrayList<>();
        for (Place place : places) {
            if (place.rank() != null) {
                keys.add(place.rank());
            }
            if (place.manyDocuments()) {
                keys.add(Sql.of(
                        "(select %s from sapwood.documents d where d.id = %s)",
                        dialect.byCodePoints(Sql.of("d.name")), place.row().document()));
            }
            keys.add(place.row().start());
        }
        return keys;
    }

    /** The number of items, as a subquery. */
    Sql count(Select select) {
        if (!repeats || isSingle()) {
            Sql one = Sql.of("case when %s then 1 else 0 end", select.exists());
            return isSingle() ? one : Sql.of("(%s)", select.select(Sql.of("count(*)")));
        }
        List<Sql> identity = places.stream()
                .flatMap(place -> place.manyDocuments()
                        ? Stream.of(place.row().document(), place.row().id())
                        : Stream.of(place.row().id()))
                .toList();
        return Sql.of("(%s)", select.select(Sql.of("count(distinct (%s))", Sql.join(", ", identity))));
    }
}
