package io.sapwood.engine.plan;

import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.engine.tree.StoredTree;
import java.util.List;
import net.sf.saxon.expr.AndExpression;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.GeneralComparison;
import net.sf.saxon.expr.HomogeneityChecker;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.StringLiteral;
import net.sf.saxon.expr.parser.Token;
import org.jspecify.annotations.Nullable;

/**
 * Recognises what a parsed query does with the one path that it starts from.
 *
 * <pre>{@code  /site/people/person[@id = 'p9']/name  =>  anchor site/people/person, key @id = 'p9', separable}</pre>
 */
final class Anchors {
    private Anchors() {}

    static Footprint.Anchor of(IndexedPath start, List<Expression> outermost, boolean comparesCodePoints) {
        StoredTree only = ((Documents) start.base()).only();
        Footprint.Key key = comparesCodePoints
                        && start.getParentExpression() instanceof FilterExpression filter
                        && start.isIdentical(filter.getBase())
                ? key(start.pattern(), filter.getFilter())
                : null;
        return new Footprint.Anchor(
                start.pattern(),
                only == null ? null : only.document().name(),
                key,
                outermost.size() == 1 && isSeparable(outermost.get(0)));
    }

    /** A predicate that also uses positions would make the nodes that fail the test matter. */
    private static Footprint.@Nullable Key key(PathPattern anchor, Expression predicate) {
        if (Expressions.mayBePositional(predicate)) {
            return null;
        }
        if (predicate instanceof AndExpression both) {
            Footprint.Key left = key(anchor, both.getLhsExpression());
            return left != null ? left : key(anchor, both.getRhsExpression());
        }
        if (predicate instanceof GeneralComparison comparison
                && comparison.getOperator() == Token.EQUALS
                && comparison.getRhsExpression() instanceof StringLiteral value) {
            PathPattern steps = steps(comparison.getLhsExpression());
            return steps == null ? null : new Footprint.Key(Expressions.concat(anchor, steps), value.stringify());
        }
        return null;
    }

    /** The pattern that a relative path without predicates is, or null. */
    private static @Nullable PathPattern steps(Expression expression) {
        if (expression instanceof ContextItemExpression) {
            return PathPattern.EMPTY;
        } else if (expression instanceof AxisExpression axis) {
            PathPattern.Step step = Expressions.step(axis);
            return step == null ? null : new PathPattern(List.of(step));
        } else if (expression instanceof HomogeneityChecker checker) {
            return steps(checker.getBaseExpression());
        } else if (expression instanceof IndexedPath path) {
            return concat(steps(path.base()), path.pattern());
        }
        return expression instanceof SlashExpression slash
                ? concat(steps(slash.getStart()), steps(slash.getStep()))
                : null;
    }

    private static @Nullable PathPattern concat(@Nullable PathPattern first, @Nullable PathPattern second) {
        return first == null || second == null ? null : Expressions.concat(first, second);
    }

    private static boolean isSeparable(Expression expression) {
        if (expression instanceof IndexedPath path) {
            return path.base() instanceof Documents || isSeparable(path.base());
        } else if (expression instanceof FilterExpression filter) {
            return !Expressions.mayBePositional(filter.getFilter()) && isSeparable(filter.getBase());
        } else if (expression instanceof HomogeneityChecker checker) {
            return isSeparable(checker.getBaseExpression());
        }
        return expression instanceof SlashExpression slash
                && isSeparable(slash.getStart())
                && selectsBelow(slash.getStep());
    }

    /** Whether the expression gives only nodes of its context node's subtree, whatever that node's position. */
    private static boolean selectsBelow(Expression expression) {
        if (expression instanceof IndexedPath path) {
            return selectsBelow(path.base());
        } else if (expression instanceof FilterExpression filter) {
            return selectsBelow(filter.getBase());
        }
        return steps(expression) != null;
    }
}
