package io.sapwood.mirror.view;

import io.sapwood.engine.pattern.Axis;
import io.sapwood.engine.pattern.NodeTest;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.PathTable;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.table.Table;
import io.sapwood.model.node.NodeKind;
import java.util.ArrayList;
import java.util.List;

/**
 * A view as a query. It finds its paths by their names whenever it runs, so it stays right as documents bring new ones. It
 * has no parameters, and can be the definition of a view in the database.
 */
public final class ViewSql {
    private static final String ANY_URI = "(Q\\{[^}]*\\})?";
    private static final String ANY_NAME = "[^/{}]+";
    private static final Sql ROW = Sql.of("r");

    private final SqlView view;
    private final long collection;
    private final Dialect dialect;

    public ViewSql(SqlView view, long collection, Dialect dialect) {
        this.view = view;
        this.collection = collection;
        this.dialect = dialect;
    }

    public Sql query() {
        List<Sql> columns = view.columns().stream()
                .map(column -> Sql.of("%s as %s", value(column), Sql.name(column.name())))
                .toList();
        return Sql.of("select %s\nfrom sapwood.nodes r where r.path in (%s)", Sql.join(",\n", columns), rowPaths());
    }

    /** The ids of the paths that the rows lie on. */
    Sql rowPaths() {
        StringBuilder pattern = new StringBuilder();
        for (PathPattern.Step step : view.rowSteps()) {
            String uri = step.test().uri();
            String local = step.test().local();
            pattern.append(
                    step.axis() == Axis.DESCENDANT_OR_SELF
                            ? "(/" + ANY_URI + ANY_NAME + ")*"
                            : "/" + (uri == null ? ANY_URI : uri.isEmpty() ? "" : quoted("Q{" + uri + "}"))
                                    + (local == null ? ANY_NAME : quoted(local)));
        }
        return paths(List.of(Sql.of("kind = 'element' and xpath ~ %s", Sql.literal("^" + pattern + "$"))));
    }

    /** Even a column of the row itself asks for the collection's paths, so a condition on it meets no other's values. */
    private Sql value(SqlView.Column column) {
        SqlView.Route route = view.route(column);
        List<Sql> tables = new ArrayList<>();
        List<Sql> conditions = new ArrayList<>();
        Sql node = ROW;
        for (int step = 0; step < Math.max(route.ups() + route.downs().size(), 1); step++) {
            PathPattern.Step down = step < route.ups() || route.downs().isEmpty()
                    ? null
                    : route.downs().get(step - route.ups());
            Sql next = Sql.of("s%s", Sql.number(step));
            tables.add(Sql.of(
                    "%s %s",
                    (down != null && down.axis() == Axis.ATTRIBUTE ? Table.ATTRIBUTES : Table.NODES).sql(), next));
            conditions.add(Sql.of(
                    "%s.document = %s.document and %s.%s = %s.%s and %s.path in (%s)",
                    next,
                    node,
                    next,
                    down == null ? Sql.of("id") : Sql.of("parent"),
                    node,
                    step < route.ups() ? Sql.of("parent") : Sql.of("id"),
                    next,
                    paths(down == null ? List.of() : passing(down))));
            node = next;
        }
        Sql value = column.type().of(node);
        boolean mayHaveMarkup = route.downs().isEmpty()
                || route.downs().get(route.downs().size() - 1).axis() != Axis.ATTRIBUTE;
        return Sql.of(
                "(select (array_agg(%s order by %s.bucket_start))[1] from %s where %s)",
                column.type() == ColumnType.TEXT && mayHaveMarkup
                        ? Sql.of("coalesce(%s, %s, '')", value, texts(node))
                        : value,
                node,
                Sql.join(", ", tables),
                Sql.all(conditions));
    }

    /** The text of an element that has markup in it. */
    private Sql texts(Sql element) {
        Sql document = Sql.of("%s.document", element);
        Sql within = dialect.between(
                new Dialect.Spot(Sql.of("t.document"), Sql.of("t.bucket_start")),
                new Dialect.Spot(
                        document, Sql.of("case when %s.content is null then %s.bucket_start end", element, element)),
                new Dialect.Spot(document, Sql.of("%s.bucket_end", element)),
                false);
        return Sql.of(
                "(select string_agg(t.content, '' order by t.bucket_start) from sapwood.nodes t where %s and t.path in (%s))",
                within, paths(List.of(Sql.of("kind = 'text'"))));
    }

    private static List<Sql> passing(PathPattern.Step step) {
        NodeTest test = step.test();
        NodeKind kind = step.axis() == Axis.ATTRIBUTE ? NodeKind.ATTRIBUTE : test.kind();
        List<Sql> conditions = new ArrayList<>();
        if (kind != null) {
            conditions.add(
                    Sql.of("kind = %s", Sql.literal(PathTable.Kind.of(kind).label())));
        }
        if (test.uri() != null) {
            conditions.add(Sql.of("uri = %s", Sql.literal(test.uri())));
        }
        if (test.local() != null) {
            conditions.add(Sql.of("name = %s", Sql.literal(test.local())));
        }
        return conditions;
    }

    private Sql paths(List<Sql> conditions) {
        return Sql.of(
                "select id from sapwood.paths where collection = %s and %s",
                Sql.number(collection), Sql.all(conditions));
    }

    /** As a regular expression that both databases read alike. */
    private static String quoted(String text) {
        return text.replaceAll("\\p{Punct}", "\\\\$0");
    }
}
