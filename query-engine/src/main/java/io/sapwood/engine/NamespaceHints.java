package io.sapwood.engine;

import io.sapwood.model.error.SapwoodException;
import io.sapwood.model.node.Name;
import io.sapwood.model.node.NodeKind;
import io.sapwood.store.path.PathDictionary;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Explains the commonest reason why a path finds nothing: it has a name without a prefix, and the elements a namespace. */
public final class NamespaceHints {
    private static final Pattern STEP = Pattern.compile(
            "(?:^|(?<!<)/|\\[|(?<!attribute)::)\\s*+([\\p{L}_][\\p{L}\\p{N}\\p{M}_.-]*+)(?!\\s*+[({$]|:)");
    private static final Pattern OWN_DEFAULT = Pattern.compile("default\\s++element\\s++namespace");
    private static final int MAX_HINTS = 3;

    private NamespaceHints() {}

    /** One for each of the first such names. */
    public static List<String> of(String query, Map<String, String> namespaces, PathDictionary paths) {
        if (!paths.hasNamespaces() || !namespaces.getOrDefault("", "").isEmpty()) {
            return List.of();
        }
        String code = QueryText.code(query);
        Set<String> steps = new LinkedHashSet<>();
        for (Matcher step = STEP.matcher(code); step.find(); ) {
            steps.add(step.group(1));
        }
        if (steps.isEmpty() || OWN_DEFAULT.matcher(code).find()) {
            return List.of();
        }
        Map<String, String> uris = new HashMap<>();
        for (int path = PathDictionary.ROOT + 1; path < paths.size() && !steps.isEmpty(); path++) {
            if (paths.kind(path) == NodeKind.ELEMENT) {
                Name name = paths.name(paths.nameId(path));
                if (name.uri().isEmpty()) {
                    steps.remove(name.local());
                } else if (steps.contains(name.local())) {
                    uris.putIfAbsent(name.local(), name.uri());
                }
            }
        }
        return steps.stream()
                .filter(uris::containsKey)
                .limit(MAX_HINTS)
                .map(local -> "The element " + local + " exists only in a namespace, " + uris.get(local) + ". Write *:"
                        + local + ", or bind a prefix or the empty one in \"namespaces\" (--namespace '="
                        + uris.get(local)
                        + "').")
                .toList();
    }

    /** The error, with the hints if it is that the target of an update is empty. */
    static SapwoodException added(
            SapwoodException error, String query, Map<String, String> namespaces, PathDictionary paths) {
        List<String> hints = error.code().equals("XUDY0027") ? of(query, namespaces, paths) : List.of();
        return hints.isEmpty()
                ? error
                : new SapwoodException(
                        error.status(),
                        error.code(),
                        error.getMessage() + " " + hints.get(0),
                        error.line(),
                        error.column());
    }
}
