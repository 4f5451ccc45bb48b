package io.sapwood.engine.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.store.path.PathDictionary;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import net.sf.saxon.expr.BooleanExpression;
import net.sf.saxon.expr.ComparisonExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.VariableReference;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.elab.BooleanEvaluator;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.Sequence;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;

/**
 * A comparison that filters the same variable again and again, each time with another value. Saxon makes one of every
 * FLWOR join, by turning the {@code where} into a predicate and lifting the inner sequence out of the loop.
 *
 * <pre>{@code  for $p in $people, $s in $sales where $s/@buyer = $p/@id  =>  $sales by @buyer, probed with each @id}</pre>
 *
 * <p>How often it will be evaluated is unknown. So it begins with the value index if the variable is a path, or else
 * with plain filtering, and builds a table once that has cost as much as building one.
 */
final class ValueJoin extends Wrapper implements Operator {
    /** Reading postings once costs about as much as adding this many items to a table. */
    private static final int LOOKUP_COST = 200;

    /** In more documents than this, counting a path costs about as much as building its table. */
    private static final int COUNTABLE_DOCUMENTS = 16;

    private final FilterExpression filter;
    private final ComparisonExpression comparison;
    private final Operand key;
    private final Operand probe;
    private final int operator;

    /** Whether the comparison is the whole predicate, so that a match needs no further test. */
    private final boolean exact;

    private final @Nullable Selection byIndex;
    private final Tally tally;

    /** The value that the variable last had, and what has been done with it. Guarded by this. */
    private @Nullable Sequence sequence;

    private long evaluations;
    private long pathRows = -1;
    private boolean buildTried;
    private @Nullable JoinTable table;

    private ValueJoin(
            FilterExpression filter, ComparisonExpression comparison, PathDictionary dictionary, boolean explained) {
        super(filter);
        this.filter = filter;
        this.comparison = comparison;
        boolean keyOnLeft = Expressions.usesFocus(comparison.getLhsExpression());
        key = keyOnLeft ? comparison.getLhs() : comparison.getRhs();
        probe = keyOnLeft ? comparison.getRhs() : comparison.getLhs();
        operator = keyOnLeft ? comparison.getSingletonOperator() : Token.inverse(comparison.getSingletonOperator());
        exact = comparison == filter.getFilter();
        tally = Tally.of(explained);
        Selection selection = null;
        if (Expressions.definition(filter.getBase()) instanceof IndexedPath path && path.base() instanceof Documents) {
            IndexedPath own = path.copy(new RebindingMap());
            selection = new Selection(own, own, List.of(filter.getRhs()), dictionary);
        }
        byIndex = selection != null && selection.comparesValues() ? selection : null;
    }

    /** The join for a filter on a variable that does not depend on position, or null if it has no suitable comparison. */
    static @Nullable ValueJoin of(FilterExpression filter, PathDictionary dictionary, boolean explained) {
        List<Expression> terms = new ArrayList<>();
        BooleanExpression.listAndComponents(filter.getFilter(), terms);
        return terms.stream()
                .filter(ValueJoin::joins)
                .map(ComparisonExpression.class::cast)
                .min(Comparator.comparing((ComparisonExpression term) -> term.getRhsExpression() instanceof Literal)
                        .thenComparing(term -> term.getSingletonOperator() != Token.FEQ))
                .map(term -> new ValueJoin(filter, term, dictionary, explained))
                .orElse(null);
    }

    /** Whether one side depends on the item alone, and the other not on the item. */
    private static boolean joins(Expression term) {
        if (!(term instanceof ComparisonExpression comparison)
                || Expressions.indexableOperator(comparison) == Token.FNE) {
            return false;
        }
        Expression left = comparison.getLhsExpression();
        Expression right = comparison.getRhsExpression();
        return Expressions.usesFocus(left) != Expressions.usesFocus(right)
                && !Expressions.hasFreeVariables(Expressions.usesFocus(left) ? left : right);
    }

    @Override
    PullEvaluator pull() {
        VariableReference variable = (VariableReference) filter.getBase();
        PullEvaluator plain =
                byIndex != null ? byIndex.pull() : filter.makeElaborator().elaborateForPull();
        PullEvaluator probes = probe.getChildExpression().makeElaborator().elaborateForPull();
        BooleanEvaluator predicate = filter.getFilter().makeElaborator().elaborateForBoolean();
        return context -> {
            JoinTable built = table(variable.evaluateVariable(context), context);
            JoinTable.Matches matches = built == null ? null : find(built, probes, context);
            if (built == null || matches == null) {
                return tally.counting(plain.iterate(context));
            }
            if (tally.isOn()) {
                tally.add(built.expectedMatches(), exact ? matches.getLength() : 0);
            }
            return exact ? matches : tally.counting(Sieve.filter(matches, predicate, context));
        };
    }

    @Override
    public synchronized ObjectNode explain() {
        String method = table != null
                ? operator == Token.FEQ ? "hash-join" : "range-join"
                : byIndex != null ? "index-join" : "nested-loop";
        ObjectNode node = tally.explain(method, ((Expression) comparison).toShortString());
        if (byIndex != null) {
            node.withArrayProperty("children").add(Planner.explain(byIndex).get(0));
        }
        return node;
    }

    /** An error here may be one that plain filtering never meets, so that is left to raise it. */
    private JoinTable.@Nullable Matches find(JoinTable built, PullEvaluator probes, XPathContext context) {
        List<AtomicValue> values = new ArrayList<>(2);
        try {
            SequenceIterator items = probes.iterate(context);
            for (Item item = items.next(); item != null; item = items.next()) {
                values.add((AtomicValue) item);
            }
        } catch (XPathException | UncheckedXPathException e) {
            return null;
        }
        return built.find(operator, values);
    }

    /** The table is built outside the lock, as its keys may be any query. Meanwhile other threads filter plainly. */
    private @Nullable JoinTable table(Sequence current, XPathContext context) throws XPathException {
        synchronized (this) {
            if (current != sequence) {
                sequence = current;
                evaluations = 0;
                buildTried = false;
                table = null;
            }
            if (buildTried || !isWorthBuilding(context)) {
                return table;
            }
            buildTried = true;
        }
        JoinTable built;
        try {
            PullEvaluator keys = key.getChildExpression().makeElaborator().elaborateForPull();
            built = new JoinTable(current.iterate(), keys, comparison.convertsUntypedToOther(), context);
        } catch (XPathException | UncheckedXPathException e) {
            return null;
        }
        synchronized (this) {
            table = current == sequence ? built : table;
        }
        return built;
    }

    private boolean isWorthBuilding(XPathContext context) throws XPathException {
        if (evaluations++ == 0 || byIndex == null) {
            return evaluations > 1;
        }
        if (pathRows < 0) {
            IndexedPath path = byIndex.path().copy(new RebindingMap());
            long documents = ((Documents) path.base()).count();
            pathRows = documents > COUNTABLE_DOCUMENTS
                    ? documents * LOOKUP_COST / 10
                    : PathCount.count(path.runs().open(context));
        }
        return evaluations * LOOKUP_COST + byIndex.tried() > pathRows;
    }
}
