package io.sapwood.engine.translate;

import io.sapwood.engine.plan.Builtin;
import io.sapwood.engine.words.WordFunction;
import java.util.List;
import java.util.Map;
import net.sf.saxon.expr.ArithmeticExpression;
import net.sf.saxon.expr.AtomicSequenceConverter;
import net.sf.saxon.expr.CardinalityChecker;
import net.sf.saxon.expr.CastExpression;
import net.sf.saxon.expr.CastingExpression;
import net.sf.saxon.expr.CompareToConstant;
import net.sf.saxon.expr.DynamicFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FunctionCall;
import net.sf.saxon.expr.GeneralComparison;
import net.sf.saxon.expr.HomogeneityChecker;
import net.sf.saxon.expr.IdentityComparison;
import net.sf.saxon.expr.InstanceOfExpression;
import net.sf.saxon.expr.IntegerRangeTest;
import net.sf.saxon.expr.ItemChecker;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.LookupAllExpression;
import net.sf.saxon.expr.LookupExpression;
import net.sf.saxon.expr.NegateExpression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.PseudoExpression;
import net.sf.saxon.expr.RangeExpression;
import net.sf.saxon.expr.SingletonAtomizer;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.SwitchCaseComparison;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.UntypedSequenceConverter;
import net.sf.saxon.expr.ValueComparison;
import net.sf.saxon.expr.instruct.CopyOf;
import net.sf.saxon.expr.instruct.ParentNodeConstructor;
import net.sf.saxon.expr.instruct.SimpleNodeConstructor;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.sort.CodepointCollator;
import net.sf.saxon.functions.CollatingFunctionFixed;
import net.sf.saxon.functions.Minimax;
import net.sf.saxon.functions.hof.FunctionSequenceCoercer;
import net.sf.saxon.ma.arrays.SquareArrayConstructor;
import net.sf.saxon.pattern.AnyNodeTest;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.type.BuiltInAtomicType;
import net.sf.saxon.type.Converter;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.NumericType;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.Int64Value;

/** Tells which of Saxon's expressions are functions of their operands' values, and which of those are {@link Builtin}s. */
final class Builtins {
    private static final Map<String, Builtin> FUNCTIONS = Map.ofEntries(
            Map.entry("zero-or-one#1", Builtin.AT_MOST_ONE),
            Map.entry("exactly-one#1", Builtin.EXACTLY_ONE),
            Map.entry("one-or-more#1", Builtin.AT_LEAST_ONE),
            Map.entry("sum#1", Builtin.SUM),
            Map.entry("avg#1", Builtin.AVG),
            Map.entry("string-join#1", Builtin.STRING_JOIN),
            Map.entry("string-join#2", Builtin.STRING_JOIN),
            Map.entry("name#1", Builtin.NAME),
            Map.entry("local-name#1", Builtin.LOCAL_NAME),
            Map.entry("string#1", Builtin.STRING),
            Map.entry("string-length#1", Builtin.STRING_LENGTH),
            Map.entry("lower-case#1", Builtin.LOWER_CASE),
            Map.entry("upper-case#1", Builtin.UPPER_CASE),
            Map.entry("normalize-space#1", Builtin.NORMALIZE_SPACE),
            Map.entry("matches#2", Builtin.MATCHES),
            Map.entry("matches#3", Builtin.MATCHES),
            Map.entry("number#1", Builtin.NUMBER),
            Map.entry("floor#1", Builtin.FLOOR),
            Map.entry("ceiling#1", Builtin.CEILING),
            Map.entry("abs#1", Builtin.ABS));

    private static final Map<String, Builtin> COLLATING = Map.of(
            "min#1", Builtin.MIN,
            "max#1", Builtin.MAX,
            "distinct-values#1", Builtin.DISTINCT_VALUES,
            "contains#2", Builtin.CONTAINS,
            "starts-with#2", Builtin.STARTS_WITH,
            "ends-with#2", Builtin.ENDS_WITH,
            "substring-before#2", Builtin.SUBSTRING_BEFORE,
            "substring-after#2", Builtin.SUBSTRING_AFTER);

    private static final List<Class<? extends Expression>> STRICT = List.of(
            FunctionCall.class,
            DynamicFunctionCall.class,
            ArithmeticExpression.class,
            NegateExpression.class,
            CastingExpression.class,
            AtomicSequenceConverter.class,
            ItemChecker.class,
            CardinalityChecker.class,
            SingletonAtomizer.class,
            HomogeneityChecker.class,
            InstanceOfExpression.class,
            GeneralComparison.class,
            ValueComparison.class,
            CompareToConstant.class,
            IdentityComparison.class,
            RangeExpression.class,
            IntegerRangeTest.class,
            LookupExpression.class,
            LookupAllExpression.class,
            SquareArrayConstructor.class,
            FunctionSequenceCoercer.class,
            SwitchCaseComparison.class,
            ParentNodeConstructor.class,
            SimpleNodeConstructor.class,
            CopyOf.class);

    private Builtins() {}

    /** Whether the expression needs nothing but the values of its operands, each of which any expression may give. */
    static boolean isStrict(Expression expression) {
        for (Operand operand : expression.operands()) {
            if (!operand.hasSameFocus()
                    || operand.getOperandRole().isConstrainedClass()
                    || operand.getChildExpression() instanceof PseudoExpression) {
                return false;
            }
        }
        return (expression.getIntrinsicDependencies() & StaticProperty.DEPENDS_ON_FOCUS) == 0
                && STRICT.stream().anyMatch(type -> type.isInstance(expression));
    }

