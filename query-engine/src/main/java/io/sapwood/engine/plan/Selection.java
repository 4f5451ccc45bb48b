package io.sapwood.engine.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sapwood.engine.join.Cursor;
import io.sapwood.engine.join.SemiJoins;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.store.path.PathDictionary;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.elab.BooleanEvaluator;
import net.sf.saxon.expr.elab.PullEvaluator;

/**
 * A path with predicates that do not depend on position. Where a lookup has few witnesses, the predicates are tried only
 * on the nodes above them. Elsewhere they are tried on every node, on all cores.
 *
 * <pre>{@code  //person[@id = 'p9'][age > 30]  =>  the persons above an @id with that value, if they pass both}</pre>
 */
final class Selection extends Wrapper implements Operator {
    /** A span of fewer blocks is scanned in the time that reading postings takes. */
    private static final int WORTH_LOOKUP_BLOCKS = 8;

    /** So few witnesses are taken without counting the alternative, which takes a pass over summaries. */
    private static final int FEW_WITNESSES = 16;

    /** Locating a witness and its ancestors costs about as much as trying the predicates on this many nodes. */
    private static final int WITNESS_COST = 3;

    /** The share of nodes that a predicate is expected to pass, as its inverse, when no index says more. */
    private static final int GUESSED_SELECTIVITY = 3;

    private final IndexedPath path;
    private final List<Operand> predicates;
    private final List<Lookup> lookups;
    private final Tally tally;
    private final LongAdder tried = new LongAdder();

    /** @param original the expression that this one stands for, which the predicates are operands within */
    Selection(Expression original, IndexedPath path, List<Operand> predicates, PathDictionary dictionary) {
        super(original);
        this.path = path;
        this.predicates = predicates;
        tally = Tally.of(path.tally().isOn());
        lookups =
                Demands.of(predicates.stream().map(Operand::getChildExpression).toList(), dictionary, tally.isOn());
        hintDocuments();
    }

    IndexedPath path() {
        return path;
    }

    boolean comparesValues() {
        return lookups.stream().anyMatch(Lookup::comparesValues);
    }

    /** How many nodes the predicates have been tried on so far. */
    long tried() {
        return tried.sum();
    }

    @Override
    PullEvaluator pull() {
        IndexedPath.Runs runs = path.runs();
        BooleanEvaluator[] tests = predicates.stream()
                .map(predicate ->
                        predicate.getChildExpression().makeElaborator().elaborateForBoolean())
                .toArray(BooleanEvaluator[]::new);
        BooleanEvaluator all = context -> {
            tried.increment();
            for (BooleanEvaluator test : tests) {
                if (!test.eval(context)) {
                    return false;
                }
            }
            return true;
        };
        BooleanEvaluator counted = context -> {
            path.tally().add(0, 1);
            return all.eval(context);
        };
        return context -> {
            Run.Source source = runs.open(context);
            Run.Source narrowed = () -> {
                Run run = source.next();
                return run instanceof Span span ? narrow(span, context) : run;
            };
            return tally.counting(new Sieve(narrowed, tally.isOn() ? counted : all, context).nodes());
        };
    }

    @Override
    public ObjectNode explain() {
        ObjectNode node = tally.explain(
                "filter",
                predicates.stream()
                        .map(predicate -> "[" + predicate.getChildExpression().toShortString() + "]")
                        .collect(Collectors.joining())
                        .replaceAll("child::element\\((?:Q\\{})?([^()]+)\\)", "$1"));
        lookups.stream()
                .filter(lookup -> !lookup.tally().isEmpty())
                .forEach(lookup -> node.withArrayProperty("children").add(lookup.explain(lookup.tally())));
        return node;
    }

    /** Hands the lookups to the documents at the start of the path, if only steps and predicates lie between. */
    private void hintDocuments() {
        PathPattern pattern = PathPattern.EMPTY;
        Expression start = path;
        while (true) {
            if (start instanceof IndexedPath steps) {
                pattern = Expressions.concat(steps.pattern(), pattern);
                start = steps.base();
            } else if (start instanceof FilterExpression filter && !Expressions.mayBePositional(filter.getFilter())) {
                start = filter.getBase();
            } else {
                break;
            }
        }
        if (start instanceof Documents documents) {
            for (Lookup lookup : lookups) {
                documents.hint(pattern, lookup);
            }
        }
    }

    private Run narrow(Span span, XPathContext context) {
        Lookup best = null;
        Lookup.Witnesses fewest = null;
        for (Lookup lookup :
                span.blocks() < WORTH_LOOKUP_BLOCKS || span.paths().isEmpty() ? List.<Lookup>of() : lookups) {
            Lookup.Witnesses witnesses = lookup.witnesses(span, context);
            if (witnesses != null && (fewest == null || witnesses.count() < fewest.count())) {
                best = lookup;
                fewest = witnesses;
                if (witnesses.count() <= FEW_WITNESSES) {
                    break;
                }
            }
        }
        if (best == null
                || fewest == null
                || (fewest.count() > FEW_WITNESSES && fewest.count() * WITNESS_COST > span.count())) {
            if (tally.isOn()) {
                tally.add(
                        fewest == null
                                ? (span.count() + GUESSED_SELECTIVITY - 1) / GUESSED_SELECTIVITY
                                : Math.min(fewest.count(), span.count()),
                        0);
            }
            return span;
        }
        tally.add(fewest.count(), 0);
        best.tally().add(fewest.count(), 0);
        Cursor candidates = SemiJoins.ancestorsOrSelf(
                span.document(), span.cursor(), union(fewest.cursors().get()));
        return new Run.Listed(
                best.tally().counting(Run.Listed.of(span.tree(), candidates).nodes()));
    }

    private static Cursor union(List<Cursor> cursors) {
        return cursors.size() == 1
                ? cursors.get(0)
                : Cursor.of(cursors.stream()
                        .flatMapToLong(cursor -> Arrays.stream(cursor.toArray()))
                        .sorted()
                        .distinct()
                        .toArray());
    }
}
