package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.Sql;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code from} and {@code where} of a statement that is being built. All joins are inner, and all conditions hold. */
final class Select {
    private final @Nullable Select outer;
    private final List<Sql> tables = new ArrayList<>();
    private final List<Sql> conditions = new ArrayList<>();

    Select() {
        this(null);
    }

    private Select(@Nullable Select outer) {
        this.outer = outer;
    }

    /** A subquery, which may refer to this one's tables. */
    Select inner() {
        return new Select(this);
    }

    /** A statement of its own, with the tables and conditions that this one and all around it have by now. */
    Select flattened() {
        return (outer == null ? new Select() : outer.flattened()).and(this);
    }

    /** A twin, at the same place in the statement around it. */
    Select copy() {
        return new Select(outer).and(this);
    }

    /** Adds the other's tables and conditions. */
    Select and(Select other) {
        tables.addAll(other.tables);
        conditions.addAll(other.conditions);
        return this;
    }

    Select from(Sql table, Sql alias) {
        tables.add(Sql.of("%s %s", table, alias));
        return this;
    }

    Select where(Sql condition) {
        conditions.add(condition);
        return this;
    }

    boolean isEmpty() {
        return tables.isEmpty() && conditions.isEmpty();
    }

    Sql select(Sql columns) {
        Sql from = tables.isEmpty() ? Sql.EMPTY : Sql.of("\nfrom %s", Sql.join(", ", tables));
        Sql where = conditions.isEmpty() ? Sql.EMPTY : Sql.of("\nwhere %s", Sql.all(conditions));
        return Sql.of("select %s%s%s", columns, from, where);
    }

    Sql exists() {
        return tables.isEmpty() ? Sql.of("(%s)", Sql.all(conditions)) : Sql.of("exists (%s)", select(Sql.of("1")));
    }
}
