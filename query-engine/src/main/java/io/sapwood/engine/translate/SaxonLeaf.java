package io.sapwood.engine.translate;

import io.sapwood.engine.plan.Direction;
import io.sapwood.engine.plan.Leaf;
import io.sapwood.engine.sandbox.Sandbox;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import net.sf.saxon.Controller;
import net.sf.saxon.expr.ArithmeticExpression;
import net.sf.saxon.expr.AtomicSequenceConverter;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.BinaryExpression;
import net.sf.saxon.expr.CardinalityChecker;
import net.sf.saxon.expr.DynamicFunctionCall;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FunctionCall;
import net.sf.saxon.expr.GlobalVariableReference;
import net.sf.saxon.expr.ItemChecker;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.RootExpression;
import net.sf.saxon.expr.SingletonAtomizer;
import net.sf.saxon.expr.StaticFunctionCall;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.UserFunctionCall;
import net.sf.saxon.expr.XPathContext;
import net.sf.saxon.expr.XPathContextMajor;
import net.sf.saxon.expr.elab.PullEvaluator;
import net.sf.saxon.expr.instruct.CopyOf;
import net.sf.saxon.expr.instruct.GlobalVariable;
import net.sf.saxon.expr.instruct.ParentNodeConstructor;
import net.sf.saxon.expr.instruct.SimpleNodeConstructor;
import net.sf.saxon.expr.parser.Token;
import net.sf.saxon.functions.TreatFn;
import net.sf.saxon.om.GroundedValue;
import net.sf.saxon.om.Item;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.SequenceIterator;
import net.sf.saxon.s9api.Location;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.tree.iter.ManualIterator;
import net.sf.saxon.type.ErrorType;
import net.sf.saxon.type.FunctionItemType;
import net.sf.saxon.type.ItemType;
import net.sf.saxon.type.UType;
import net.sf.saxon.value.Int64Value;
import org.jspecify.annotations.Nullable;

/**
 * One of Saxon's expressions as a function of some values. Each goes into a slot of a new stack frame, or into the focus. It
 * is made ready on first use, which for a builtin mostly never comes.
 */
final class SaxonLeaf implements Leaf {
    /** In place of a slot: where an argument goes. */
    static final int NOWHERE = -1;

    static final int CONTEXT_ITEM = -2;
    static final int POSITION = -3;
    static final int SIZE = -4;

    /** These look outside the subtrees of their arguments, or at where those are stored. */
    private static final Set<String> ROAMING = Set.of(
            "root",
            "path",
            "id",
            "idref",
            "element-with-id",
            "lang",
            "base-uri",
            "generate-id",
            "function-lookup",
            "transform",
            "validate",
            "search",
            "score",
            "doc",
            "collection",
            "doc-available",
            "uri-collection");

    /** The value in a slot. */
    private static final class Argument extends StandIn {
        private final int slot;

        Argument(Expression original, int slot) {
            super(original);
            this.slot = slot;
        }

        @Override
        public SequenceIterator iterate(XPathContext context) {
            return context.getStackFrame().getStackFrameValues()[slot].iterate();
        }

        @Override
        public Item evaluateItem(XPathContext context) throws XPathException {
            return context.getStackFrame().getStackFrameValues()[slot].head();
        }

        @Override
        public String toString() {
            return "?";
        }
    }

    private final Expression expression;
    private final int[] slots;
    private final int frameSize;
    private final boolean creates;
    private final boolean roams;
    private final boolean givesNodes;
    private @Nullable PullEvaluator evaluator;

    private SaxonLeaf(Expression expression, int[] slots, int frameSize) {
        this.expression = expression;
        this.slots = slots;
        this.frameSize = frameSize;
        givesNodes = Expressions.hasType(expression, UType.ANY_NODE);
        creates = !expression.getItemType().isPlainType() && Expressions.any(expression, SaxonLeaf::creates);
        roams = Expressions.any(expression, SaxonLeaf::roams);
    }

    /** A function of the values of these operands of the expression. A literal stays in its place too. */
    static SaxonLeaf ofOperands(Expression expression, List<Operand> operands) {
        int[] slots = new int[operands.size()];
        for (int at = 0; at < slots.length; at++) {
            Expression operand = operands.get(at).getChildExpression();
            slots[at] = operand instanceof Literal ? NOWHERE : at;
            if (slots[at] != NOWHERE) {
                operands.get(at).setChildExpression(new Argument(operand, at));
            }
        }
        return new SaxonLeaf(expression, slots, slots.length);
    }

    /** A function of the expression's free variables, and of its focus. */
    static SaxonLeaf ofVariables(Expression expression, int[] slots) {
        int[] frameSize = {Arrays.stream(slots).max().orElse(0)};
        Expressions.any(expression, part -> {
            Translator.slotsBoundBy(part).forEach(slot -> frameSize[0] = Math.max(frameSize[0], slot));
            return false;
        });
        return new SaxonLeaf(expression, slots, Math.max(frameSize[0], 0) + 1);
    }

