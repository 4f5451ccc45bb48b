package io.sapwood.engine.plan;

import io.sapwood.engine.pattern.Axis;
import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.pattern.PathPattern;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.Binding;
import net.sf.saxon.expr.BooleanExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.HomogeneityChecker;
import net.sf.saxon.expr.Literal;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.RootExpression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.StaticFunctionCall;
import net.sf.saxon.expr.StaticProperty;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.VariableReference;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.ForClause;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.flwor.WhereClause;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.functions.hof.FunctionLiteral;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/**
 * Derives a {@link Footprint} by evaluating a parsed query over patterns instead of nodes.
 *
 * <p>Nodes that go where they cannot be followed, such as into a function, count with their whole subtrees. Whatever is
 * done with them later is thereby covered, so long as it does not leave those subtrees. A query that might has no patterns.
 */
final class FootprintFinder {
    private static final int MAX_PATTERNS = 256;
    private static final Set<PathPattern> ROOT = Set.of(PathPattern.EMPTY);

    /** These look at a node itself, and not into it. */
    private static final Set<String> SHALLOW =
            Set.of("count", "exists", "empty", "not", "boolean", "name", "local-name", "node-name", "position", "last");

    private static final Set<String> OPENING = Set.of("doc", "collection", "doc-available", "uri-collection");
    private static final Set<String> LEAVING =
            Set.of("root", "path", "id", "idref", "element-with-id", "lang", "base-uri", "function-lookup", "search");

    private final Set<PathPattern> patterns = new HashSet<>();
    private final IdentityHashMap<Binding, Set<PathPattern>> variables = new IdentityHashMap<>();
    private final List<Expression> outermost = new ArrayList<>();
    private boolean unbounded;

    /** How many times the query turns to the documents. */
    private int starts;

    private @Nullable IndexedPath firstPath;
    private Footprint.@Nullable Anchor anchor;

    /** Takes each outermost expression in turn, as the {@link PathRewriter} has left it. */
    void add(Expression expression, boolean comparesCodePoints) {
        outermost.add(expression);
        whole(reach(expression, null));
        anchor = firstPath == null ? null : Anchors.of(firstPath, outermost, comparesCodePoints);
    }

    Footprint footprint() {
        return unbounded ? new Footprint(null, null) : new Footprint(Set.copyOf(patterns), starts == 1 ? anchor : null);
    }

    /**
     * The patterns of the expression's stored nodes, other than those that are covered already.
     *
     * @param focus likewise for the context item; null where it is the query's own
     */
    private Set<PathPattern> reach(Expression expression, @Nullable Set<PathPattern> focus) {
        if (expression instanceof IndexedPath path) {
            firstPath = path.base() instanceof Documents ? path : firstPath;
            return step(reach(path.base(), focus), path.pattern());
        } else if (expression instanceof Documents || expression instanceof RootExpression) {
            return start();
        } else if (expression instanceof ContextItemExpression) {
            return focus == null ? start() : focus;
        } else if (expression instanceof AxisExpression axis) {
            return axis(axis, focus == null ? start() : focus);
        } else if (expression instanceof SlashExpression slash) {
            return reach(slash.getStep(), reach(slash.getStart(), focus));
        } else if (expression instanceof FilterExpression filter) {
            Set<PathPattern> base = reach(filter.getBase(), focus);
            reach(filter.getFilter(), base);
            return base;
        } else if (expression instanceof HomogeneityChecker checker) {
            return reach(checker.getBaseExpression(), focus);
        } else if (expression instanceof VariableReference reference) {
            return variables.getOrDefault(reference.getBinding(), Set.of());
        } else if (expression instanceof FLWORExpression flwor) {
            flwor.getClauseList().forEach(clause -> clause(clause, focus));
            return reach(flwor.getReturnClause(), focus);
        }
        return other(expression, focus);
    }

    private Set<PathPattern> other(Expression expression, @Nullable Set<PathPattern> focus) {
        String function = expression instanceof SystemFunctionCall call
                ? call.getFunctionName().getLocalPart()
                : "";
        unbounded |= LEAVING.contains(function)
                || expression instanceof FunctionLiteral
                || (expression instanceof StaticFunctionCall && function.isEmpty())
                || (expression instanceof Literal literal
                        && !literal.getItemType().isPlainType()
                        && !Literal.isEmptySequence(literal));
        boolean shallow = SHALLOW.contains(function) || expression instanceof BooleanExpression;
        for (Operand operand : expression.operands()) {
            Set<PathPattern> nodes = reach(operand.getChildExpression(), operand.hasSameFocus() ? focus : Set.of());
            if (!shallow) {
                whole(nodes);
            }
        }
        if (!shallow
                && !function.isEmpty()
                && (expression.getIntrinsicDependencies() & StaticProperty.DEPENDS_ON_FOCUS) != 0) {
            whole(focus == null ? start() : focus);
        }
        UserFunction inline = Expressions.inlineFunction(expression);
        if (inline != null) {
            whole(reach(inline.getBody(), null));
        }
        return OPENING.contains(function) ? start() : Set.of();
    }

    private void clause(Clause clause, @Nullable Set<PathPattern> focus) {
        if (clause instanceof ForClause each) {
            variables.put(each.getRangeVariable(), reach(each.getSequence(), focus));
        } else if (clause instanceof LetClause let) {
            // Where such a variable is used, the rewriter has put the documents in its place.
            boolean inlined = let.getSequence() instanceof Documents && PathRewriter.inlines(let);
            variables.put(let.getRangeVariable(), inlined ? ROOT : reach(let.getSequence(), focus));
        } else if (clause instanceof WhereClause where) {
            reach(where.getPredicate(), focus);
        } else {
            try {
                clause.processOperands(operand -> whole(reach(operand.getChildExpression(), focus)));
            } catch (XPathException e) {
                throw new UncheckedXPathException(e);
            }
        }
    }

    private Set<PathPattern> axis(AxisExpression axis, Set<PathPattern> focus) {
        PathPattern.Step step = Expressions.step(axis);
        unbounded |= step == null && axis.getAxis() != AxisInfo.SELF;
        return step == null ? focus : step(focus, new PathPattern(List.of(step)));
    }

    private Set<PathPattern> start() {
        starts++;
        return ROOT;
    }

    private Set<PathPattern> step(Set<PathPattern> from, PathPattern steps) {
        Set<PathPattern> reached =
                from.stream().map(start -> Expressions.concat(start, steps)).collect(Collectors.toSet());
        patterns.addAll(reached);
        unbounded |= patterns.size() > MAX_PATTERNS;
        return reached;
    }

    private void whole(Set<PathPattern> nodes) {
        for (PathPattern node : nodes) {
            PathPattern subtree = node.then(Axis.DESCENDANT_OR_SELF, NodeTest.ANY);
            patterns.addAll(List.of(node, subtree, subtree.then(Axis.ATTRIBUTE, NodeTest.ANY)));
        }
    }
}
