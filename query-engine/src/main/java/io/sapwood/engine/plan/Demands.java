package io.sapwood.engine.plan;

import io.sapwood.engine.pattern.Axis;
import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.store.path.PathDictionary;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import net.sf.saxon.expr.AndExpression;
import net.sf.saxon.expr.Assignation;
import net.sf.saxon.expr.AtomicSequenceConverter;
import net.sf.saxon.expr.Atomizer;
import net.sf.saxon.expr.AttributeGetter;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.Binding;
import net.sf.saxon.expr.CastExpression;
import net.sf.saxon.expr.ComparisonExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.QuantifiedExpression;
import net.sf.saxon.expr.SingleItemFilter;
import net.sf.saxon.expr.SingletonAtomizer;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.UnaryExpression;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.sort.DocumentSorter;
import net.sf.saxon.functions.BooleanFn;
import net.sf.saxon.functions.Exists;
import net.sf.saxon.functions.Number_1;
import net.sf.saxon.functions.String_1;
import net.sf.saxon.om.FingerprintedQName;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.value.Cardinality;
import org.jspecify.annotations.Nullable;

/**
 * Finds the lookups that a predicate implies, in the shapes that Saxon's optimiser leaves. What it does not recognise
 * implies nothing, which costs time and never an answer.
 */
final class Demands {
    private final PathDictionary dictionary;
    private final boolean explained;
    private final List<Lookup> lookups = new ArrayList<>();

    /** The comparisons of the node itself and of its attributes. Each has one value, so two bounds make one range. */
    private final Map<PathPattern, List<Lookup.Comparison>> ofSingleNodes = new LinkedHashMap<>();

    /** The variables that the predicates bind, each with the focus at which its value is computed. */
    private final IdentityHashMap<Assignation, PathPattern> ownVariables = new IdentityHashMap<>();

    private Demands(PathDictionary dictionary, boolean explained) {
        this.dictionary = dictionary;
        this.explained = explained;
    }

    /** The lookups that a node must pass to pass all the predicates, the likely most selective first. */
    static List<Lookup> of(List<Expression> predicates, PathDictionary dictionary, boolean explained) {
        Demands demands = new Demands(dictionary, explained);
        predicates.forEach(predicate -> demands.condition(predicate, PathPattern.EMPTY));
        demands.ofSingleNodes.forEach(demands::add);
        return demands.lookups.stream()
                .sorted(Comparator.comparing((Lookup lookup) -> !lookup.isEquality())
                        .thenComparing(lookup -> !lookup.comparesValues()))
                .toList();
    }

    /** Notes what follows from a condition being true of a node that {@code focus} reaches. */
    private void condition(Expression condition, PathPattern focus) {
        if (condition instanceof AndExpression both) {
            condition(both.getLhsExpression(), focus);
            condition(both.getRhsExpression(), focus);
        } else if (condition instanceof LetExpression let) {
            ownVariables.put(let, focus);
            condition(let.getAction(), focus);
        } else if (condition instanceof QuantifiedExpression some && some.getOperator() == Token.SOME) {
            exists(some.getSequence(), focus);
            ownVariables.put(some, focus);
            condition(some.getAction(), focus);
        } else if (condition instanceof ComparisonExpression comparison) {
            comparison(comparison, focus);
        } else if (condition.isCallOn(BooleanFn.class)) {
            condition(((SystemFunctionCall) condition).getArg(0), focus);
        } else {
            exists(condition.isCallOn(Exists.class) ? ((SystemFunctionCall) condition).getArg(0) : condition, focus);
        }
    }

    private void exists(Expression nodes, PathPattern focus) {
        PathPattern reached = nodes(nodes, focus);
        if (reached != null && !reached.steps().isEmpty()) {
            add(reached, List.of());
        }
    }

    /** Whether the expression may differ from one node that is tested to the next. */
    private boolean varies(Expression expression) {
        return Expressions.usesFocus(expression)
                || ExpressionTool.dependsOnVariable(
                        expression, ownVariables.keySet().toArray(Binding[]::new));
    }

