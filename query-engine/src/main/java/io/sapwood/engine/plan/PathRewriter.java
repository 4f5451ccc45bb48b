package io.sapwood.engine.plan;

import io.sapwood.engine.guard.Guard;
import io.sapwood.engine.tree.Forest;
import io.sapwood.engine.tree.StoredTree;
import java.util.IdentityHashMap;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.Binding;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.HomogeneityChecker;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.Operand;
import net.sf.saxon.expr.RootExpression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.SystemFunctionCall;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.flwor.TupleExpression;
import net.sf.saxon.expr.instruct.UserFunction;
import net.sf.saxon.expr.parser.RebindingMap;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.trans.UncheckedXPathException;
import net.sf.saxon.trans.XPathException;
import net.sf.saxon.value.SequenceType;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites an expression as it was parsed, before Saxon's optimiser gives its paths other shapes.
 *
 * <pre>{@code
 * /, collection(), doc('a')     =>  Documents, also in place of a variable that is bound to them
 * X/a//b                        =>  IndexedPath(X, a//b)
 * X/a[p]                        =>  IndexedPath(X, a)[p], unless p may depend on position
 * X/a[2]                        =>  X/IndexedPath(., a)[2]
 * }</pre>
 *
 * <p>Without indexes, only a leading {@code /} is replaced, as that is what gives it its meaning in a collection.
 */
final class PathRewriter {
    private final Forest forest;
    private final boolean indexes;
    private final boolean explained;
    private final IdentityHashMap<Binding, Documents> bound = new IdentityHashMap<>();

    private @Nullable Documents everyDocument;

    PathRewriter(Forest forest, boolean indexes, boolean explained) {
        this.forest = forest;
        this.indexes = indexes;
        this.explained = explained;
    }

    /** What a leading {@code /} is where nothing in the query has set the focus. */
    Documents outermostRoot() {
        return forest.context() != null ? documents(forest.context()) : everyDocument();
    }

    /** @param root what a leading {@code /} is in the expression's focus, or null if that is only known when it runs */
    Expression rewrite(Expression expression, @Nullable Documents root) {
        Guard.check();
        Documents documents = expression instanceof RootExpression ? root : indexes ? named(expression) : null;
        if (documents != null) {
            return Expressions.placed(documents.copy(new RebindingMap()), expression);
        }
        if (indexes && expression instanceof SlashExpression slash) {
            return Expressions.placed(attach(rewrite(slash.getStart(), root), slash.getStep()), slash);
        }
        if (indexes && expression instanceof AxisExpression axis && isDeep(axis)) {
            return path(Expressions.placed(new ContextItemExpression(), axis), axis);
        }
        if (expression instanceof FLWORExpression flwor) {
            rewriteClauses(flwor, root);
        } else if (expression instanceof FilterExpression filter) {
            filter.setBase(rewrite(filter.getBase(), root));
            filter.setFilter(rewrite(filter.getFilter(), rootOf(filter.getBase())));
        } else if (!(expression instanceof TupleExpression)) {
            expression.operands().forEach(operand -> rewrite(operand, root));
        }
        UserFunction function = Expressions.inlineFunction(expression);
        if (function != null) {
            function.setBody(rewrite(function.getBody(), outermostRoot()));
        }
        return expression instanceof HomogeneityChecker sorter
                        && unfiltered(sorter.getBaseExpression()) instanceof IndexedPath
                ? sorter.getBaseExpression()
                : expression;
    }

    private void rewrite(Operand operand, @Nullable Documents root) {
        operand.setChildExpression(rewrite(operand.getChildExpression(), operand.hasSameFocus() ? root : null));
    }

    private void rewriteClauses(FLWORExpression flwor, @Nullable Documents root) {
        for (Clause clause : flwor.getClauseList()) {
            try {
                clause.processOperands(operand -> rewrite(operand, root));
            } catch (XPathException e) {
                throw new UncheckedXPathException(e);
            }
            if (clause instanceof LetClause let && let.getSequence() instanceof Documents documents && inlines(let)) {
                bound.put(let.getRangeVariable(), documents);
            }
        }
        rewrite(flwor.returnClauseOp, root);
    }

    /** Whether the uses of a variable that is bound to documents are replaced by those. */
    static boolean inlines(LetClause let) {
        return let.getRangeVariable().getRequiredType().equals(SequenceType.ANY_SEQUENCE);
    }

    /** {@code start/step}, where the start has been rewritten and the step has not. */
    private Expression attach(Expression start, Expression step) {
        if (step instanceof SlashExpression two && two.getStart() instanceof AxisExpression) {
            return attach(attach(start, two.getStart()), two.getStep());
        }
        Documents root = rootOf(start);
        // One attribute of a node is found as quickly by looking.
        if (!(unfiltered(step) instanceof AxisExpression axis)
                || Expressions.step(axis) == null
                || (axis.getAxis() == AxisInfo.ATTRIBUTE && !(unfiltered(start) instanceof IndexedPath))) {
            return Expressions.placed(new SlashExpression(start, rewrite(step, root)), step);
        }
        boolean positional = false;
        for (Expression rest = step; rest instanceof FilterExpression filter; rest = filter.getBase()) {
            positional |= Expressions.mayBePositional(filter.getFilter());
        }
        if (!positional) {
            return refilter(step, path(start, axis), root);
        }
        Expression each = path(Expressions.placed(new ContextItemExpression(), axis), axis);
        return Expressions.placed(new SlashExpression(start, refilter(step, each, root)), step);
    }

    /** The predicates of a step, on another base. */
    private Expression refilter(Expression step, Expression base, @Nullable Documents root) {
        if (!(step instanceof FilterExpression filter)) {
            return base;
        }
        filter.setBase(refilter(filter.getBase(), base, root));
        filter.setFilter(rewrite(filter.getFilter(), root));
        return filter;
    }

    private IndexedPath path(Expression start, AxisExpression step) {
        return Expressions.placed(IndexedPath.of(forest, explained, start, step), step);
    }

    private @Nullable Documents named(Expression expression) {
        if (expression instanceof LocalVariableReference reference) {
            return bound.get(reference.getBinding());
        }
        if (expression instanceof SystemFunctionCall call
                && call.getFunctionName().hasURI(NamespaceUri.FN)) {
            String name = call.getFunctionName().getLocalPart();
            if (name.equals("collection") && call.getArity() == 0) {
                return everyDocument();
            }
            StoredTree tree = name.equals("doc") && call.getArg(0) instanceof StringLiteral literal
                    ? forest.find(literal.stringify())
                    : null;
            return tree == null ? null : documents(tree);
        }
        return null;
    }

    /** The document that all of an expression's nodes are known to lie in. */
    private @Nullable Documents rootOf(Expression expression) {
        Expression start = unfiltered(expression);
        if (start instanceof IndexedPath path) {
            return rootOf(path.base());
        }
        return indexes && start instanceof Documents documents && documents.only() != null ? documents : null;
    }

    private Documents everyDocument() {
        if (everyDocument == null) {
            everyDocument = documents(indexes && !forest.isStanding() ? forest.sole() : null);
        }
        return everyDocument;
    }

    private Documents documents(@Nullable StoredTree only) {
        return new Documents(forest, explained, only);
    }

    private static boolean isDeep(AxisExpression step) {
        return step.getAxis() == AxisInfo.DESCENDANT && Expressions.step(step) != null;
    }

    private static Expression unfiltered(Expression expression) {
        return expression instanceof FilterExpression filter ? unfiltered(filter.getBase()) : expression;
    }
}
