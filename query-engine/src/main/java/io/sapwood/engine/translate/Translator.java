package io.sapwood.engine.translate;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.plan.Comparison;
import io.sapwood.engine.plan.Plan;
import io.sapwood.engine.plan.Plan.And;
import io.sapwood.engine.plan.Plan.Atomise;
import io.sapwood.engine.plan.Plan.Call;
import io.sapwood.engine.plan.Plan.Compare;
import io.sapwood.engine.plan.Plan.Concat;
import io.sapwood.engine.plan.Plan.Constant;
import io.sapwood.engine.plan.Plan.Count;
import io.sapwood.engine.plan.Plan.Exists;
import io.sapwood.engine.plan.Plan.If;
import io.sapwood.engine.plan.Plan.NewAttribute;
import io.sapwood.engine.plan.Plan.NewElement;
import io.sapwood.engine.plan.Plan.NewText;
import io.sapwood.engine.plan.Plan.Not;
import io.sapwood.engine.plan.Plan.Or;
import io.sapwood.engine.plan.Plan.Truth;
import io.sapwood.engine.plan.Plan.Variable;
import io.sapwood.engine.plan.Plans;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import net.sf.saxon.expr.AndExpression;
import net.sf.saxon.expr.Assignation;
import net.sf.saxon.expr.Atomizer;
import net.sf.saxon.expr.BooleanExpression;
import net.sf.saxon.expr.CompareToConstant;
import net.sf.saxon.expr.ComparisonExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GeneralComparison;
import net.sf.saxon.expr.IntegerRangeTest;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.SingletonAtomizer;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.ValueComparison;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.LocalVariableBinding;
import net.sf.saxon.expr.instruct.Choose;
import net.sf.saxon.expr.instruct.FixedAttribute;
import net.sf.saxon.expr.instruct.FixedElement;
import net.sf.saxon.expr.instruct.SimpleNodeConstructor;
import net.sf.saxon.expr.instruct.ValueOf;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.expr.parser.RetainedStaticContext;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.sort.CodepointCollator;
import net.sf.saxon.functions.SystemFunction;
import net.sf.saxon.lib.StringCollator;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.BooleanValue;
import org.jspecify.annotations.Nullable;

/**
 * Translates one expression, as Saxon's optimiser has left it, into a plan. What it cannot prove equal stays Saxon's, as a
 * leaf. The expression is used up: parts of it live on in those leaves.
 */
final class Translator {
    private final Planner planner;
    private final PathTranslator paths = new PathTranslator(this);
    private final FlworTranslator flwors = new FlworTranslator(this);

    /** The variables that are bound outside the expression, and what gives their values there. */
    private final Map<Variable, Expression> parameters = new LinkedHashMap<>();

    private final Map<Integer, Variable> parameterSlots = new HashMap<>();

    Translator(Planner planner) {
        this.planner = planner;
    }

    /** The slots of the variables that an expression itself binds. */
    static IntStream slotsBoundBy(Expression expression) {
        if (expression instanceof FLWORExpression flwor) {
            return flwor.getClauseList().stream()
                    .flatMap(clause -> Arrays.stream(clause.getRangeVariables()))
                    .mapToInt(LocalVariableBinding::getLocalSlotNumber);
        }
        return expression instanceof Assignation binder ? IntStream.of(binder.getLocalSlotNumber()) : IntStream.empty();
    }

    /** Bindings in which all variables, and the focus, are parameters. */
    Bindings outside(Expression place) {
        RetainedStaticContext context = place.getRetainedStaticContext();
        return Bindings.NONE.focusedOn(
                parameter(".", Expressions.placed(new ContextItemExpression(), place)),
                parameter("position()", SystemFunction.makeCall("position", context)),
                parameter("last()", SystemFunction.makeCall("last", context)));
    }

    /** The parameters that a plan uses. */
    Map<Variable, Expression> parameters(Plan plan) {
        parameters.keySet().retainAll(Plans.variables(plan));
        return parameters;
    }

    Variable variable(String name, boolean single) {
        return planner.optimiser.variable(name, single);
    }

    Planner planner() {
        return planner;
    }

