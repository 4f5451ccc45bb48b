package io.sapwood.engine.rest;

import io.sapwood.engine.sandbox.ResourceAccess;
import io.sapwood.engine.sandbox.RestFunctions;
import io.sapwood.engine.translate.DeclaredFunction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import net.sf.saxon.om.NamespaceUri;
import net.sf.saxon.om.StructuredQName;
import net.sf.saxon.query.Annotation;
import net.sf.saxon.value.AtomicValue;
import org.jspecify.annotations.Nullable;

/** A function with {@code %rest:path}, and what its other annotations say. */
final class Endpoint {
    private static final Set<String> METHODS = Set.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS");

    enum From {
        PATH,
        BODY,
        QUERY,
        FORM,
        HEADER,
        COOKIE
    }

    /** Where a parameter of the function gets its values. */
    record Binding(From from, String name, List<String> defaults) {}

    final DeclaredFunction function;
    final PathTemplate path;
    final Set<String> methods = new TreeSet<>();
    final List<MediaRange> consumes = new ArrayList<>();
    final List<MediaRange> produces = new ArrayList<>();
    final Map<String, String> output = new HashMap<>();

    /** By the parameter's name. */
    final Map<String, Binding> bindings = new HashMap<>();

    /** Throws {@link IllegalArgumentException} with what is wrong with the annotations. */
    Endpoint(DeclaredFunction function) {
        this.function = function;
        List<Annotation> paths =
                function.annotations().stream().filter(Endpoint::isPath).toList();
        if (paths.size() != 1 || values(paths.get(0)).size() != 1) {
            throw new IllegalArgumentException("An endpoint has one %rest:path, with one string.");
        }
        path = PathTemplate.of(values(paths.get(0)).get(0));
        path.segments().stream()
                .filter(segment -> segment.startsWith("{"))
                .forEach(segment -> bind(segment, From.PATH, null, List.of()));
        for (Annotation annotation : function.annotations()) {
            StructuredQName name = annotation.getAnnotationQName();
            if (name.hasURI(NamespaceUri.OUTPUT)) {
                output.put(name.getLocalPart(), String.join(" ", values(annotation)));
            } else if (name.hasURI(RestFunctions.NAMESPACE)) {
                read(name.getLocalPart(), values(annotation));
            } else if (name.equals(Annotation.PRIVATE)) {
                throw new IllegalArgumentException("An endpoint cannot be private.");
            }
        }
    }

    static boolean isOne(DeclaredFunction function) {
        return function.annotations().stream().anyMatch(Endpoint::isPath);
    }

    boolean takes(String method) {
        return methods.isEmpty() || methods.contains(method) || (method.equals("HEAD") && methods.contains("GET"));
    }

    private void read(String annotation, List<String> values) {
        switch (annotation) {
            case "path" -> {}
            case "consumes" -> values.forEach(value -> consumes.addAll(MediaRange.listOf(value)));
            case "produces" -> values.forEach(value -> produces.addAll(MediaRange.listOf(value)));
            case "query-param", "form-param", "header-param", "cookie-param" -> {
                if (values.size() < 2) {
                    throw new IllegalArgumentException(
                            "%rest:" + annotation + " needs a name and a template such as \"{$value}\".");
                }
                From from = From.valueOf(annotation.replace("-param", "").toUpperCase(Locale.ROOT));
                bind(values.get(1), from, values.get(0), values.subList(2, values.size()));
            }
            default -> {
                if (!METHODS.contains(annotation)) {
                    throw new IllegalArgumentException("RESTXQ has no annotation %rest:" + annotation + ".");
                }
                methods.add(annotation);
                values.forEach(template -> bind(template, From.BODY, null, List.of()));
            }
        }
    }

    private void bind(String template, From from, @Nullable String name, List<String> defaults) {
        String parameter = PathTemplate.variable(template);
        if (parameter == null || !function.parameters().containsKey(parameter)) {
            throw new IllegalArgumentException(
                    "\"" + template + "\" is not the template of a parameter of the function.");
        }
        Binding binding = new Binding(from, name == null ? parameter : name, defaults);
        Binding earlier = bindings.put(parameter, binding);
        if (earlier != null && !earlier.equals(binding)) {
            throw new IllegalArgumentException("The parameter $" + parameter + " is bound twice.");
        }
    }

    private static boolean isPath(Annotation annotation) {
        return annotation.getAnnotationQName().equals(RestFunctions.NAMESPACE.qName("path"));
    }

    private static List<String> values(Annotation annotation) {
        return annotation.getAnnotationParameters().stream()
                .map(AtomicValue::getStringValue)
                .toList();
    }

    @Override
    public String toString() {
        return function.name().getDisplayName() + " in \"" + ResourceAccess.nameOf(function.module()) + "\"";
    }
}
