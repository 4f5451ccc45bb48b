package io.sapwood.engine.rest;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The path of an endpoint. A segment is literal or a template, and the last may be <code>{$rest=.+}</code> to take all that are left. */
record PathTemplate(List<String> segments) {
    /** Of two that match a path, the first is preferred: the longer one, and then the one whose template comes later. */
    static final Comparator<PathTemplate> PREFERENCE = Comparator.comparing(
                    (PathTemplate path) -> -path.segments.size())
            .thenComparing(
                    path -> path.segments.stream().map(PathTemplate::rank).collect(Collectors.joining()));

    private static final Pattern TEMPLATE = Pattern.compile("\\{\\s*\\$([^\\s=}]+)\\s*(=\\s*\\.[+*]\\s*)?}");

    /** Throws {@link IllegalArgumentException} with the cause. */
    static PathTemplate of(String path) {
        List<String> segments =
                Stream.of(path.split("/")).filter(segment -> !segment.isEmpty()).toList();
        for (int at = 0; at < segments.size(); at++) {
            String segment = segments.get(at);
            if (segment.contains("{")
                    ? variable(segment) == null || (takesRest(segment) && at < segments.size() - 1)
                    : segment.contains("}")) {
                throw new IllegalArgumentException("In the path " + path
                        + ", a template must be a whole segment such as {$id}, or the last and {$rest=.+}.");
            }
        }
        return new PathTemplate(segments);
    }

    /** The name in a template, or null if the text is none. */
    static @Nullable String variable(String text) {
        Matcher template = TEMPLATE.matcher(text.strip());
        return template.matches() ? template.group(1) : null;
    }

    /** The values of its variables, if it matches. */
    Optional<Map<String, String>> match(List<String> path) {
        boolean open = !segments.isEmpty() && takesRest(segments.get(segments.size() - 1));
        if (open ? path.size() < segments.size() : path.size() != segments.size()) {
            return Optional.empty();
        }
        Map<String, String> values = new HashMap<>();
        for (int at = 0; at < segments.size(); at++) {
            String segment = segments.get(at);
            if (segment.startsWith("{")) {
                boolean rest = open && at == segments.size() - 1;
                values.put(
                        requireNonNull(variable(segment)),
                        rest ? String.join("/", path.subList(at, path.size())) : path.get(at));
            } else if (!segment.equals(path.get(at))) {
                return Optional.empty();
            }
        }
        return Optional.of(values);
    }

    private static boolean takesRest(String segment) {
        return segment.startsWith("{") && segment.contains("=");
    }

    private static String rank(String segment) {
        return takesRest(segment) ? "2" : segment.startsWith("{") ? "1" : "0";
    }

    @Override
    public String toString() {
        return "/" + String.join("/", segments);
    }
}