    static Builtin of(Expression expression) {
        if (expression instanceof SystemFunctionCall call) {
            return function(call);
        } else if (expression instanceof ArithmeticExpression arithmetic) {
            return switch (arithmetic.getOperator()) {
                case Token.PLUS -> Builtin.PLUS;
                case Token.MINUS -> Builtin.MINUS;
                case Token.MULT -> Builtin.TIMES;
                case Token.DIV -> Builtin.DIV;
                case Token.IDIV -> Builtin.IDIV;
                case Token.MOD -> Builtin.MOD;
                default -> Builtin.OTHER;
            };
        } else if (expression instanceof CardinalityChecker checker) {
            return switch (checker.getRequiredCardinality()) {
                case StaticProperty.ALLOWS_ZERO_OR_ONE -> Builtin.AT_MOST_ONE;
                case StaticProperty.EXACTLY_ONE -> Builtin.EXACTLY_ONE;
                case StaticProperty.ALLOWS_ONE_OR_MORE -> Builtin.AT_LEAST_ONE;
                default -> Builtin.OTHER;
            };
        } else if (expression instanceof SingletonAtomizer atomizer) {
            return atomizer.isAllowEmpty() ? Builtin.AT_MOST_ONE : Builtin.EXACTLY_ONE;
        } else if (expression instanceof ItemChecker checker) {
            return check(checker.getRequiredType());
        } else if (expression instanceof UntypedSequenceConverter converter) {
            return conversion(
                    converter.getRequiredItemType(),
                    Builtin.UNTYPED_TO_STRING,
                    Builtin.UNTYPED_TO_DOUBLE,
                    Builtin.OTHER);
        } else if (expression instanceof AtomicSequenceConverter converter && !isPromotion(converter)) {
            return conversion(
                    converter.getRequiredItemType(), Builtin.TO_STRING, Builtin.TO_DOUBLE, Builtin.TO_UNTYPED);
        } else if (expression instanceof CastExpression cast
                && (cast.allowsEmpty() || Expressions.isOne(cast.getBaseExpression()))) {
            return conversion(cast.getTargetType(), Builtin.TO_STRING, Builtin.TO_DOUBLE, Builtin.TO_UNTYPED);
        }
        return expression instanceof HomogeneityChecker ? Builtin.PATH_RESULT : Builtin.OTHER;
    }

    /** A promotion refuses what a cast would convert. It is the same only for values that it is sure to take. */
    private static boolean isPromotion(AtomicSequenceConverter converter) {
        Converter rule = converter.getConverter();
        return (rule instanceof Converter.PromoterToDouble
                        && !Expressions.hasType(
                                converter.getBaseExpression(), UType.NUMERIC.union(UType.UNTYPED_ATOMIC)))
                || (rule instanceof Converter.PromoterToString
                        && !Expressions.hasType(converter.getBaseExpression(), UType.STRING_LIKE));
    }

    private static Builtin function(SystemFunctionCall call) {
        if (call.getTargetFunction() instanceof WordFunction words) {
            return words.kind() == WordFunction.Kind.CONTAINS ? Builtin.HOLDS_WORDS : Builtin.OTHER;
        }
        String name = Expressions.function(call);
        String key = name + "#" + call.getArity();
        if (key.equals("sum#2")
                && call.getArg(1) instanceof Literal zero
                && zero.getGroundedValue() instanceof Int64Value number
                && number.longValue() == 0) {
            return Builtin.SUM;
        } else if (name.equals("concat")) {
            return Builtin.CONCAT;
        } else if (call.getTargetFunction() instanceof CollatingFunctionFixed collating) {
            boolean plain = collating.getStringCollator() instanceof CodepointCollator
                    && !(collating instanceof Minimax extreme && extreme.isIgnoreNaN());
            return plain ? COLLATING.getOrDefault(key, Builtin.OTHER) : Builtin.OTHER;
        }
        // A text constructor has a join that gives nothing for no strings.
        return name.equals("string-join") && !Expressions.isOne(call)
                ? Builtin.OTHER
                : FUNCTIONS.getOrDefault(key, Builtin.OTHER);
    }

    private static Builtin check(ItemType type) {
        if (type instanceof AnyNodeTest) {
            return Builtin.ALL_NODES;
        } else if (type.equals(NodeKindTest.ELEMENT)) {
            return Builtin.ALL_ELEMENTS;
        }
        return type.equals(BuiltInAtomicType.STRING)
                ? Builtin.ALL_STRINGS
                : type instanceof NumericType ? Builtin.ALL_NUMBERS : Builtin.OTHER;
    }

    private static Builtin conversion(ItemType type, Builtin toString, Builtin toDouble, Builtin toUntyped) {
        if (type.equals(BuiltInAtomicType.STRING)) {
            return toString;
        }
        return type.equals(BuiltInAtomicType.DOUBLE)
                ? toDouble
                : type.equals(BuiltInAtomicType.UNTYPED_ATOMIC) ? toUntyped : Builtin.OTHER;
    }
}