    Plan translate(Expression expression, Bindings scope) {
        Guard.check();
        if (expression instanceof Literal literal) {
            return Literal.isEmptySequence(literal)
                    ? Plan.EMPTY
                    : Literal.isConstantOne(literal) ? Plan.ONE : new Constant(literal.getGroundedValue());
        } else if (expression instanceof LocalVariableReference reference) {
            return local(reference, scope);
        }
        Plan plan = paths.translate(expression, scope);
        plan = plan != null ? plan : flwors.translate(expression, scope);
        plan = plan != null ? plan : logic(expression, scope);
        plan = plan != null ? plan : constructor(expression, scope);
        return plan != null
                ? plan
                : Builtins.isStrict(expression) ? call(expression, scope) : opaque(expression, scope);
    }

    private Plan local(LocalVariableReference reference, Bindings scope) {
        Plan bound = scope.slots().apply(reference.getSlotNumber());
        return bound != null
                ? bound
                : parameterSlots.computeIfAbsent(reference.getSlotNumber(), slot -> {
                    LocalVariableReference copy = (LocalVariableReference) reference.copy(new RebindingMap());
                    copy.setSlotNumber(slot);
                    return parameter("$" + reference.getDisplayName(), copy);
                });
    }

    private Variable parameter(String name, Expression value) {
        Variable variable = variable(name, Expressions.isOne(value));
        parameters.put(variable, value);
        return variable;
    }

    private @Nullable Plan logic(Expression expression, Bindings scope) {
        if (expression instanceof BooleanExpression both) {
            List<Plan> sides =
                    List.of(translate(both.getLhsExpression(), scope), translate(both.getRhsExpression(), scope));
            return both instanceof AndExpression ? new And(sides) : new Or(sides);
        } else if (expression instanceof Choose choose) {
            Plan plan = Plan.EMPTY;
            for (int at = choose.size() - 1; at >= 0; at--) {
                Plan action = translate(choose.getAction(at), scope);
                plan = Literal.hasEffectiveBooleanValue(choose.getCondition(at), true)
                        ? action
                        : new If(translate(choose.getCondition(at), scope), action, plan);
            }
            return plan;
        } else if (expression instanceof net.sf.saxon.expr.instruct.Block block) {
            List<Plan> parts = Arrays.stream(block.getOperanda())
                    .map(part -> translate(part.getChildExpression(), scope))
                    .toList();
            return parts.isEmpty() ? Plan.EMPTY : new Concat(parts);
        } else if (expression instanceof Atomizer atomizer) {
            return new Atomise(translate(atomizer.getBaseExpression(), scope));
        } else if (expression instanceof IntegerRangeTest test
                && Expressions.function(test.getValue()).equals("position")) {
            return new And(List.of(
                    new Compare(Comparison.GE, true, scope.position(), translate(test.getMin(), scope)),
                    new Compare(Comparison.LE, true, scope.position(), translate(test.getMax(), scope))));
        } else if (expression instanceof GeneralComparison
                || expression instanceof ValueComparison
                || expression instanceof CompareToConstant) {
            return comparison((ComparisonExpression) expression, scope);
        }
        UnaryOperator<Plan> function = switch (Expressions.function(expression)) {
            case "not" -> Not::new;
            case "boolean" -> Truth::new;
            case "exists" -> Exists::new;
            case "empty" -> input -> new Not(new Exists(input));
            case "count" -> Count::new;
            default -> null;
        };
        return function == null ? null : function.apply(translate(((SystemFunctionCall) expression).getArg(0), scope));
    }

    private @Nullable Plan comparison(ComparisonExpression comparison, Bindings scope) {
        // A comparison that is known to be of numbers has no collation.
        StringCollator collation = comparison.getStringCollator();
        if (collation != null && !(collation instanceof CodepointCollator)) {
            return null;
        }
        Comparison operator = switch (comparison.getSingletonOperator()) {
            case Token.FEQ -> Comparison.EQ;
            case Token.FNE -> Comparison.NE;
            case Token.FLT -> Comparison.LT;
            case Token.FLE -> Comparison.LE;
            case Token.FGT -> Comparison.GT;
            default -> Comparison.GE;
        };
        Plan left = translate(comparison.getLhsExpression(), scope);
        Plan right = translate(comparison.getRhsExpression(), scope);
        BooleanValue whenEmpty = comparison instanceof ValueComparison value ? value.getResultWhenEmpty() : null;
        if (whenEmpty == null) {
            return new Compare(operator, comparison instanceof GeneralComparison, left, right);
        }
        // Saxon makes a comparison that is true of nothing by negating one of values that cannot be NaN.
        return whenEmpty.getBooleanValue()
                ? new Not(new Compare(operator.negated(), false, left, right))
                : new Truth(new Compare(operator, false, left, right));
    }

