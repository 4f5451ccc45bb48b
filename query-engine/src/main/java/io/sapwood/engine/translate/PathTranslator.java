package io.sapwood.engine.translate;

import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.plan.Clause;
import io.sapwood.engine.plan.Clause.For;
import io.sapwood.engine.plan.Clause.Let;
import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.plan.Direction;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.Atomise;
import io.sapwood.engine.plan.Plan.Combine;
import io.sapwood.engine.plan.Plan.Compare;
import io.sapwood.engine.plan.Plan.Constant;
import io.sapwood.engine.plan.Plan.Count;
import io.sapwood.engine.plan.Plan.Documents;
import io.sapwood.engine.plan.Plan.Filter;
import io.sapwood.engine.plan.Plan.Flwor;
import io.sapwood.engine.plan.Plan.If;
import io.sapwood.engine.plan.Plan.InOrder;
import io.sapwood.engine.plan.Plan.Reverse;
import io.sapwood.engine.plan.Plan.Root;
import io.sapwood.engine.plan.Plan.SetOperator;
import io.sapwood.engine.plan.Plan.Slice;
import io.sapwood.engine.plan.Plan.Step;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import io.sapwood.model.node.Name;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import net.sf.saxon.expr.AttributeGetter;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.FirstItemExpression;
import net.sf.saxon.expr.IsLastExpression;
import net.sf.saxon.expr.LastItemExpression;
import net.sf.saxon.expr.RootExpression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.SubscriptExpression;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.TailExpression;
import net.sf.saxon.expr.VennExpression;
import net.sf.saxon.expr.instruct.ForEach;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.sort.ConditionalSorter;
import net.sf.saxon.expr.sort.DocumentSorter;
import net.sf.saxon.om.StandardNames;
import net.sf.saxon.type.AtomicType;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.Int64Value;
import org.jspecify.annotations.Nullable;

/** The part of a {@link Translator} for steps, predicates and positions. The focus becomes ordinary variables. */
final class PathTranslator {
    private final Translator translator;

    PathTranslator(Translator translator) {
        this.translator = translator;
    }

    /** Null if the expression is of another kind. */
    @Nullable
    Plan translate(Expression expression, Bindings scope) {
        if (expression instanceof ContextItemExpression) {
            return scope.item();
        } else if (expression instanceof QueryRoot root) {
            return new Documents(root.all, null);
        } else if (expression instanceof RootExpression) {
            return new Root(scope.item());
        } else if (expression instanceof AxisExpression step) {
            return step(step, scope.item());
        } else if (expression instanceof AttributeGetter getter) {
            Name name = Expressions.name(getter.getAttributeName());
            return new Atomise(
                    new Step(scope.item(), Direction.ATTRIBUTE, NodeTest.attribute(name.uri(), name.local())));
        } else if (expression instanceof SlashExpression slash) {
            Plan each = loop(
                    slash.getStart(), slash.getStep(), scope, inner -> translator.translate(slash.getStep(), inner));
            boolean ordered = slash.hasSpecialProperty(StaticProperty.ORDERED_NODESET)
                    && Expressions.hasType(slash, UType.ANY_NODE);
            return ordered && !Plans.createsNodes(each) ? new InOrder(each) : each;
        } else if (expression instanceof ForEach each) {
            return loop(
                    each.getSelect(), each.getAction(), scope, inner -> translator.translate(each.getAction(), inner));
        } else if (expression instanceof FilterExpression filter) {
            return filter(filter, scope);
        } else if (expression instanceof DocumentSorter sorter) {
            return new InOrder(translator.translate(sorter.getBaseExpression(), scope));
        } else if (expression instanceof ConditionalSorter sorter) {
            return translate(sorter.getDocumentSorter(), scope);
        } else if (expression instanceof VennExpression venn) {
            SetOperator operator = venn.getOperator() == Token.UNION
                    ? SetOperator.UNION
                    : venn.getOperator() == Token.EXCEPT ? SetOperator.EXCEPT : SetOperator.INTERSECT;
            return new Combine(
                    operator,
                    translator.translate(venn.getLhsExpression(), scope),
                    translator.translate(venn.getRhsExpression(), scope));
        }
        return expression instanceof SystemFunctionCall call ? function(call, scope) : position(expression, scope);
    }

    /** Saxon gives a reverse axis in its own order. */
    private static @Nullable Plan step(AxisExpression step, Plan start) {
        Direction axis = Expressions.direction(step);
        NodeTest test = Expressions.test(step);
        if (axis == null || test == null) {
            return null;
        }
        return axis.isReverse() ? new Reverse(new Step(start, axis, test)) : new Step(start, axis, test);
    }

