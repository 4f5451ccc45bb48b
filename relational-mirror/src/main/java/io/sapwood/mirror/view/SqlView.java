package io.sapwood.mirror.view;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.ByteString;
import io.sapwood.engine.pattern.Axis;
import io.sapwood.engine.pattern.PathPattern;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.json.Fields;
import io.sapwood.model.json.Json;
import io.sapwood.model.node.NodeKind;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A table with a row for each element on a path. It is kept as a resource of its collection, in JSON.
 *
 * @param columns empty only in a request for a proposal
 */
public record SqlView(String name, String rows, List<Column> columns, Map<String, String> namespaces) {
    static final int MAX_COLUMNS = 100;
    static final int MAX_NAME_CHARS = 63;

    private static final int MAX_STEPS = 16;
    private static final Pattern NAME =
            Pattern.compile("(?!(pg|duckdb|sqlite|pragma)_)[a-z_][a-z0-9_]{0," + (MAX_NAME_CHARS - 1) + "}");
    private static final Pattern RESOURCE = Pattern.compile("views/([^/]*)\\.sqlview");
    private static final Set<String> TABLES =
            Set.of("collections", "documents", "paths", "nodes", "attributes", "words", "dewey");

    /** Its value is that of the first node that its path reaches from the row's element. */
    public record Column(String name, String path, ColumnType type) {}

    /** A column's path: so many steps to a parent, and then steps to children or to an attribute. */
    record Route(int ups, List<PathPattern.Step> downs) {}

    /** Throws {@code bad-view} with what is wrong. */
    public static SqlView parse(String name, JsonNode json) {
        resourceOf(name);
        Fields fields = new Fields(json, "The view", ErrorCode.BAD_VIEW, List.of("rows", "columns", "namespaces"));
        Map<String, Column> columns = new LinkedHashMap<>();
        for (JsonNode given : fields.has("columns") ? fields.array("columns") : List.<JsonNode>of()) {
            Fields column = new Fields(given, "A column", ErrorCode.BAD_VIEW, List.of("name", "path", "type"));
            String columnName = checkName(column.string("name"), "a column");
            ColumnType type = column.has("type") ? ColumnType.named(column.string("type")) : ColumnType.TEXT;
            if (columns.put(columnName, new Column(columnName, column.string("path"), type)) != null) {
                throw ErrorCode.BAD_VIEW.error("Two columns are named \"" + columnName + "\".");
            }
        }
        if (columns.size() > MAX_COLUMNS) {
            throw ErrorCode.BAD_VIEW.error("A view may have " + MAX_COLUMNS + " columns.");
        }
        SqlView view =
                new SqlView(name, fields.string("rows"), List.copyOf(columns.values()), fields.stringMap("namespaces"));
        view.rowSteps();
        view.columns.forEach(view::route);
        return view;
    }

    /** The names of a collection's views. */
    public static List<String> namesIn(CollectionInfo collection) {
        return collection.resources().keySet().stream()
                .map(RESOURCE::matcher)
                .filter(Matcher::matches)
                .map(resource -> resource.group(1))
                .filter(name -> isName(name) && !TABLES.contains(name))
                .toList();
    }

    /** Throws {@code bad-view} if its resource has been written by hand, and is wrong. */
    public static SqlView read(CollectionInfo collection, String name) {
        ByteString stored = collection.resources().get(resourceOf(name));
        if (stored == null) {
            throw notFound(name);
        }
        try {
            SqlView view = parse(name, Json.parse(stored.toByteArray()));
            if (view.columns.isEmpty()) {
                throw ErrorCode.BAD_VIEW.error("It has no columns.");
            }
            return view;
        } catch (SapwoodException e) {
            throw ErrorCode.BAD_VIEW.error("The resource " + resourceOf(name) + " defines no view. " + e.getMessage());
        }
    }

    public static SapwoodException notFound(String name) {
        return ErrorCode.RESOURCE_NOT_FOUND.error("The collection has no view \"" + name + "\".");
    }

