package io.sapwood.mirror.translate;

import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Nodes.Joined;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.sf.saxon.expr.ComparisonExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.NumericValue;
import org.jspecify.annotations.Nullable;

/**
 * A predicate that keeps a run of positions: {@code [3]}, {@code [last()]} or {@code [position() < 3]}. It becomes a
 * subquery that sorts the candidates of one context node, so positions count within each parent, as XPath has it.
 *
 * @param count {@link Long#MAX_VALUE} for all the rest
 */
record Positions(Expression predicate, boolean fromEnd, long skipped, long count) {
    /** Nothing if the predicate has none of these forms. */
    static Optional<Positions> of(Context context, Expression given, Scope scope) throws XPathException {
        Expression predicate = Grammar.bare(given);
        if (Grammar.function(predicate).equals("last")) {
            return Optional.of(new Positions(predicate, true, 0, 1));
        }
        if (predicate instanceof ComparisonExpression comparison) {
            boolean mirrored = Grammar.function(comparison.getRhsExpression()).equals("position");
            Expression position = mirrored ? comparison.getRhsExpression() : comparison.getLhsExpression();
            Expression other = mirrored ? comparison.getLhsExpression() : comparison.getRhsExpression();
            int operator =
                    mirrored ? Token.inverse(comparison.getSingletonOperator()) : comparison.getSingletonOperator();
            if (!Grammar.function(position).equals("position") || operator == Token.FNE) {
                return Optional.empty();
            }
            return operator == Token.FEQ && Grammar.function(other).equals("last")
                    ? of(context, other, scope)
                    : number(context, other, scope).map(bound -> compared(predicate, operator, bound));
        }
        return number(context, predicate, scope).map(position -> compared(predicate, Token.FEQ, position));
    }

    /** These positions among what an earlier predicate keeps, as one run, which spares a subquery in a subquery. */
    Optional<Positions> after(Positions earlier) {
        if (earlier.count <= 1) {
            return Optional.of(skipped == 0 && count > 0 ? earlier : new Positions(predicate, false, 0, 0));
        }
        long left = earlier.count == Long.MAX_VALUE ? earlier.count : Math.max(earlier.count - skipped, 0);
        return fromEnd
                ? Optional.empty()
                : Optional.of(new Positions(predicate, false, earlier.skipped + skipped, Math.min(left, count)));
    }

    /**
     * Joins the nodes at these positions.
     *
     * @param document what follows a column of document ids to say that it is that of all candidates, if that is known
     */
    Joined pick(Context context, Joined base, Select candidates, @Nullable Sql document, Select select) {
        Row candidate = base.row();
        if (count > 1 && !base.order().isDocumentOrderOf(candidate)) {
            throw Grammar.refuse("a range of positions in a sequence that is not in document order", predicate);
        }
        Sql key = document == null ? Sql.of("%s || '.' || %s", candidate.document(), candidate.id()) : candidate.id();
        Sql chosen = Sql.of(
                "%s%s offset %s rows%s",
                candidates.select(key),
                arranged(base, context.dialect()),
                Sql.number(skipped),
                count == Long.MAX_VALUE
                        ? Sql.EMPTY
                        : Sql.of(" fetch next %s rows only", Sql.number(Math.max(count, 1))));
        Row row = context.join(select, count == 0 ? Set.of() : base.paths());
        Sql operator = count > 1 ? Sql.of("in") : Sql.of("=");
        select.where(
                document == null
                        ? Sql.of("%s || '.' || %s %s (%s)", row.document(), row.id(), operator, chosen)
                        : Sql.of("%s %s and %s %s (%s)", row.document(), document, row.id(), operator, chosen));
        // Even one node needs a place if the statement is to know its document.
        boolean single = count <= 1 && document != null;
        return new Joined(
                row, single ? Order.SINGLE : new Order(List.of(new Order.Place(row, document == null, null)), false));
    }

    private Sql arranged(Joined base, Dialect dialect) {
        List<Sql> keys = base.order().keys(dialect);
        Sql order = Sql.join(
                ", ",
                keys.stream().map(key -> fromEnd ? Sql.of("%s desc", key) : key).toList());
        List<Sql> grouped = Stream.concat(
                        Stream.of(base.row()), base.order().places().stream().map(Order.Place::row))
                .distinct()
                .flatMap(row -> Stream.of(row.document(), row.id(), row.start()))
                .collect(Collectors.toCollection(ArrayList::new));
        base.order().places().stream()
                .map(Order.Place::rank)
                .filter(Objects::nonNull)
                .forEach(grouped::add);
        return Sql.of(
                "%s%s",
                base.order().repeats() ? Sql.of("\ngroup by %s", Sql.join(", ", grouped)) : Sql.EMPTY,
                keys.isEmpty() ? Sql.EMPTY : Sql.of("\norder by %s", order));
    }

    private static Positions compared(Expression predicate, int operator, double bound) {
        double first = switch (operator) {
            case Token.FEQ, Token.FGE -> Math.ceil(bound);
            case Token.FGT -> Math.floor(bound) + 1;
            default -> 1;
        };
        double last = switch (operator) {
            case Token.FEQ, Token.FLE -> Math.floor(bound);
            case Token.FLT -> Math.ceil(bound) - 1;
            default -> Double.POSITIVE_INFINITY;
        };
        double skipped = Math.max(first, 1) - 1;
        if (!(last > skipped && skipped < Integer.MAX_VALUE)) {
            return new Positions(predicate, false, 0, 0);
        }
        return new Positions(
                predicate, false, (long) skipped, last >= Integer.MAX_VALUE ? Long.MAX_VALUE : (long) (last - skipped));
    }

    private static Optional<Double> number(Context context, Expression expression, Scope scope) throws XPathException {
        return context.constant(expression, scope)
                .filter(items -> items.size() == 1 && items.get(0) instanceof NumericValue)
                .map(items -> ((NumericValue) items.get(0)).getDoubleValue());
    }
}
