package io.sapwood.mirror.translate;

import static java.util.Objects.requireNonNull;

import io.sapwood.mirror.table.Paths;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Nodes.Anywhere;
import io.sapwood.mirror.translate.Nodes.Joined;
import io.sapwood.mirror.translate.Nodes.Related;
import io.sapwood.mirror.translate.Nodes.Relation;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import net.sf.saxon.expr.AxisExpression;
import net.sf.saxon.expr.ContextItemExpression;
import net.sf.saxon.expr.Expression;
import net.sf.saxon.expr.FilterExpression;
import net.sf.saxon.expr.LocalVariableReference;
import net.sf.saxon.expr.RootExpression;
import net.sf.saxon.expr.SlashExpression;
import net.sf.saxon.expr.flwor.Clause;
import net.sf.saxon.expr.flwor.FLWORExpression;
import net.sf.saxon.expr.flwor.ForClause;
import net.sf.saxon.expr.flwor.LetClause;
import net.sf.saxon.expr.flwor.WhereClause;
import net.sf.saxon.om.AxisInfo;
import net.sf.saxon.trans.XPathException;
import org.jspecify.annotations.Nullable;

/** Translates paths, and all else that gives stored nodes, into the tables and conditions of a statement. */
final class Steps {
    private final Context context;

    /** The turns of a loop, in each of which the body is evaluated in the scope. */
    record Tuples(Expression body, Scope scope, Order order) {}

    Steps(Context context) {
        this.context = context;
    }

    Joined joined(Expression expression, Scope scope, Select select) throws XPathException {
        return join(nodes(expression, scope, select), select);
    }

    /** Translates all but the body of a FLWOR, or all but the last step of a path. */
    Tuples tuples(Expression loop, Scope outer, Select select) throws XPathException {
        if (loop instanceof SlashExpression path) {
            Joined start = joined(path.getStart(), outer, select);
            return new Tuples(path.getStep(), outer.focusedOn(start.row()), start.order());
        }
        FLWORExpression flwor = (FLWORExpression) loop;
        Scope scope = outer;
        Order order = Order.SINGLE;
        for (Clause clause : flwor.getClauseList()) {
            if (clause instanceof ForClause each) {
                Joined nodes = joined(each.getSequence(), scope, select);
                scope = scope.with(each.getRangeVariable(), nodes.row());
                order = order.then(nodes.order());
            } else if (clause instanceof LetClause let) {
                scope = scope.with(let);
            } else {
                select.where(context.conditions.of(((WhereClause) clause).getPredicate(), scope, select));
            }
        }
        return new Tuples(flwor.getReturnClause(), scope, order);
    }

    private Nodes nodes(Expression given, Scope around, Select select) throws XPathException {
        Scope.Scoped entered = context.enter(given, around);
        Expression expression = entered.expression();
        Scope scope = entered.scope();
        Row focus = scope.focus();
        if (!scope.givesNodes(expression)) {
            throw Grammar.refuse("a path, predicate or for over anything but one sequence of stored nodes", expression);
        } else if (expression instanceof LocalVariableReference variable) {
            return new Joined(requireNonNull(scope.rows().get(variable.getBinding())), Order.SINGLE);
        } else if (expression instanceof RootExpression) {
            return focus == null ? Roots.outermost(context) : Roots.of(context, focus);
        } else if (expression instanceof ContextItemExpression) {
            return focus(scope, expression);
        } else if (expression instanceof AxisExpression step) {
            return step(focus(scope, expression), step, select);
        } else if (expression instanceof SlashExpression path) {
            return path(inDocumentOrder(nodes(path.getStart(), scope, select)), path.getStep(), scope, select);
        } else if (expression instanceof FilterExpression filter) {
            return filter(filter, scope, select);
        } else if (expression instanceof FLWORExpression) {
            Tuples tuples = tuples(expression, scope, select);
            Joined result = joined(tuples.body(), tuples.scope(), select);
            return new Joined(result.row(), tuples.order().then(result.order()));
        }
        return Grammar.isSearch(expression)
                ? new WordSearch(context, expression, scope).join(select)
                : Roots.named(context, expression, scope);
    }

    private Nodes focus(Scope scope, Expression where) throws XPathException {
        Row focus = scope.focus();
        if (focus == null && context.target.document() == null) {
            throw Context.error("XPDY0002", "The context item is absent", where);
        }
        return focus == null ? Roots.outermost(context) : new Joined(focus, Order.SINGLE);
    }