    /** The name of the resource that holds a view. */
    public static String resourceOf(String name) {
        if (TABLES.contains(name)) {
            throw ErrorCode.BAD_VIEW.error("The mirror has a table named " + name + ". Choose another name.");
        }
        return "views/" + checkName(name, "a view") + ".sqlview";
    }

    /** What a view is called in PostgreSQL's schema sapwood. */
    public static String sharedName(CollectionInfo collection, String name) {
        String shared = collection.name() + "." + name;
        if (shared.getBytes(UTF_8).length > MAX_NAME_CHARS) {
            throw ErrorCode.BAD_VIEW.error("In PostgreSQL the view would be \"" + shared
                    + "\", and a name there may have " + MAX_NAME_CHARS + " bytes.");
        }
        return shared;
    }

    /** With only the columns of these names, but at least one. */
    public SqlView narrowedTo(Predicate<String> names) {
        List<Column> kept =
                columns.stream().filter(column -> names.test(column.name())).toList();
        return new SqlView(name, rows, kept.isEmpty() ? columns.subList(0, 1) : kept, namespaces);
    }

    /** As {@link #parse} takes it. */
    public ObjectNode toJson() {
        ObjectNode json = Json.object().put("rows", rows);
        ArrayNode list = json.putArray("columns");
        columns.forEach(column -> list.addObject()
                .put("name", column.name())
                .put("path", column.path())
                .put("type", column.type().label()));
        return json.set("namespaces", Json.MAPPER.valueToTree(namespaces));
    }

    /** Steps to elements, and those that stand for {@code //}. */
    List<PathPattern.Step> rowSteps() {
        List<PathPattern.Step> steps = steps(rows);
        if (!steps.stream()
                .allMatch(step ->
                        step.axis() == Axis.DESCENDANT_OR_SELF || step.test().kind() == NodeKind.ELEMENT)) {
            throw ErrorCode.BAD_VIEW.error("The rows must be elements, and \"" + rows + "\" leads to other nodes.");
        }
        return steps;
    }

    Route route(Column column) {
        String rest = column.path().strip().replaceFirst("^\\./(?!/)", "");
        int ups = 0;
        for (; (rest + "/").startsWith("../") && ups < MAX_STEPS; ups++) {
            rest = rest.length() == 2 ? "." : rest.substring(3);
        }
        boolean deep = rest.startsWith("/") || rest.startsWith(".//");
        List<PathPattern.Step> downs = deep || rest.equals(".") ? List.of() : steps("/" + rest);
        if (deep || downs.stream().anyMatch(step -> step.axis() == Axis.DESCENDANT_OR_SELF)) {
            throw ErrorCode.BAD_VIEW.error("The path of the column " + column.name()
                    + " must lead from the row step by step, as do name, profile/@income, ../@id and a single dot.");
        }
        return new Route(ups, downs);
    }

    private List<PathPattern.Step> steps(String path) {
        List<PathPattern.Step> steps;
        try {
            steps = PathPattern.parse(path, namespaces).steps();
        } catch (SapwoodException e) {
            throw ErrorCode.BAD_VIEW.error(String.valueOf(e.getMessage()));
        }
        if (steps.size() > MAX_STEPS || steps.toString().chars().anyMatch(Character::isISOControl)) {
            throw ErrorCode.BAD_VIEW.error("A path may have " + MAX_STEPS + " steps, and no control character.");
        }
        return steps;
    }

    static boolean isName(String name) {
        return NAME.matcher(name).matches();
    }

    private static String checkName(String name, String what) {
        if (!isName(name)) {
            throw ErrorCode.BAD_VIEW.error(
                    "\"" + name + "\" cannot name " + what + ". Use up to " + MAX_NAME_CHARS
                            + " of a to z, digits and _, and start with neither a digit nor a database's own prefix, such as pg_.");
        }
        return name;
    }
}