    private void comparison(ComparisonExpression comparison, PathPattern focus) {
        int operator = Expressions.indexableOperator(comparison);
        boolean nodeOnLeft = varies(comparison.getLhsExpression());
        Operand value = nodeOnLeft ? comparison.getRhs() : comparison.getLhs();
        if (operator == Token.FNE || varies(value.getChildExpression())) {
            return;
        }
        Expression side = nodeOnLeft ? comparison.getLhsExpression() : comparison.getRhsExpression();
        Lookup.Taken taken = comparison.convertsUntypedToOther() ? Lookup.Taken.AS_THE_OTHER : Lookup.Taken.AS_STRING;
        // string() of no node is the empty string, which some comparisons are true of.
        if (side.isCallOn(String_1.class)
                && (operator != Token.FEQ
                        || !(value.getChildExpression() instanceof StringLiteral text)
                        || text.stringify().isEmpty())) {
            return;
        }
        ItemType converted = side.getItemType();
        Expression argument = conversionArgument(side);
        if (argument != null && (converted == BuiltInAtomicType.STRING || converted == BuiltInAtomicType.DOUBLE)) {
            taken = converted == BuiltInAtomicType.STRING ? Lookup.Taken.AS_STRING : Lookup.Taken.AS_NUMBER;
            side = argument;
        }
        PathPattern reached = atomized(side, focus);
        if (reached == null) {
            return;
        }
        Lookup.Comparison found = new Lookup.Comparison(taken, nodeOnLeft ? operator : Token.inverse(operator), value);
        if (focus.steps().isEmpty() && isSingle(reached)) {
            ofSingleNodes.computeIfAbsent(reached, unused -> new ArrayList<>()).add(found);
        } else {
            add(reached, List.of(found));
        }
    }

    private static boolean isSingle(PathPattern pattern) {
        return pattern.steps().stream()
                .allMatch(step -> step.axis() == Axis.ATTRIBUTE
                        && step.test().uri() != null
                        && step.test().local() != null);
    }

    /** What is cast, or given to {@code string} or {@code number}. */
    private static @Nullable Expression conversionArgument(Expression expression) {
        if (expression instanceof CastExpression cast) {
            return cast.allowsEmpty()
                            || !Cardinality.allowsZero(cast.getBaseExpression().getCardinality())
                    ? cast.getBaseExpression()
                    : null;
        } else if (expression instanceof AtomicSequenceConverter converter) {
            return converter.getBaseExpression();
        }
        return expression.isCallOn(String_1.class) || expression.isCallOn(Number_1.class)
                ? ((SystemFunctionCall) expression).getArg(0)
                : null;
    }

    /** A check that there is only one node may fail, so an expression that still has one is left to be evaluated. */
    private @Nullable PathPattern atomized(Expression expression, PathPattern focus) {
        if (expression instanceof AttributeGetter getter) {
            FingerprintedQName name = getter.getAttributeName();
            return focus.then(
                    Axis.ATTRIBUTE, NodeTest.attribute(name.getNamespaceUri().toString(), name.getLocalPart()));
        } else if (expression instanceof SlashExpression slash) {
            PathPattern start = nodes(slash.getStart(), focus);
            return start == null ? null : atomized(slash.getStep(), start);
        } else if (expression instanceof Atomizer atomizer) {
            return nodes(atomizer.getBaseExpression(), focus);
        } else if (expression instanceof SingletonAtomizer atomizer) {
            return Expressions.isMany(atomizer.getBaseExpression()) || !atomizer.isAllowEmpty()
                    ? null
                    : nodes(atomizer.getBaseExpression(), focus);
        }
        return nodes(expression, focus);
    }

    /** A pattern that reaches at least the expression's nodes. Notes what follows from there being any. */
    private @Nullable PathPattern nodes(Expression expression, PathPattern focus) {
        if (expression instanceof ContextItemExpression) {
            return focus;
        } else if (expression instanceof LocalVariableReference reference
                && reference.getBinding() instanceof Assignation variable
                && ownVariables.containsKey(variable)) {
            return nodes(variable.getSequence(), ownVariables.get(variable));
        } else if (expression instanceof AxisExpression axis) {
            PathPattern.Step step = Expressions.step(axis);
            return step == null ? null : focus.then(step.axis(), step.test());
        } else if (expression instanceof IndexedPath path) {
            PathPattern start = nodes(path.base(), focus);
            return start == null ? null : Expressions.concat(start, path.pattern());
        } else if (expression instanceof SlashExpression slash) {
            PathPattern start = nodes(slash.getStart(), focus);
            return start == null ? null : nodes(slash.getStep(), start);
        } else if (expression instanceof FilterExpression filter) {
            PathPattern base = nodes(filter.getBase(), focus);
            if (base != null && !Expressions.mayBePositional(filter.getFilter())) {
                condition(filter.getFilter(), base);
            }
            return base;
        } else if (expression instanceof DocumentSorter || expression instanceof SingleItemFilter) {
            return nodes(((UnaryExpression) expression).getBaseExpression(), focus);
        }
        return null;
    }

    private void add(PathPattern pattern, List<Lookup.Comparison> comparisons) {
        lookups.add(new Lookup(pattern, comparisons, dictionary, explained));
    }
}
