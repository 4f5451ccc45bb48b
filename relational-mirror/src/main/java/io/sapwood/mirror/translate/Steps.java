package io.sapwood.mirror.translate;

import io.sapwood.engine.plan.Direction;
import io.sapwood.engine.plan.Plan;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.PathTable.Kind;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.translate.Atom.Stored;
import io.sapwood.mirror.translate.SqlNodes.Anywhere;
import io.sapwood.mirror.translate.SqlNodes.Joined;
import io.sapwood.mirror.translate.SqlNodes.Related;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import net.sf.saxon.trans.XPathException;

/** Translates paths, and all else that gives a set of stored nodes, into the tables and conditions of a statement. */
final class Steps {
    private final SqlContext context;

    Steps(SqlContext context) {
        this.context = context;
    }

    /** Whether a plan gives distinct nodes in document order by its very kind. */
    static boolean givesSet(Plan plan) {
        return plan instanceof Plan.Step
                || plan instanceof Plan.InOrder
                || plan instanceof Plan.Combine
                || plan instanceof Plan.Root
                || Roots.isNamed(plan);
    }

    /** The plan's nodes, once each and in document order. */
    Joined joined(Plan plan, SqlScope scope, Select select) throws XPathException {
        return join(nodes(plan, scope, select), select);
    }

    private SqlNodes nodes(Plan given, SqlScope around, Select select) throws XPathException {
        SqlScope.Scoped entered = context.enter(given, around);
        Plan plan = entered.plan();
        SqlScope scope = entered.scope();
        if (plan instanceof Plan.Step step) {
            return step(nodes(step.input(), scope, select), step, select);
        } else if (plan instanceof Plan.InOrder ordered) {
            return nodes(ordered.input(), scope, select);
        } else if (plan instanceof Plan.Root root) {
            return context.roots.of(joined(root.input(), scope, select).row());
        } else if (plan instanceof Plan.Combine combine) {
            return combine(combine, scope, select);
        }
        return Roots.isNamed(plan)
                ? context.roots.named(plan, scope)
                : union(context.sequences.items(plan, scope, select), select);
    }

    private SqlNodes combine(Plan.Combine combine, SqlScope scope, Select select) throws XPathException {
        if (combine.operator() == Plan.SetOperator.UNION) {
            return nodes(new Plan.Concat(List.of(combine.left(), combine.right())), scope, select);
        }
        Joined left = joined(combine.left(), scope, select);
        Sql shared = isAmong(left.row(), context.sequences.items(combine.right(), scope, select));
        select.where(combine.operator() == Plan.SetOperator.INTERSECT ? shared : Sql.of("not %s", shared));
        return left;
    }

    /** The nodes of all parts, once each and in document order, however they came. */
    Joined union(List<SqlItems> parts, Select select) throws XPathException {
        Set<Integer> paths = new TreeSet<>();
        for (SqlItems part : parts) {
            paths.addAll(node(part).paths());
        }
        if (parts.size() == 1) {
            NodeAlias row = node(parts.get(0));
            Order order = parts.get(0).order();
            select.and(parts.get(0).select());
            return new Joined(row, order.isDocumentOrderOf(row) ? order : sorted(row, order, true));
        }
        NodeAlias row = context.join(select, paths);
        select.where(isAmong(row, parts));
        return new Joined(row, Order.of(row, context.roots.folder("").manyDocuments()));
    }

    private Sql isAmong(NodeAlias row, List<SqlItems> parts) throws XPathException {
        for (SqlItems part : parts) {
            part.select().where(node(part).is(row));
        }
        return SqlItems.exist(parts);
    }

    static NodeAlias node(SqlItems part) throws XPathException {
        if (part.atom() instanceof Atom.Constructed) {
            throw Refusals.of("a path from a constructed node");
        } else if (!part.atom().isNode()) {
            throw new XPathException("A node is needed here, and the query gives an atomic value.", "XPTY0019");
        }
        return ((Stored) part.atom()).row();
    }

    private SqlNodes step(SqlNodes start, Plan.Step step, Select select) {
        Direction axis = step.axis();
        Set<Integer> paths = context.summary.step(start.paths(), axis, step.test());
        if (axis == Direction.SELF
                || (axis == Direction.DESCENDANT_OR_SELF && !context.summary.any(start.paths(), Kind::isParent))) {
            return narrowed(start, paths, select);
        }
        if (axis.downward() != null && start instanceof Anywhere anywhere) {
            return new Anywhere(paths, anywhere.documents(), anywhere.manyDocuments());
        }
        if (axis.downward() != null && start instanceof Related related && settlesSteps(related)) {
            boolean keepsSelf = related.axis().includesSelf() && axis.includesSelf();
            return new Related(related.from(), keepsSelf ? Direction.DESCENDANT_OR_SELF : Direction.DESCENDANT, paths);
        }
        return new Related(join(start, select), axis, paths);
    }