    /** {@code start/step}, where the start is in document order. */
    private Nodes path(Nodes start, Expression given, Scope scope, Select select) throws XPathException {
        Expression step = Grammar.bare(given);
        if (step instanceof AxisExpression axis) {
            return step(start, axis, select);
        }
        if (step instanceof FilterExpression filter
                && Positions.of(context, filter.getFilter(), scope).isEmpty()) {
            return where(path(start, filter.getBase(), scope, select), filter.getFilter(), scope, select);
        }
        AxisExpression downward = childStep(step);
        Joined from = join(downward == null ? start : withChildren(start, downward), select);
        Joined each = joined(step, scope.focusedOn(from.row()), select);
        Order both = from.order().then(each.order());
        boolean distinct =
                downward != null || (from.order().isSingle() && each.order().isDocumentOrderOf(each.row()));
        return new Joined(each.row(), sorted(each.row(), both, both.repeats() || !distinct));
    }

    private Nodes step(Nodes start, AxisExpression step, Select select) {
        Set<Integer> paths = context.summary.step(start.paths(), step);
        int axis = step.getAxis();
        boolean staysPut = axis == AxisInfo.SELF
                || (axis == AxisInfo.DESCENDANT_OR_SELF && !context.summary.any(start.paths(), Paths.Kind::isParent));
        if (staysPut) {
            return narrowed(start, paths, select);
        }
        if (axis != AxisInfo.PARENT && start instanceof Anywhere anywhere) {
            return new Anywhere(paths, anywhere.documents(), anywhere.manyDocuments());
        }
        if (axis != AxisInfo.PARENT && start instanceof Related related && settlesSteps(related)) {
            boolean keepsSelf = related.relation() == Relation.SELF_OR_BELOW && axis == AxisInfo.DESCENDANT_OR_SELF;
            return new Related(related.from(), keepsSelf ? Relation.SELF_OR_BELOW : Relation.BELOW, paths);
        }
        Relation relation = switch (axis) {
            case AxisInfo.PARENT -> Relation.PARENT;
            case AxisInfo.DESCENDANT -> Relation.BELOW;
            case AxisInfo.DESCENDANT_OR_SELF -> Relation.SELF_OR_BELOW;
            default -> Relation.CHILD;
        };
        return new Related(join(start, select), relation, paths);
    }

    /**
     * Whether a node below the joined one is reached by a further step exactly if it lies on the right path. That is so
     * if its path tells which of its ancestors the joined one is, or if the steps so far have left out nothing.
     */
    private boolean settlesSteps(Related related) {
        Set<Integer> from = related.from().paths();
        return related.relation() != Relation.PARENT
                && (!context.summary.nest(from)
                        || (related.relation() == Relation.SELF_OR_BELOW
                                && related.paths().containsAll(from)
                                && related.paths()
                                        .containsAll(context.summary.only(
                                                context.summary.below(from), Paths.Kind::isParent))));
    }

    /** Spares the nodes that can have no such child a subquery each. */
    private Nodes withChildren(Nodes start, AxisExpression step) {
        Set<Integer> parents = context.summary.parents(context.summary.step(start.paths(), step));
        return start instanceof Joined ? start : narrowed(start, parents, new Select());
    }

    private static Nodes narrowed(Nodes nodes, Set<Integer> paths, Select select) {
        if (nodes instanceof Anywhere anywhere) {
            return new Anywhere(paths, anywhere.documents(), anywhere.manyDocuments());
        } else if (nodes instanceof Related related) {
            return new Related(related.from(), related.relation(), paths);
        }
        Joined joined = (Joined) nodes;
        if (!paths.equals(joined.paths())) {
            select.where(Summary.among(joined.row().path(), paths));
        }
        return joined;
    }

    private Nodes filter(FilterExpression filter, Scope scope, Select select) throws XPathException {
        Optional<Positions> positions = Positions.of(context, filter.getFilter(), scope);
        if (positions.isEmpty()) {
            return where(nodes(filter.getBase(), scope, select), filter.getFilter(), scope, select);
        }
        return pick(positions.get(), filter.getBase(), scope, select);
    }

    private Nodes pick(Positions positions, Expression among, Scope scope, Select select) throws XPathException {
        if (among instanceof FilterExpression inner) {
            Optional<Positions> both =
                    Positions.of(context, inner.getFilter(), scope).flatMap(positions::after);
            if (both.isPresent()) {
                return pick(both.get(), inner.getBase(), scope, select);
            }
        }
        Select candidates = select.inner();
        Joined base = joined(among, scope, candidates);
        Joined picked = positions.pick(context, base, candidates, documentOf(among, scope), select);
        Row parent = scope.focus();
        if (parent != null && childStep(among) != null) {
            // This follows from the subquery, but lets the database join the two by an index in either order.
            select.where(Sql.of("%s = %s", picked.row().parent(), parent.id()));
        }
        return picked;
    }

