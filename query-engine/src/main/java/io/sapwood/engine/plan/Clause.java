package io.sapwood.engine.plan;

import io.sapwood.engine.plan.Plan.Variable;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import net.sf.saxon.expr.sort.AtomicComparer;
import org.jspecify.annotations.Nullable;

/** A clause of a {@link Plan.Flwor}, which turns one stream of tuples into another. */
public sealed interface Clause {
    record For(Variable item, @Nullable Variable position, Plan input) implements Clause {}

    /** The value is computed only if it is asked for. */
    record Let(Variable variable, Plan value) implements Clause {}

    record Where(Plan condition) implements Clause {}

    /** Always stable. */
    record OrderBy(List<SortKey> keys) implements Clause {}

    /** The comparer is Saxon's order of the values, direction included: the only one that holds unless {@code byCodePoints} */
    record SortKey(Plan value, boolean descending, boolean emptyLeast, boolean byCodePoints, AtomicComparer comparer) {}

    /** Groups come in the order of their first tuples. A kept variable has the values of all of a group's tuples. */
    record GroupBy(List<Let> keys, List<Let> kept) implements Clause {}

    /** XQuery's {@code count} clause. */
    record Numbering(Variable variable) implements Clause {}

    /** Whether the clause needs all tuples before it can give the first. */
    default boolean isBlocking() {
        return this instanceof OrderBy || this instanceof GroupBy || this instanceof Numbering;
    }

    /** The variables that the clause binds. */
    default List<Variable> variables() {
        if (this instanceof For each) {
            return each.position() == null ? List.of(each.item()) : List.of(each.item(), each.position());
        } else if (this instanceof Let let) {
            return List.of(let.variable());
        } else if (this instanceof GroupBy group) {
            return Stream.concat(group.keys().stream(), group.kept().stream())
                    .map(Let::variable)
                    .toList();
        }
        return this instanceof Numbering numbering ? List.of(numbering.variable()) : List.of();
    }

    /** The same clause, with each of its plans replaced. */
    default Clause map(UnaryOperator<Plan> change) {
        if (this instanceof For each) {
            return new For(each.item(), each.position(), change.apply(each.input()));
        } else if (this instanceof Let let) {
            return new Let(let.variable(), change.apply(let.value()));
        } else if (this instanceof Where where) {
            return new Where(change.apply(where.condition()));
        } else if (this instanceof OrderBy order) {
            return new OrderBy(order.keys().stream()
                    .map(key -> new SortKey(
                            change.apply(key.value()),
                            key.descending(),
                            key.emptyLeast(),
                            key.byCodePoints(),
                            key.comparer()))
                    .toList());
        } else if (this instanceof GroupBy group) {
            return new GroupBy(
                    group.keys().stream().map(key -> (Let) key.map(change)).toList(),
                    group.kept().stream().map(kept -> (Let) kept.map(change)).toList());
        }
        return this;
    }
}