    private @Nullable Plan constructor(Expression expression, Bindings scope) {
        if (expression instanceof FixedElement element
                && element.isBequeathNamespacesToChildren()
                && planner.hasOwnBase(element)) {
            Map<String, String> namespaces = new LinkedHashMap<>();
            element.getActiveNamespaces()
                    .forEach(binding -> namespaces.put(
                            binding.getPrefix(), binding.getNamespaceUri().toString()));
            Plan content = translate(element.getContentExpression(), scope);
            return new NewElement(
                    Expressions.name(element.getFixedElementName()),
                    namespaces,
                    element.isInheritNamespacesFromParent(),
                    content instanceof Concat concat ? concat.parts() : List.of(content));
        }
        if (!(expression instanceof SimpleNodeConstructor node)
                || !Expressions.hasType(node.getSelect(), UType.STRING.union(UType.UNTYPED_ATOMIC))) {
            return null;
        } else if (node instanceof FixedAttribute attribute
                && Expressions.isOne(node.getSelect())
                && !attribute.getAttributeName().getDisplayName().equals("xml:id")) {
            return new NewAttribute(Expressions.name(attribute.getAttributeName()), translate(node.getSelect(), scope));
        }
        return node instanceof ValueOf && (Expressions.isOne(node.getSelect()) || !Expressions.isOne(node))
                ? new NewText(translate(node.getSelect(), scope))
                : null;
    }

    private Plan call(Expression expression, Bindings scope) {
        Builtin builtin = Builtins.of(expression);
        List<Operand> operands = new ArrayList<>();
        List<Plan> arguments = new ArrayList<>();
        for (Operand operand : expression.operands()) {
            if (builtin != Builtin.OTHER || !isRange(operand.getChildExpression())) {
                operands.add(operand);
                arguments.add(translate(operand.getChildExpression(), scope));
            }
        }
        if (expression instanceof SingletonAtomizer) {
            arguments.replaceAll(Atomise::new);
        }
        return new Call(builtin, arguments, SaxonLeaf.ofOperands(expression, operands));
    }

    /** A range of literals stays in its call, where Saxon need not count through it. */
    private static boolean isRange(Expression expression) {
        return expression instanceof GuardCheck checkpoint && checkpoint.base() instanceof Literal;
    }

    private Plan opaque(Expression expression, Bindings scope) {
        Map<Integer, Plan> arguments = new LinkedHashMap<>();
        Set<Integer> bound = new HashSet<>();
        Expressions.any(expression, part -> {
            slotsBoundBy(part).forEach(bound::add);
            if (part instanceof LocalVariableReference reference && !bound.contains(reference.getSlotNumber())) {
                arguments.put(reference.getSlotNumber(), local(reference, scope));
            }
            return false;
        });
        if (Expressions.dependsOn(expression, StaticProperty.DEPENDS_ON_FOCUS)) {
            arguments.put(SaxonLeaf.CONTEXT_ITEM, scope.item());
        }
        if (Expressions.dependsOn(expression, StaticProperty.DEPENDS_ON_POSITION)) {
            arguments.put(SaxonLeaf.POSITION, scope.position());
        }
        if (Expressions.dependsOn(expression, StaticProperty.DEPENDS_ON_LAST)) {
            arguments.put(SaxonLeaf.SIZE, scope.size());
        }
        planner.planInside(expression);
        int[] slots = arguments.keySet().stream().mapToInt(slot -> slot).toArray();
        return new Call(Builtin.OTHER, List.copyOf(arguments.values()), SaxonLeaf.ofVariables(expression, slots));
    }
}