    /**
     * Whether a node below the joined one is reached by a further step exactly if it lies on the right path. That is so
     * if its path tells which of its ancestors the joined one is, or if the steps so far have left out nothing.
     */
    private boolean settlesSteps(Related related) {
        Set<Integer> from = related.from().paths();
        // With no index to lead it, DuckDB orders a few joins on parents far better than one on a range.
        boolean ranged = related.axis().isDeep() || context.dialect() != Dialect.DUCKDB;
        return ranged
                && related.axis().downward() != null
                && (!context.summary.nest(from)
                        || (related.axis() == Direction.DESCENDANT_OR_SELF
                                && related.paths().containsAll(from)
                                && related.paths()
                                        .containsAll(
                                                context.summary.only(context.summary.below(from), Kind::isParent))));
    }

    private static SqlNodes narrowed(SqlNodes nodes, Set<Integer> paths, Select select) {
        if (nodes instanceof Anywhere anywhere) {
            return new Anywhere(paths, anywhere.documents(), anywhere.manyDocuments());
        } else if (nodes instanceof Related related) {
            return new Related(related.from(), related.axis(), paths);
        }
        Joined joined = (Joined) nodes;
        if (!paths.equals(joined.paths())) {
            select.where(Sql.among(joined.row().path(), paths));
        }
        return joined;
    }

    private Joined join(SqlNodes nodes, Select select) {
        if (nodes instanceof Joined joined) {
            return joined;
        }
        NodeAlias row = context.join(select, nodes.paths());
        if (nodes instanceof Anywhere anywhere) {
            if (anywhere.documents() != null) {
                select.where(Sql.of("%s %s", row.document(), anywhere.documents()));
            }
            return new Joined(row, Order.of(row, anywhere.manyDocuments()));
        }
        Related related = (Related) nodes;
        Direction axis = related.axis();
        NodeAlias from = related.from().row();
        select.where(reaches(from, axis, row));
        Order before = related.from().order();
        boolean overlap = axis.downward() == null || (axis.isDeep() && context.summary.nest(from.paths()));
        Order order = before.isSingle() && leadsToOne(related) ? before : before.then(Order.of(row, false));
        return new Joined(row, sorted(row, order, before.repeats() || (overlap && !before.isSingle())));
    }

    private Sql reaches(NodeAlias from, Direction axis, NodeAlias to) {
        Sql together = Sql.of("%s = %s", to.document(), from.document());
        Sql later = Sql.of("%s and %s > %s", together, to.start(), from.end());
        Sql earlier = Sql.of("%s and %s < %s", together, to.end(), from.start());
        return switch (axis) {
            case SELF -> to.is(from);
            case CHILD, ATTRIBUTE -> Sql.of("%s and %s = %s", together, to.parent(), from.id());
            case PARENT -> Sql.of("%s and %s = %s", together, to.id(), from.parent());
            case DESCENDANT, DESCENDANT_OR_SELF -> to.isWithin(from, axis.includesSelf(), context.dialect());
            case ANCESTOR, ANCESTOR_OR_SELF -> from.isWithin(to, axis.includesSelf(), context.dialect());
            case FOLLOWING_SIBLING -> Sql.of("%s and %s = %s", later, to.parent(), from.parent());
            case PRECEDING_SIBLING -> Sql.of("%s and %s = %s", earlier, to.parent(), from.parent());
            case FOLLOWING -> later;
            case PRECEDING -> earlier;
        };
    }

    /** A node has one parent, one attribute of a name, and one text if it has no other children. */
    private boolean leadsToOne(Related related) {
        Summary summary = context.summary;
        Set<Integer> paths = related.paths();
        return related.axis() == Direction.PARENT
                || paths.isEmpty()
                || (related.axis() == Direction.ATTRIBUTE
                        && summary.parents(paths).size() == paths.size())
                || (related.axis() == Direction.CHILD && summary.areSimple(summary.parents(paths)));
    }

    /** The document order of a row's nodes, which were reached in another. */
    private static Order sorted(NodeAlias row, Order reached, boolean repeats) {
        return reached.isSingle()
                ? Order.SINGLE.repeating(reached.repeats())
                : Order.of(row, reached.spansDocuments()).repeating(repeats);
    }
}
