package io.sapwood.mirror.view;

import static java.util.Objects.requireNonNull;

import io.sapwood.mirror.table.PathTable;
import io.sapwood.mirror.table.PathTable.Kind;
import io.sapwood.mirror.table.Rows;
import io.sapwood.mirror.table.Session;
import io.sapwood.mirror.table.Sql;
import io.sapwood.model.error.ErrorCode;
import java.text.Normalizer;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Proposes a view's columns from the data: one for each attribute, and each element without elements in it, that no row has
 * more than once. Its type is the narrowest that all its values have.
 */
public final class Proposal {
    private static final int MAX_DEPTH = 8;
    private static final Set<ColumnType> NUMBERS = EnumSet.range(ColumnType.INTEGER, ColumnType.DOUBLE);
    private static final List<ColumnType> TYPED = List.copyOf(EnumSet.range(ColumnType.INTEGER, ColumnType.TIMESTAMP));

    /** What is known of the nodes that one relative path reaches, from rows on any path. */
    private static final class Candidate {
        final Set<ColumnType> types = EnumSet.copyOf(TYPED);

        boolean repeats;
        boolean hasElements;
        boolean hasValues;
    }

    private final Session session;
    private final PathTable paths;
    private final Map<List<PathTable.Step>, Candidate> candidates = new LinkedHashMap<>();

    /** By path id, the steps from the nearest row above. They name no parent. */
    private final Map<Integer, List<PathTable.Step>> routes = new HashMap<>();

    private Proposal(Session session, long collection) {
        this.session = session;
        paths = new PathTable(session, collection);
    }

    /** The view with columns. */
    public static SqlView complete(SqlView view, Session session, long collection) {
        Proposal proposal = new Proposal(session, collection);
        Set<Integer> rows = Set.copyOf(
                session.list(new ViewSql(view, collection, session.dialect()).rowPaths(), row -> (int) row.number(0)));
        proposal.findRoutes(rows);
        proposal.survey();
        List<SqlView.Column> columns = proposal.columns(view.namespaces());
        if (columns.isEmpty()) {
            throw ErrorCode.BAD_VIEW.error(
                    rows.isEmpty()
                            ? "No element lies on \"" + view.rows()
                                    + "\", so no columns can be proposed. If its names are in a namespace, bind that."
                            : "Nothing below \"" + view.rows() + "\" comes at most once in a row. Name the columns.");
        }
        return new SqlView(view.name(), view.rows(), columns, view.namespaces());
    }

    private void findRoutes(Set<Integer> rows) {
        for (int path : paths.ids()) {
            PathTable.Step step = paths.step(path);
            List<PathTable.Step> above = routes.get(step.parent());
            if (step.kind() == Kind.ELEMENT && above != null) {
                requireNonNull(candidates.get(above)).hasElements = true;
            }
            if (rows.contains(path)) {
                routes.put(path, List.of());
            } else if (above != null
                    && above.size() < MAX_DEPTH
                    && (step.kind() == Kind.ELEMENT || step.kind() == Kind.ATTRIBUTE)) {
                routes.put(
                        path,
                        Stream.concat(
                                        above.stream(),
                                        Stream.of(new PathTable.Step(0, step.kind(), step.uri(), step.name())))
                                .toList());
            } else {
                continue;
            }
            candidates.computeIfAbsent(routes.get(path), absent -> new Candidate());
        }
    }

    /** A value that starts with a zero or a plus, as a postcode or a telephone number does, is no number. */
    private void survey() {
        Sql node = Sql.of("n");
        Sql counts = Sql.join(
                ", ",
                TYPED.stream().map(type -> Sql.of("count(%s)", type.of(node))).toList());
        Sql part = Sql.of("select document, parent, path, content, number from");
        Sql wanted = Sql.among(Sql.of("path"), routes.keySet());
        try (Rows rows = session.query(Sql.of("""
                select path, count(*) - count(distinct document || '.' || parent), count(nullif(trim(content, %s), '')),
                  count(*) filter (where content ~ '(?s)^\\s*([+]|0[0-9]).*$'), %s
                from (%s sapwood.nodes where %s union all %s sapwood.attributes where %s) n group by path""", Sql.literal(" \t\n\r"), counts, part, wanted, part, wanted))) {
            while (rows.next()) {
                List<PathTable.Step> route = requireNonNull(routes.get((int) rows.number(0)));
                Candidate candidate = requireNonNull(candidates.get(route));

                candidate.repeats |= !route.isEmpty() && rows.number(1) > 0;
                candidate.hasValues |= rows.number(2) > 0;
                candidate.types.removeIf(type -> rows.number(4 + TYPED.indexOf(type)) < rows.number(2)
                        || (rows.number(3) > 0 && NUMBERS.contains(type)));
            }
        }
    }

    private List<SqlView.Column> columns(Map<String, String> namespaces) {
        Map<String, SqlView.Column> columns = new LinkedHashMap<>();
        candidates.forEach((route, candidate) -> {
            boolean single = IntStream.rangeClosed(1, route.size())
                    .noneMatch(steps -> requireNonNull(candidates.get(route.subList(0, steps))).repeats);
            if (single && candidate.hasValues && !candidate.hasElements && columns.size() < SqlView.MAX_COLUMNS) {
                String name = name(route, columns.keySet());
                String path =
                        route.stream().map(step -> written(step, namespaces)).collect(Collectors.joining("/"));
                columns.put(
                        name,
                        new SqlView.Column(
                                name,
                                route.isEmpty() ? "." : path,
                                candidate.types.stream().findFirst().orElse(ColumnType.TEXT)));
            }
        });
        return List.copyOf(columns.values());
    }

    /** That of the last step. If it is taken, that of all steps, and then a number too. */
    private static String name(List<PathTable.Step> route, Set<String> taken) {
        String last =
                plain(route.isEmpty() ? "value" : route.get(route.size() - 1).name());
        String whole = plain(route.stream().map(PathTable.Step::name).collect(Collectors.joining("_")));
        return Stream.concat(
                        Stream.of(last, whole),
                        IntStream.iterate(2, number -> number + 1).mapToObj(number -> whole + "_" + number))
                .filter(name -> !taken.contains(name))
                .findFirst()
                .orElseThrow();
    }

    private static String plain(String name) {
        String ascii = Normalizer.normalize(name, Normalizer.Form.NFKD)
                .replaceAll("\\p{M}", "")
                .replaceAll("(?<=[a-z])(?=[A-Z])", "_")
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^a-z0-9]+", "_");
        String usable = SqlView.isName(ascii) && !ascii.equals("_") ? ascii : "column_" + ascii.replaceFirst("^_", "");
        return usable.substring(0, Math.min(usable.length(), SqlView.MAX_NAME_CHARS - "_100".length()));
    }

    private static String written(PathTable.Step step, Map<String, String> namespaces) {
        boolean attribute = step.kind() == Kind.ATTRIBUTE;
        String qualifier = step.uri().equals(attribute ? "" : namespaces.getOrDefault("", ""))
                ? ""
                : namespaces.entrySet().stream()
                        .filter(binding -> !binding.getKey().isEmpty()
                                && binding.getValue().equals(step.uri()))
                        .map(binding -> binding.getKey() + ":")
                        .findFirst()
                        .orElse("Q{" + step.uri() + "}");
        return (attribute ? "@" : "") + qualifier + step.name();
    }
}
