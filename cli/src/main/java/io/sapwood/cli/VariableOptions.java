package io.sapwood.cli;

import io.sapwood.cli.syntax.Argument;
import io.sapwood.cli.syntax.Syntax;
import io.sapwood.cli.terminal.Terminal;
import io.sapwood.client.Json;
import io.sapwood.client.Query;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import picocli.CommandLine.ParameterException;

/** The values that a command line gives to the variables of a query. */
final class VariableOptions {
    private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d+)?");

    private final Syntax syntax;
    private final Argument<Map<String, String>> strings;
    private final Argument<Map<String, String>> typed;

    VariableOptions(Syntax syntax) {
        this.syntax = syntax;
        strings = syntax.mapOption("--variable NAME=VALUE", "Bind a variable to a string.");
        typed = syntax.mapOption(
                "--json-variable NAME=JSON", "Bind a variable to a number, true, false, an array or an object.");
    }

    boolean anyGiven() {
        return !strings.get().isEmpty() || !typed.get().isEmpty();
    }

    /** The query with these values. Says so where a string looks like a number, unless the query gives it a type. */
    Query query(String query, Terminal terminal) {
        Map<String, Object> values = new LinkedHashMap<>(strings.get());
        typed.get().forEach((name, text) -> {
            if (values.put(name, parse(name, text)) != null) {
                throw wrongUsage("Both --variable and --json-variable bind " + name + ".");
            }
        });
        strings.get().forEach((name, value) -> {
            if (NUMBER.matcher(value).matches() && !isTyped(name, query)) {
                terminal.complain(
                        "hint: $" + name + " is the string \"" + value + "\", and compares as text. For the number, use"
                                + " --json-variable " + name + "=" + value + ".",
                        "");
            }
        });
        Query bound = Query.of(query);
        for (Map.Entry<String, Object> value : values.entrySet()) {
            bound = bound.variable(value.getKey(), value.getValue());
        }
        return bound;
    }

    private static boolean isTyped(String name, String query) {
        String variable = "\\$" + Pattern.quote(name);
        return Pattern.compile(variable + "\\s+(cast\\s+)?as\\s|(xs:\\w+|number)\\(\\s*" + variable + "\\s*\\)")
                .matcher(query)
                .find();
    }

    private Json parse(String name, String text) {
        try {
            return Json.parse(text);
        } catch (IOException e) {
            throw wrongUsage("The value of --json-variable " + name + " is not JSON. A string needs double quotes, or"
                    + " --variable.");
        }
    }

    private ParameterException wrongUsage(String message) {
        return new ParameterException(syntax.spec().commandLine(), message);
    }
}
