package io.sapwood.engine.plan;

import io.sapwood.engine.pattern.Axis;
import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.model.node.NodeKind;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.CompareToConstant;
import net.sf.saxon.expr.ComparisonExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.GeneralComparison;
import net.sf.saxon.expr.IsLastExpression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.ValueComparison;
import net.sf.saxon.expr.VariableReference;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.instruct.GlobalParam;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.expr.sort.CodepointCollator;
import net.sf.saxon.functions.hof.UserFunctionReference;
import net.sf.saxon.lib.StringCollator;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.pattern.AnyNodeTest;
import net.sf.saxon.pattern.LocalNameTest;
import net.sf.saxon.pattern.NameTest;
import net.sf.saxon.pattern.NamespaceTest;
import net.sf.saxon.pattern.NodeKindTest;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.Type;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.Cardinality;
import org.jspecify.annotations.Nullable;

/** Reads and rewrites Saxon's expression trees. */
final class Expressions {
    private Expressions() {}

    /** Gives a new expression the place in the query, and the static context, of the one that it stands for. */
    static <T extends Expression> T placed(T expression, Expression original) {
        expression.setLocation(original.getLocation());
        if (original.getLocalRetainedStaticContext() != null) {
            expression.setRetainedStaticContextLocally(original.getLocalRetainedStaticContext());
        }
        return expression;
    }

    static void rewriteOperands(Expression expression, UnaryOperator<Expression> rewrite) {
        for (Operand operand : expression.operands()) {
            operand.setChildExpression(rewrite.apply(operand.getChildExpression()));
        }
    }

    /** The function that an expression writes inline. Its body is no operand, so a pass over operands misses it. */
    static @Nullable UserFunction inlineFunction(Expression expression) {
        return expression instanceof UserFunctionReference reference
                        && reference.getNominalTarget() != null
                        && reference.getNominalTarget().getFunctionName().hasURI(NamespaceUri.ANONYMOUS)
                ? reference.getNominalTarget()
                : null;
    }

    /** What a variable was bound to by {@code let} or in the prolog. Any other expression is its own definition. */
    static Expression definition(Expression expression) {
        if (!(expression instanceof VariableReference reference)) {
            return expression;
        }
        if (reference.getBinding() instanceof LetExpression let) {
            return definition(let.getSequence());
        }
        if (reference.getBinding() instanceof GlobalVariable global && !(global instanceof GlobalParam)) {
            return definition(global.getBody());
        }
        for (Expression outer = expression; outer != null; outer = outer.getParentExpression()) {
            for (Clause clause : outer instanceof FLWORExpression flwor ? flwor.getClauseList() : List.<Clause>of()) {
                if (clause instanceof LetClause let && let.getRangeVariable() == reference.getBinding()) {
                    return definition(let.getSequence());
                }
            }
        }
        return expression;
    }

    static boolean isMany(Expression expression) {
        return Cardinality.allowsMany(expression.getCardinality());
    }

    static boolean usesFocus(Expression expression) {
        return ExpressionTool.dependsOnFocus(expression);
    }

    /** Whether an expression refers to a local variable that is bound outside it. */
    static boolean hasFreeVariables(Expression expression) {
        return expression.getSlotsUsed().length > 0
                && ExpressionTool.contains(
                        expression,
                        false,
                        inner -> inner instanceof LocalVariableReference reference
                                && !ExpressionTool.contains(
                                        expression,
                                        false,
                                        binder -> binder.hasVariableBinding(reference.getBinding())));
    }

    /** Whether a predicate may depend on the position of its item. It need not have been type-checked. */
    static boolean mayBePositional(Expression predicate) {
        UType type = predicate.getItemType().getUType();
        return type.overlaps(UType.NUMERIC) || usesPosition(predicate);
    }

    /** The comparison's operator, or {@link Token#FNE} if an index cannot say where it is true. */
    static int indexableOperator(ComparisonExpression comparison) {
        boolean trueWhenEmpty = comparison instanceof ValueComparison value
                && value.getResultWhenEmpty() != null
                && value.getResultWhenEmpty().getBooleanValue();
        boolean known = comparison instanceof ValueComparison
                || comparison instanceof GeneralComparison
                || comparison instanceof CompareToConstant;
        // A comparison that is known to be of numbers has no collation.
        StringCollator collation = comparison.getStringCollator();
        return known && !trueWhenEmpty && (collation == null || collation instanceof CodepointCollator)
                ? comparison.getSingletonOperator()
                : Token.FNE;
    }

    /** The step of a pattern that an axis step is, or null if it leads up or sideways or tests for a type. */
    static PathPattern.@Nullable Step step(AxisExpression step) {
        Axis axis = switch (step.getAxis()) {
            case AxisInfo.CHILD -> Axis.CHILD;
            case AxisInfo.ATTRIBUTE -> Axis.ATTRIBUTE;
            case AxisInfo.DESCENDANT -> Axis.DESCENDANT;
            case AxisInfo.DESCENDANT_OR_SELF -> Axis.DESCENDANT_OR_SELF;
            default -> null;
        };
        NodeTest test = test(step.getNodeTest());
        return axis == null || test == null ? null : new PathPattern.Step(axis, test);
    }

    static PathPattern concat(PathPattern first, PathPattern second) {
        return new PathPattern(
                Stream.concat(first.steps().stream(), second.steps().stream()).toList());
    }

    private static @Nullable NodeTest test(@Nullable ItemType test) {
        if (test == null || test instanceof AnyNodeTest) {
            return NodeTest.ANY;
        }
        NodeKind kind = switch (test.getPrimitiveType()) {
            case Type.ELEMENT -> NodeKind.ELEMENT;
            case Type.ATTRIBUTE -> NodeKind.ATTRIBUTE;
            case Type.TEXT -> NodeKind.TEXT;
            case Type.COMMENT -> NodeKind.COMMENT;
            case Type.PROCESSING_INSTRUCTION -> NodeKind.INSTRUCTION;
            default -> null;
        };
        if (kind == null) {
            return null;
        } else if (test instanceof NameTest name) {
            return new NodeTest(kind, name.getNamespaceURI().toString(), name.getLocalPart());
        } else if (test instanceof LocalNameTest local) {
            return new NodeTest(kind, null, local.getLocalName());
        } else if (test instanceof NamespaceTest namespace) {
            return new NodeTest(kind, namespace.getNamespaceURI().toString(), null);
        }
        return test instanceof NodeKindTest ? NodeTest.of(kind) : null;
    }

    private static boolean usesPosition(Expression expression) {
        boolean uses = (expression instanceof SystemFunctionCall || expression instanceof IsLastExpression)
                && (expression.getIntrinsicDependencies()
                                & (StaticProperty.DEPENDS_ON_POSITION | StaticProperty.DEPENDS_ON_LAST))
                        != 0;
        for (Operand operand : expression.operands()) {
            uses = uses || (operand.hasSameFocus() && usesPosition(operand.getChildExpression()));
        }
        return uses;
    }
}