    private static boolean creates(Expression part) {
        return part instanceof ParentNodeConstructor
                || part instanceof SimpleNodeConstructor
                || part instanceof CopyOf
                || callsUnknown(part)
                || ((part instanceof FunctionCall || part instanceof PlannedExpression)
                        && !part.hasSpecialProperty(StaticProperty.NO_NODES_NEWLY_CREATED));
    }

    private static boolean roams(Expression part) {
        if (part instanceof AxisExpression step) {
            Direction axis = Expressions.direction(step);
            return axis == null || axis.downward() == null;
        }
        return part instanceof QueryRoot
                || part instanceof RootExpression
                || part instanceof PlannedExpression
                || part instanceof UserFunctionCall
                || (part instanceof StaticFunctionCall && !(part instanceof SystemFunctionCall))
                || callsUnknown(part)
                || (part instanceof GlobalVariableReference global
                        && global.getBinding() instanceof GlobalVariable variable
                        && variable.getBody() != null
                        && !(variable.getBody() instanceof Literal))
                || (part instanceof SystemFunctionCall call
                        && ROAMING.contains(call.getFunctionName().getLocalPart()));
    }

    /** Whether it may call a function item other than a map or an array. */
    private static boolean callsUnknown(Expression part) {
        ItemType type = part.getItemType();
        return part instanceof DynamicFunctionCall
                || (type instanceof FunctionItemType function
                        && !function.isMapType()
                        && !function.isArrayType()
                        && !(type instanceof ErrorType));
    }

    @Override
    public Caller open(Controller controller) {
        PullEvaluator pull = evaluator();
        XPathContextMajor context = controller.newXPathContext();
        context.openStackFrame(frameSize);
        ManualIterator focus = new ManualIterator();
        context.setCurrentIterator(Arrays.stream(slots).anyMatch(slot -> slot < NOWHERE) ? focus : null);
        return arguments -> {
            for (int at = 0; at < slots.length; at++) {
                GroundedValue value = arguments[at];
                switch (slots[at]) {
                    case NOWHERE -> {}
                    case CONTEXT_ITEM -> focus.setContextItem(value.head());
                    case POSITION -> focus.setPosition((int) ((Int64Value) value).longValue());
                    case SIZE -> focus.setLengthFinder(() -> (int) ((Int64Value) value).longValue());
                    default -> context.setLocalVariable(slots[at], value);
                }
            }
            return pull.iterate(context);
        };
    }

    private synchronized PullEvaluator evaluator() {
        if (evaluator == null) {
            evaluator = Expressions.runnable(expression).makeElaborator().elaborateForPull();
        }
        return evaluator;
    }

    @Override
    public boolean createsNodes() {
        return creates;
    }

    @Override
    public boolean roams() {
        return roams;
    }

    @Override
    public boolean givesNodes() {
        return givesNodes;
    }

    @Override
    public String name() {
        if (expression instanceof SystemFunctionCall call) {
            NamespaceUri uri = call.getFunctionName().getNamespaceUri();
            String prefix = Sandbox.PREFIXES.entrySet().stream()
                    .filter(binding -> binding.getValue().equals(uri) && !uri.equals(NamespaceUri.FN))
                    .map(binding -> binding.getKey() + ":")
                    .findAny()
                    .orElse("");
            return prefix + call.getFunctionName().getLocalPart() + "()";
        } else if (expression instanceof FunctionCall call && call.getFunctionName() != null) {
            return call.getFunctionName().getDisplayName() + "()";
        }
        if (expression instanceof GuardCheck) {
            return "range";
        } else if (expression instanceof AtomicSequenceConverter converter) {
            return "convert to " + converter.getRequiredItemType();
        }
        return expression instanceof BinaryExpression binary
                ? Token.tokens[binary.getOperator()]
                : expression.getExpressionName();
    }

    @Override
    public String errorCode() {
        if (expression instanceof SystemFunctionCall call && call.getTargetFunction() instanceof TreatFn check) {
            return check.getErrorCodeForTypeErrors();
        }
        return expression instanceof CardinalityChecker count
                ? count.getRoleLocator().getErrorCode()
                : expression instanceof ItemChecker type
                        ? type.getRoleLocator().getErrorCode()
                        : expression instanceof SingletonAtomizer one
                                ? one.getRole().getErrorCode()
                                : "XPTY0004";
    }

    @Override
    public Location location() {
        return expression.getLocation();
    }

    @Override
    public String describe(List<String> arguments) {
        if (expression instanceof ArithmeticExpression arithmetic && arguments.size() == 2) {
            return "(" + String.join(" " + Token.tokens[arithmetic.getOperator()] + " ", arguments) + ")";
        } else if (expression instanceof GlobalVariableReference global) {
            return "$" + global.getDisplayName();
        }
        String name = expression instanceof FunctionCall call && call.getFunctionName() != null
                ? call.getFunctionName().getLocalPart()
                : expression.getExpressionName();
        return name + "(" + String.join(", ", arguments) + ")";
    }
}
