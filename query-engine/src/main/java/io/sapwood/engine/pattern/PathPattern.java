package io.sapwood.engine.pattern;

import io.sapwood.store.path.PathDictionary;
import io.sapwood.store.path.PathSet;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A path of XPath without predicates that never leads up or sideways. Whether it reaches a node depends only on the node's
 * path, so it is matched against a collection's distinct paths instead of its nodes. Immutable.
 */
public record PathPattern(List<Step> steps) {
    /** No steps: it reaches its context. */
    public static final PathPattern EMPTY = new PathPattern(List.of());

    /** One step, such as {@code child::title}. */
    public record Step(Axis axis, NodeTest test) {
        @Override
        public String toString() {
            return switch (axis) {
                case CHILD -> test.toString();
                case ATTRIBUTE -> "@" + test;
                default -> axis + "::" + test;
            };
        }
    }

    public PathPattern {
        steps = List.copyOf(steps);
    }

    /**
     * Reads a caller's pattern, such as {@code title} or {@code /book//x:section/@id}. One that does not start with a slash
     * may start at any depth.
     *
     * @param namespaces URIs by prefix; the empty prefix gives that of unprefixed element names
     */
    public static PathPattern parse(String text, Map<String, String> namespaces) {
        return new PatternParser(text, namespaces).parse();
    }

    /** This pattern with one more step. */
    public PathPattern then(Axis axis, NodeTest test) {
        List<Step> longer = new ArrayList<>(steps);
        longer.add(new Step(axis, test));
        return new PathPattern(longer);
    }

    /** This pattern, and then another. */
    public PathPattern then(PathPattern other) {
        return new PathPattern(
                Stream.concat(steps.stream(), other.steps.stream()).toList());
    }

    /**
     * The paths that the pattern reaches from the document node. The dictionary grows, so the answer holds for the
     * snapshots that were taken before the call.
     */
    public PathSet resolve(PathDictionary dictionary) {
        return resolve(dictionary, PathSet.of(dictionary, PathDictionary.ROOT));
    }

    /**
     * The paths that the pattern reaches from any of the context's. If one context path lies below another, a node on a
     * resulting path may have been reached from either.
     */
    public PathSet resolve(PathDictionary dictionary, PathSet context) {
        return new PathSet(dictionary, match(dictionary, context.toBitSet()));
    }

    /** As {@link #resolve}, by the numbers of the paths. */
    public BitSet match(PathDictionary dictionary, BitSet context) {
        return new PathMatcher(dictionary).match(steps, context);
    }

    /** The pattern as a relative path of XPath. */
    @Override
    public String toString() {
        return steps.isEmpty() ? "." : steps.stream().map(Step::toString).collect(Collectors.joining("/"));
    }
}