    /** The document that an expression's nodes are seen at a glance to lie in. */
    private @Nullable Sql documentOf(Expression given, Scope around) throws XPathException {
        Scope.Scoped resolved = around.resolve(given);
        Expression expression = resolved.expression();
        Scope scope = resolved.scope();
        if (expression instanceof FilterExpression filter) {
            return documentOf(filter.getBase(), scope);
        } else if (expression instanceof SlashExpression path) {
            return unfiltered(path.getStep()) instanceof AxisExpression ? documentOf(path.getStart(), scope) : null;
        } else if (expression instanceof FLWORExpression || Grammar.isSearch(expression)) {
            return null;
        }
        Nodes start = expression instanceof AxisExpression
                ? focus(scope, expression)
                : nodes(expression, scope, new Select());
        if (start instanceof Anywhere anywhere) {
            return anywhere.manyDocuments() ? null : anywhere.documents();
        }
        return Sql.of("= %s", ((Joined) start).row().document());
    }

    private Joined where(Nodes nodes, Expression predicate, Scope scope, Select select) throws XPathException {
        Joined joined = join(nodes, select);
        select.where(context.conditions.ofPredicate(predicate, scope.focusedOn(joined.row()), select));
        return joined;
    }

    private Joined join(Nodes nodes, Select select) {
        if (nodes instanceof Joined joined) {
            return joined;
        }
        Row row = context.join(select, nodes.paths());
        if (nodes instanceof Anywhere anywhere) {
            if (anywhere.documents() != null) {
                select.where(Sql.of("%s %s", row.document(), anywhere.documents()));
            }
            return new Joined(row, new Order(List.of(new Order.Place(row, anywhere.manyDocuments(), null)), false));
        }
        Related related = (Related) nodes;
        Row from = related.from().row();
        Sql together = Sql.of("%s = %s", row.document(), from.document());
        select.where(
                switch (related.relation()) {
                    case CHILD -> Sql.of("%s and %s = %s", together, row.parent(), from.id());
                    case PARENT -> Sql.of("%s and %s = %s", together, row.id(), from.parent());
                    case BELOW ->
                        Sql.of(
                                "%s and %s > %s and %s < %s",
                                together, row.start(), from.start(), row.start(), from.end());
                    case SELF_OR_BELOW -> row.isWithin(from);
                });
        Order before = related.from().order();
        boolean overlap = related.relation() == Relation.PARENT
                || (related.relation() != Relation.CHILD && context.summary.nest(from.paths()));
        Order order = before.isSingle() && leadsToOne(related)
                ? before
                : before.then(new Order(List.of(new Order.Place(row, false, null)), false));
        return new Joined(row, sorted(row, order, before.repeats() || (overlap && !before.isSingle())));
    }

    /** A node has one parent, one attribute of a name, and one text if it has no other children. */
    private boolean leadsToOne(Related related) {
        Summary summary = context.summary;
        Set<Integer> paths = related.paths();
        return related.relation() == Relation.PARENT
                || paths.isEmpty()
                || (related.relation() == Relation.CHILD
                        && (summary.any(paths, Paths.Kind::inStartTag)
                                ? summary.parents(paths).size() == paths.size()
                                : summary.areSimple(summary.parents(paths))));
    }

    /** A path starts from distinct nodes in document order, however they came. */
    private static Nodes inDocumentOrder(Nodes nodes) {
        if (nodes instanceof Joined joined && !joined.order().isDocumentOrderOf(joined.row())) {
            return new Joined(joined.row(), sorted(joined.row(), joined.order(), true));
        }
        return nodes;
    }

    /** The document order of a row's nodes, which were reached in another. */
    private static Order sorted(Row row, Order reached, boolean repeats) {
        boolean manyDocuments = reached.places().stream().anyMatch(Order.Place::manyDocuments);
        return reached.isSingle() ? reached : new Order(List.of(new Order.Place(row, manyDocuments, null)), repeats);
    }

    private static @Nullable AxisExpression childStep(Expression step) {
        return unfiltered(step) instanceof AxisExpression axis
                        && (axis.getAxis() == AxisInfo.CHILD || axis.getAxis() == AxisInfo.ATTRIBUTE)
                ? axis
                : null;
    }

    private static Expression unfiltered(Expression step) {
        return Grammar.bare(step) instanceof FilterExpression filter
                ? unfiltered(filter.getBase())
                : Grammar.bare(step);
    }
}