    private @Nullable Plan position(Expression expression, Bindings scope) {
        if (expression instanceof FirstItemExpression first) {
            return new Slice(translator.translate(first.getBaseExpression(), scope), Plan.ONE, Plan.ONE);
        } else if (expression instanceof LastItemExpression last) {
            return new Slice(new Reverse(translator.translate(last.getBaseExpression(), scope)), Plan.ONE, Plan.ONE);
        } else if (expression instanceof TailExpression tail) {
            return new Slice(
                    translator.translate(tail.getBaseExpression(), scope),
                    new Constant(new Int64Value(tail.getStart())),
                    null);
        } else if (expression instanceof IsLastExpression last) {
            return new Compare(
                    last.getCondition() ? Comparison.EQ : Comparison.NE, true, scope.position(), scope.size());
        } else if (expression instanceof SubscriptExpression numbered) {
            Plan subscript = translator.translate(numbered.getSubscript(), scope);
            return isInteger(numbered.getSubscript())
                    ? new Slice(translator.translate(numbered.getBaseExpression(), scope), subscript, Plan.ONE)
                    : keep(
                            numbered.getBaseExpression(),
                            scope,
                            false,
                            inner -> new Compare(Comparison.EQ, true, inner.position(), subscript));
        }
        return null;
    }

    private @Nullable Plan function(SystemFunctionCall call, Bindings scope) {
        IntFunction<Plan> argument = at -> translator.translate(call.getArg(at), scope);
        return switch (Expressions.function(call)) {
            case "position" -> scope.position();
            case "last" -> scope.size();
            case "reverse" -> new Reverse(argument.apply(0));
            case "unordered" -> argument.apply(0);
            case "head" -> new Slice(argument.apply(0), Plan.ONE, Plan.ONE);
            case "subsequence" ->
                new Slice(argument.apply(0), argument.apply(1), call.getArity() == 3 ? argument.apply(2) : null);
            case "root" ->
                new Slice(new Step(argument.apply(0), Direction.ANCESTOR_OR_SELF, NodeTest.ANY), Plan.ONE, Plan.ONE);
            case "collection" -> call.getArity() == 0 ? new Documents(true, null) : null;
            case "doc" -> call.getArg(0) instanceof StringLiteral name ? new Documents(false, name.stringify()) : null;
            default -> null;
        };
    }

    /** Null for a predicate of which only its value will tell whether it is a position. */
    private @Nullable Plan filter(FilterExpression filter, Bindings scope) {
        Expression predicate = filter.getFilter();
        boolean sized = Expressions.dependsOn(predicate, StaticProperty.DEPENDS_ON_LAST);
        if (predicate.getItemType().getUType().overlaps(UType.NUMERIC)) {
            return !Expressions.hasType(predicate, UType.NUMERIC) || Expressions.isMany(predicate)
                    ? null
                    : keep(
                            filter.getBase(),
                            scope,
                            sized,
                            inner -> new Compare(
                                    Comparison.EQ, true, inner.position(), translator.translate(predicate, inner)));
        } else if (sized || Expressions.dependsOn(predicate, StaticProperty.DEPENDS_ON_POSITION)) {
            return keep(filter.getBase(), scope, sized, inner -> translator.translate(predicate, inner));
        }
        Variable item = translator.variable(".", true);
        return new Filter(
                translator.translate(filter.getBase(), scope),
                item,
                translator.translate(predicate, scope.focusedOn(item, Plan.EMPTY, Plan.EMPTY)));
    }

    private Plan keep(Expression input, Bindings scope, boolean sized, Function<Bindings, Plan> condition) {
        return loop(input, scope, true, sized, inner -> new If(condition.apply(inner), inner.item(), Plan.EMPTY));
    }

    private Plan loop(Expression input, Expression body, Bindings scope, Function<Bindings, Plan> result) {
        return loop(
                input,
                scope,
                Expressions.dependsOn(body, StaticProperty.DEPENDS_ON_POSITION),
                Expressions.dependsOn(body, StaticProperty.DEPENDS_ON_LAST),
                result);
    }

    private Plan loop(
            Expression input, Bindings scope, boolean positional, boolean sized, Function<Bindings, Plan> result) {
        Plan items = translator.translate(input, scope);
        Variable item = translator.variable(".", true);
        Variable position = positional || sized ? translator.variable("position()", true) : null;
        List<Clause> clauses = new ArrayList<>();
        if (sized) {
            Variable all = translator.variable("$all", false);
            clauses.add(new Let(all, items));
            items = all;
        }
        clauses.add(new For(item, position, items));
        return new Flwor(
                clauses,
                result.apply(scope.focusedOn(
                        item, position == null ? Plan.EMPTY : position, sized ? new Count(items) : Plan.EMPTY)));
    }

    private static boolean isInteger(Expression expression) {
        return expression.getItemType() instanceof AtomicType type
                && type.getPrimitiveType() == StandardNames.XS_INTEGER;
    }
}
