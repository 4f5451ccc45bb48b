package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.Sql;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What orders a sequence and tells its items apart: the node of each {@code for} variable, from the outermost on, and then
 * the item's own. Values to sort by may stand before any of them.
 *
 * @param repeats whether the joins may give one item in several rows
 */
record Order(List<Place> places, boolean repeats) {
    /** That of a sequence of at most one item. */
    static final Order SINGLE = new Order(List.of(), false);

    sealed interface Place {}

    /** @param manyDocuments false if the places before it settle its document */
    record Node(NodeAlias row, boolean manyDocuments, boolean descending) implements Place {}

    /** A column to sort by. Null stands for the empty sequence. */
    record Key(Sql sql, boolean descending, boolean nullLeast) implements Place {
        /** How {@code order by} sorts by it, when it goes by this name. */
        Sql sorting(Sql name) {
            return Sql.of(
                    "%s%s nulls %s",
                    name,
                    descending ? Sql.of(" desc") : Sql.EMPTY,
                    nullLeast == descending ? Sql.of("last") : Sql.of("first"));
        }
    }

    /** The document order of a row's nodes. */
    static Order of(NodeAlias row, boolean manyDocuments) {
        return new Order(List.of(new Node(row, manyDocuments, false)), false);
    }

    List<Node> nodes() {
        return places.stream()
                .filter(Node.class::isInstance)
                .map(Node.class::cast)
                .toList();
    }

    boolean isSingle() {
        return nodes().isEmpty();
    }

    boolean hasValues() {
        return nodes().size() < places.size();
    }

    boolean spansDocuments() {
        return nodes().stream().anyMatch(Node::manyDocuments);
    }

    /** Whether the items are distinct nodes in document order, given that they are this row's. */
    boolean isDocumentOrderOf(NodeAlias row) {
        return places.stream()
                .allMatch(place -> place instanceof Node node && node.row().equals(row) && !node.descending());
    }

    /** The order of another sequence for each item of this one. */
    Order then(Order inner) {
        return new Order(Stream.concat(places.stream(), inner.places.stream()).toList(), repeats || inner.repeats);
    }

    Order repeating(boolean more) {
        return new Order(places, repeats || more);
    }

    Order reversed() {
        return new Order(
                places.stream()
                        .<Place>map(place -> place instanceof Node node
                                ? new Node(node.row(), node.manyDocuments(), !node.descending())
                                : new Key(((Key) place).sql(), !((Key) place).descending(), ((Key) place).nullLeast()))
                        .toList(),
                repeats);
    }

    /** Columns to sort by. Two rows have the same exactly if they are the same item. */
    List<Key> keys(Dialect dialect) {
        List<Key> keys = new ArrayList<>();
        for (Place place : places) {
            if (place instanceof Node node) {
                if (node.manyDocuments()) {
                    Sql name = Sql.of(
                            "(select %s from sapwood.documents d where d.id = %s)",
                            dialect.byCodePoints(Sql.of("d.name")), node.row().document());
                    keys.add(new Key(name, node.descending(), false));
                }
                keys.add(new Key(node.row().start(), node.descending(), false));
            } else {
                keys.add((Key) place);
            }
        }
        return keys;
    }

    /** The clause {@code order by}, or nothing. */
    Sql sorting(Dialect dialect) {
        return clause(keys(dialect).stream().map(key -> key.sorting(key.sql())).toList());
    }

    /** The same for a statement whose columns have the {@linkplain #named names} of the keys. */
    Sql sortingByName(Dialect dialect) {
        List<Key> keys = keys(dialect);
        return clause(IntStream.range(0, keys.size())
                .mapToObj(at -> keys.get(at).sorting(name(at)))
                .toList());
    }

    /** The keys as columns of a statement. */
    List<Sql> named(Dialect dialect) {
        List<Key> keys = keys(dialect);
        return IntStream.range(0, keys.size())
                .mapToObj(at -> Sql.of("%s as %s", keys.get(at).sql(), name(at)))
                .toList();
    }

    /** A statement with a row for each item, in no order. It has the keys, and then the given columns. */
    Sql rows(Select select, List<Sql> columns, Dialect dialect) {
        List<Sql> all = Stream.concat(named(dialect).stream(), columns.stream()).toList();
        return select.select(Sql.of(
                "%s%s", repeats ? Sql.of("distinct ") : Sql.EMPTY, all.isEmpty() ? Sql.of("1") : Sql.join(", ", all)));
    }

    static Sql name(int key) {
        return Sql.of("k%s", Sql.number(key));
    }

    /** One value that differs between the items. */
    Sql identity() {
        List<Sql> ids = nodes().stream()
                .flatMap(node -> node.manyDocuments()
                        ? Stream.of(node.row().document(), node.row().id())
                        : Stream.of(node.row().id()))
                .toList();
        return ids.isEmpty() ? Sql.of("0") : Sql.of("(%s)", Sql.join(" || '.' || ", ids));
    }

    /** The number of items, as a subquery. */
    Sql count(Select select) {
        return isSingle()
                ? Sql.of("case when %s then 1 else 0 end", select.exists())
                : Sql.of(
                        "(%s)", select.select(repeats ? Sql.of("count(distinct %s)", identity()) : Sql.of("count(*)")));
    }

    private static Sql clause(List<Sql> keys) {
        return keys.isEmpty() ? Sql.EMPTY : Sql.of("\norder by %s", Sql.join(", ", keys));
    }
}
