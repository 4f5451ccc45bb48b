package io.sapwood.cli.shell;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.xml.XMLConstants;

/** The paths of a collection's elements and attributes, from which names are completed. */
final class PathSample {
    /** A step of a path that exists. */
    private record Name(boolean isAttribute, String uri, String local) {
        static Name parse(String step) {
            int close = step.lastIndexOf('}');
            return new Name(
                    step.startsWith("@"), step.substring(step.indexOf('{') + 1, close), step.substring(close + 1));
        }

        /** As a query has to write it. */
        String written(Map<String, String> namespaces) {
            String unprefixed = isAttribute ? "" : namespaces.getOrDefault("", "");
            String prefix = uri.equals(unprefixed)
                    ? ""
                    : uri.equals(XMLConstants.XML_NS_URI)
                            ? "xml:"
                            : namespaces.entrySet().stream()
                                    .filter(bound -> !bound.getKey().isEmpty()
                                            && bound.getValue().equals(uri))
                                    .map(bound -> bound.getKey() + ":")
                                    .findFirst()
                                    .orElse("*:");
            return (isAttribute ? "@" : "") + prefix + local;
        }
    }

    /** The last names of the paths, by their parent's path in local names, such as {@code /shop/item}. */
    private final Map<String, Set<Name>> below = new HashMap<>();

    /** Takes the items of {@code path-sample.xq}. */
    PathSample(List<String> paths) {
        for (String path : paths) {
            List<Name> steps = path.lines()
                    .filter(step -> step.contains("}"))
                    .map(Name::parse)
                    .toList();
            String parent = steps.stream()
                    .limit(steps.size() - 1L)
                    .map(step -> "/" + step.local())
                    .collect(Collectors.joining());
            below.computeIfAbsent(parent, unused -> new HashSet<>()).add(steps.get(steps.size() - 1));
        }
    }

    /**
     * The names that can follow a path.
     *
     * @param path names and stars, with a slash at each end, as {@link TypedPath} gives it
     */
    SortedSet<String> namesAfter(String path, Map<String, String> namespaces) {
        StringBuilder regex = new StringBuilder();
        String[] steps = path.replaceAll("/{3,}", "//").split("/", -1);
        for (int i = 1; i < steps.length - 1; i++) {
            String local = steps[i].substring(steps[i].indexOf(':') + 1);
            regex.append(local.isEmpty() ? "(?:/[^/]++)*" : local.equals("*") ? "/[^/]++" : "/" + Pattern.quote(local));
        }
        Pattern parents = Pattern.compile(regex.toString());
        SortedSet<String> names = new TreeSet<>();
        below.forEach((parent, children) -> {
            if (parents.matcher(parent).matches()) {
                children.forEach(child -> names.add(child.written(namespaces)));
            }
        });
        return names;
    }
}
