package io.sapwood.mirror.table;

import com.google.errorprone.annotations.CompileTimeConstant;
import com.google.errorprone.annotations.Immutable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A statement, or part of one, with its parameters. Its text is made only of constants and numbers, which the compiler
 * checks, so a string from outside can only ever be a parameter, or be quoted, or have been screened.
 * Immutable.
 */
@Immutable
public final class Sql {
    public static final Sql EMPTY = of("");
    public static final Sql TRUE = of("true");
    public static final Sql FALSE = of("false");
    public static final Sql NULL = of("null");

    private static final String SLOT = "%s";

    private final String text;

    @SuppressWarnings("Immutable") // It holds strings and numbers, and is never changed.
    private final List<@Nullable Object> parameters;

    private Sql(String text, List<@Nullable Object> parameters) {
        this.text = text;
        this.parameters = parameters;
    }

    /** The template with the parts in place of its {@code %s}s. */
    public static Sql of(@CompileTimeConstant String template, Sql... parts) {
        StringBuilder text = new StringBuilder();
        List<@Nullable Object> parameters = new ArrayList<>();
        int from = 0;
        for (Sql part : parts) {
            int slot = template.indexOf(SLOT, from);
            text.append(template, from, slot).append(part.text);
            parameters.addAll(part.parameters);
            from = slot + SLOT.length();
        }
        return new Sql(text.append(template, from, template.length()).toString(), parameters);
    }

    public static Sql join(@CompileTimeConstant String separator, List<Sql> parts) {
        List<@Nullable Object> parameters = new ArrayList<>();
        parts.forEach(part -> parameters.addAll(part.parameters));
        return new Sql(parts.stream().map(Sql::text).collect(Collectors.joining(separator)), parameters);
    }

    /** True if there are no conditions. */
    public static Sql all(List<Sql> conditions) {
        return conditions.isEmpty() ? TRUE : join(" and ", conditions);
    }

    /** False if there are no conditions. */
    public static Sql any(List<Sql> conditions) {
        return conditions.isEmpty()
                ? FALSE
                : conditions.size() == 1 ? conditions.get(0) : of("(%s)", join(" or ", conditions));
    }

    /** A number in the text itself, where the database's planner sees it. */
    public static Sql number(long number) {
        return new Sql(Long.toString(number), List.of());
    }

    /** That a column has one of these numbers. */
    public static Sql among(Sql column, Collection<? extends Number> numbers) {
        Sql list = join(
                ", ", numbers.stream().map(number -> number(number.longValue())).toList());
        return numbers.isEmpty()
                ? FALSE
                : numbers.size() == 1 ? of("%s = %s", column, list) : of("%s in (%s)", column, list);
    }

    /** The name of a table or a column, in quotes. */
    public static Sql name(String name) {
        return new Sql('"' + name.replace("\"", "\"\"") + '"', List.of());
    }

    /** A string in the text itself, for a statement that can have no parameters. It must not hold U+0000. */
    public static Sql literal(String text) {
        return new Sql("'" + text.replace("'", "''") + "'", List.of());
    }

    /** A caller's own statement. Only for one that has been checked token by token. */
    public static Sql screened(String text, List<@Nullable Object> parameters) {
        return new Sql(text, parameters);
    }

    public static Sql bound(String value) {
        return new Sql("cast(? as varchar)", List.of(value));
    }

    public static Sql bound(double value) {
        return new Sql("cast(? as double precision)", List.of(value));
    }

    public static Sql bound(long value) {
        return new Sql("?", List.of(value));
    }

    public String text() {
        return text;
    }

    public List<@Nullable Object> parameters() {
        return parameters;
    }

    @Override
    public String toString() {
        return text;
    }
}
