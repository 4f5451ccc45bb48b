package io.sapwood.engine.translate;

import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.plan.Direction;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.LetExpression;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.UserFunctionCall;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.expr.parser.ExpressionTool;
import net.sf.saxon.functions.hof.UserFunctionReference;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.NodeName;
import net.sf.saxon.pattern.AnyNodeTest;
import net.sf.saxon.pattern.LocalNameTest;
import net.sf.saxon.pattern.MultipleNodeKindTest;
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

    /** Rewrites the arguments of a call whose function is yet to be declared. Until then they are not its operands. */
    static void rewriteEarlyArguments(Expression expression, UnaryOperator<Expression> rewrite) {
        if (expression instanceof UserFunctionCall call && call.getUnboundCallDetails() != null) {
            Arrays.asList(call.getUnboundCallDetails().arguments).replaceAll(rewrite);
        }
    }

    static void rewriteOperands(Expression expression, UnaryOperator<Expression> rewrite) {
        rewriteEarlyArguments(expression, rewrite);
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

    /** Whether the expression, or any inside it, passes the test. */
    static boolean any(Expression expression, Predicate<Expression> test) {
        return ExpressionTool.contains(expression, false, test);
    }

    static boolean isMany(Expression expression) {
        return Cardinality.allowsMany(expression.getCardinality());
    }

    static boolean isOne(Expression expression) {
        return expression.getCardinality() == StaticProperty.EXACTLY_ONE;
    }

    static boolean hasType(Expression expression, UType type) {
        return type.subsumes(expression.getItemType().getUType());
    }

    static boolean dependsOn(Expression expression, int dependencies) {
        return (expression.getDependencies() & dependencies) != 0;
    }

    /** The local name of the standard function that the expression calls, or else the empty string. */
    static String function(Expression expression) {
        return expression instanceof SystemFunctionCall call
                        && call.getFunctionName().hasURI(NamespaceUri.FN)
                ? call.getFunctionName().getLocalPart()
                : "";
    }

    static Name name(NodeName name) {
        return new Name(name.getPrefix(), name.getNamespaceUri().toString(), name.getLocalPart());
    }

    /** Null for the namespace axis. */
    static @Nullable Direction direction(AxisExpression step) {
        return switch (step.getAxis()) {
            case AxisInfo.NAMESPACE, AxisInfo.PRECEDING_OR_ANCESTOR -> null;
            default ->
                Direction.valueOf(AxisInfo.axisName[step.getAxis()]
                        .toUpperCase(Locale.ROOT)
                        .replace('-', '_'));
        };
    }

    /** Null if it tests for a type, or for a document node. */
    static @Nullable NodeTest test(AxisExpression step) {
        ItemType test = step.getNodeTest();
        if (test == null
                || test instanceof AnyNodeTest
                || (test instanceof MultipleNodeKindTest
                        && test.getUType().subsumes(AxisInfo.getTargetUType(UType.ANY_NODE, step.getAxis())))) {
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

    /** Makes a compiled expression ready for Saxon to evaluate, once its operands are what they are to be. */
    static Expression runnable(Expression expression) {
        Expression whole = OrderComparison.within(expression);
        prepareAgain(whole);
        return whole;
    }

    /** Saxon has prepared these from the operands as they were. */
    private static void prepareAgain(Expression expression) {
        expression.operands().forEach(operand -> prepareAgain(operand.getChildExpression()));
        if (expression instanceof LetExpression let) {
            let.setEvaluator(null);
        } else if (expression instanceof UserFunctionCall call) {
            call.allocateArgumentEvaluators();
        } else if (expression instanceof SystemFunctionCall) {
            expression.makeElaborator().setExpression(expression);
        }
    }
}
