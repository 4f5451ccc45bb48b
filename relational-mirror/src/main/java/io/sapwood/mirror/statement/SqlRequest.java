package io.sapwood.mirror.statement;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.sapwood.mirror.table.Dialect;
import io.sapwood.mirror.table.Sql;
import io.sapwood.mirror.view.SqlView;
import io.sapwood.mirror.view.ViewSql;
import io.sapwood.model.catalog.CollectionInfo;
import io.sapwood.model.error.ErrorCode;
import io.sapwood.model.json.Fields;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The body of a request to run SQL.
 *
 * @param parameters strings, numbers, booleans and nulls
 * @param after the token of a write that the tables must show. Waiting for it is the caller's job.
 */
public record SqlRequest(
        String sql, List<JsonNode> parameters, @Nullable String after) {
    private static final int MAX_CHARS = 200_000;

    public static SqlRequest parse(JsonNode body) {
        Fields fields =
                new Fields(body, "The SQL request", ErrorCode.BAD_REQUEST, List.of("sql", "parameters", "after"));
        List<JsonNode> parameters = fields.has("parameters") ? fields.array("parameters") : List.of();
        if (parameters.stream().anyMatch(JsonNode::isContainerNode)) {
            throw ErrorCode.BAD_SQL.error("A parameter must be a string, a number, true, false or null.");
        }
        if (fields.string("sql").length() > MAX_CHARS) {
            throw ErrorCode.LIMIT_EXCEEDED.error(
                    "A statement may have " + MAX_CHARS + " characters. Send long values as parameters.");
        }
        return new SqlRequest(fields.string("sql"), parameters, fields.optionalString("after"));
    }

    /** The statement, with the collection's own rows under the name of each table and view that it reads. */
    public Sql confinedTo(CollectionInfo collection, Dialect dialect) {
        Map<String, Sql> tables = OwnTables.of(collection.id());
        Set<String> names = new LinkedHashSet<>(tables.keySet());
        names.addAll(SqlView.namesIn(collection));
        Screen.Passed passed = Screen.check(sql, names);
        Predicate<String> mentioned = Mentions.in(passed);
        passed.tables()
                .forEach(name -> tables.computeIfAbsent(
                        name,
                        view -> new ViewSql(
                                        SqlView.read(collection, view).narrowedTo(mentioned), collection.id(), dialect)
                                .query()));
        List<Lexeme> tokens = passed.tokens();
        long slots = tokens.stream().filter(token -> token.is("?")).count();
        if (slots != parameters.size()) {
            throw ErrorCode.BAD_SQL.error("Each ? needs one parameter. The statement has " + slots
                    + ", and \"parameters\" has " + parameters.size() + ".");
        }
        if (passed.tables().isEmpty()) {
            return text(tokens);
        }
        Sql own = Sql.join(
                ",\n",
                passed.tables().stream()
                        .map(name ->
                                Sql.of("%s as not materialized (%s)", Sql.name(name), requireNonNull(tables.get(name))))
                        .toList());
        if (!tokens.get(0).is("with")) {
            return Sql.of("with %s\n%s", own, text(tokens));
        }
        return tokens.get(1).is("recursive")
                ? Sql.of("with recursive %s,\n%s", own, text(tokens.subList(2, tokens.size())))
                : Sql.of("with %s,\n%s", own, text(tokens.subList(1, tokens.size())));
    }

    private Sql text(List<Lexeme> tokens) {
        List<@Nullable Object> values = new ArrayList<>();
        parameters.forEach(parameter -> values.add(value(parameter)));
        return Sql.screened(tokens.stream().map(Lexeme::text).collect(Collectors.joining(" ")), values);
    }

    private static @Nullable Object value(JsonNode parameter) {
        if (parameter.isNumber()) {
            return parameter.isInt()
                    ? (Object) parameter.intValue()
                    : parameter.isLong() ? (Object) parameter.longValue() : (Object) parameter.doubleValue();
        }
        return parameter.isBoolean() ? (Object) parameter.booleanValue() : parameter.textValue();
    }
}
